// Small contracts with the names and shapes that the recipes use of each vendor's own, much larger one.

const ONE = ''
const OPTIONAL = 'minOccurs="0"'
const MANY = 'minOccurs="0" maxOccurs="unbounded"'
const NIL = 'nillable="true"'

const field = (name, type = 'string', occurs = ONE) => `<element name="${name}" type="${type}" ${occurs}/>`
const fields = (names, type = 'string') => names.split(' ').map((name) => field(name, type))
const attribute = (name, type = 'string') => `<attribute name="${name}" type="${type}"/>`
const content = (children, attributes = []) => `<sequence>${children.join('')}</sequence>${attributes.join('')}`
const type = (name, ...parts) => `<complexType name="${name}">${content(...parts)}</complexType>`
const element = (name, ...parts) => `<element name="${name}"><complexType>${content(...parts)}</complexType></element>`
const derived = (name, base, ...parts) => `<complexType name="${name}"><complexContent>
  <extension base="${base}">${content(...parts)}</extension></complexContent></complexType>`

/** `schemas` has a namespace and its declarations for each prefix. `m` holds the messages. */
function wsdl({ schemas, operations, header = undefined, soap = 'soap' }) {
  const each = (write) => operations.map(write).join('')
  const list = Object.entries(schemas)
  const imports = (own) => list.map(([, [other]]) => (other === own ? '' : `<import namespace="${other}"/>`)).join('')
  return `<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/${soap}/"
    xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${schemas.m[0]}"
    ${list.map(([prefix, [namespace]]) => `xmlns:${prefix}="${namespace}"`).join(' ')}>
  <w:types>${list
    .map(
      ([, [namespace, ...declarations]]) => `<schema targetNamespace="${namespace}" elementFormDefault="qualified">
      ${imports(namespace)}${declarations.join('\n')}</schema>`,
    )
    .join('')}</w:types>
  ${header ? `<w:message name="Header"><w:part name="${header.part}" element="${header.element}"/></w:message>` : ''}
  ${each(
    (name) => `<w:message name="${name}In"><w:part name="parameters" element="m:${name}"/></w:message>
    <w:message name="${name}Out"><w:part name="parameters" element="m:${name}Response"/></w:message>`,
  )}
  <w:portType name="Port">${each(
    (name) =>
      `<w:operation name="${name}"><w:input message="m:${name}In"/><w:output message="m:${name}Out"/></w:operation>`,
  )}</w:portType>
  <w:binding name="Binding" type="m:Port"><s:binding transport="http://schemas.xmlsoap.org/soap/http"/>${each(
    (name) => `<w:operation name="${name}"><s:operation soapAction="${name}"/><w:input><s:body use="literal"/>
      ${header ? `<s:header message="m:Header" part="${header.part}" use="literal"/>` : ''}</w:input>
      <w:output><s:body use="literal"/></w:output></w:operation>`,
  )}</w:binding>
  <w:service name="Vendor"><w:port name="Port" binding="m:Binding"><s:address location=""/></w:port></w:service>
</w:definitions>`
}

export const SALESFORCE = { m: 'urn:enterprise.soap.sforce.com', o: 'urn:sobject.enterprise.soap.sforce.com' }
const salesforce = wsdl({
  operations: ['login', 'query', 'queryMore', 'create'],
  header: { part: 'SessionHeader', element: 'm:SessionHeader' },
  schemas: {
    m: [
      SALESFORCE.m,
      element('SessionHeader', fields('sessionId')),
      type('LoginResult', [field('serverUrl', 'string', NIL), field('sessionId', 'string', NIL)]),
      type('QueryResult', [
        field('done', 'boolean'),
        field('queryLocator', 'string', NIL),
        field('records', 'o:sObject', `${MANY} ${NIL}`),
      ]),
      type('SaveResult', [field('id', 'string', NIL), field('success', 'boolean')]),
      element('login', fields('username password')),
      element('loginResponse', [field('result', 'm:LoginResult')]),
      element('query', fields('queryString')),
      element('queryResponse', [field('result', 'm:QueryResult')]),
      element('queryMore', fields('queryLocator')),
      element('queryMoreResponse', [field('result', 'm:QueryResult')]),
      element('create', [field('sObjects', 'o:sObject', MANY)]),
      element('createResponse', [field('result', 'm:SaveResult', MANY)]),
    ],
    o: [
      SALESFORCE.o,
      type('sObject', [field('Id', 'string', OPTIONAL)]),
      derived('Account', 'o:sObject', [field('Name', 'string', OPTIONAL)]),
    ],
  },
})

export const NETSUITE = {
  m: 'urn:messages_2024_2.platform.webservices.netsuite.com',
  c: 'urn:core_2024_2.platform.webservices.netsuite.com',
  r: 'urn:relationships_2024_2.lists.webservices.netsuite.com',
}
const netsuite = wsdl({
  operations: ['get'],
  header: { part: 'tokenPassport', element: 'm:tokenPassport' },
  schemas: {
    m: [
      NETSUITE.m,
      field('tokenPassport', 'c:TokenPassport'),
      type('ReadResponse', ['<element ref="c:status"/>', field('record', 'c:Record', OPTIONAL)]),
      element('get', [field('baseRef', 'c:BaseRef')]),
      element('getResponse', [field('readResponse', 'm:ReadResponse')]),
    ],
    c: [
      NETSUITE.c,
      `<complexType name="Signature"><simpleContent>
        <extension base="string">${attribute('algorithm')}</extension></simpleContent></complexType>`,
      type('TokenPassport', [
        ...fields('account consumerKey token nonce'),
        field('timestamp', 'long'),
        field('signature', 'c:Signature'),
      ]),
      type('StatusDetail', fields('message')),
      element('status', [field('statusDetail', 'c:StatusDetail', MANY)], [attribute('isSuccess', 'boolean')]),
      type('BaseRef', []),
      derived('RecordRef', 'c:BaseRef', [], [attribute('internalId'), attribute('type')]),
      type('Record', []),
    ],
    r: [NETSUITE.r, derived('Customer', 'c:Record', fields('companyName'), [attribute('internalId')])],
  },
})

export const EXCHANGE = {
  m: 'http://schemas.microsoft.com/exchange/services/2006/messages',
  t: 'http://schemas.microsoft.com/exchange/services/2006/types',
}
const eitherOf = (name, ...children) =>
  `<complexType name="${name}"><choice maxOccurs="unbounded">${children.join('')}</choice></complexType>`
const exchange = wsdl({
  operations: ['FindItem'],
  header: { part: 'RequestVersion', element: 't:RequestServerVersion' },
  schemas: {
    m: [
      EXCHANGE.m,
      element(
        'FindItem',
        [field('ItemShape', 't:Shape'), field('IndexedPageItemView', 't:View'), field('ParentFolderIds', 't:Folders')],
        [attribute('Traversal')],
      ),
      type(
        'Found',
        [field('MessageText', 'string', OPTIONAL), field('RootFolder', 't:Root', OPTIONAL)],
        [attribute('ResponseClass')],
      ),
      eitherOf('Responses', field('FindItemResponseMessage', 'm:Found'), field('GetItemResponseMessage')),
      element('FindItemResponse', [field('ResponseMessages', 'm:Responses')]),
    ],
    t: [
      EXCHANGE.t,
      element('RequestServerVersion', [], [attribute('Version')]),
      type('Shape', fields('BaseShape')),
      type('View', [], [attribute('MaxEntriesReturned', 'int'), attribute('Offset', 'int'), attribute('BasePoint')]),
      type('Folder', [], [attribute('Id')]),
      eitherOf('Folders', field('FolderId', 't:Folder'), field('DistinguishedFolderId', 't:Folder')),
      type('Mail', fields('Subject')),
      eitherOf('Items', field('Message', 't:Mail'), field('Task', 't:Mail')),
      type('Root', [field('Items', 't:Items', OPTIONAL)]),
    ],
  },
})

export const ONVIF = { m: 'http://www.onvif.org/ver10/device/wsdl', t: 'http://www.onvif.org/ver10/schema' }
const onvif = wsdl({
  soap: 'soap12',
  operations: ['GetSystemDateAndTime', 'GetDeviceInformation'],
  schemas: {
    m: [
      ONVIF.m,
      element('GetSystemDateAndTime', []),
      element('GetSystemDateAndTimeResponse', [field('SystemDateAndTime', 't:Clock')]),
      element('GetDeviceInformation', []),
      element('GetDeviceInformationResponse', fields('Manufacturer Model')),
    ],
    t: [
      ONVIF.t,
      type('Time', fields('Hour Minute Second', 'int')),
      type('Date', fields('Year Month Day', 'int')),
      type('DateTime', [field('Time', 't:Time'), field('Date', 't:Date')]),
      type('Clock', [field('DateTimeType'), field('UTCDateTime', 't:DateTime', OPTIONAL)]),
    ],
  },
})

/** A service in the style of ASMX, for the page about npm `soap`. */
export const BILLING = { m: 'urn:billing' }
const billing = wsdl({
  operations: ['Authorize'],
  header: { part: 'Auth', element: 'm:Auth' },
  schemas: {
    m: [
      BILLING.m,
      element('Auth', fields('Token')),
      type('Line', [field('Sku'), field('Amount', 'decimal')], [attribute('id')]),
      type('ArrayOfLine', [field('Line', 'm:Line', MANY)]),
      type('Approval', [field('Code'), field('Number', 'long'), field('Total', 'decimal'), field('Due', 'date')]),
      type('ArrayOfApproval', [field('Approval', 'm:Approval', MANY)]),
      type('Outcome', [field('Accepted', 'boolean'), field('Approvals', 'm:ArrayOfApproval', OPTIONAL)]),
      element('Authorize', [field('Customer'), field('Lines', 'm:ArrayOfLine')]),
      element('AuthorizeResponse', [field('AuthorizeResult', 'm:Outcome')]),
    ],
  },
})

/** By the file names that the pages use. */
export const CONTRACTS = {
  'enterprise.wsdl': salesforce,
  'netsuite/netsuite.wsdl': netsuite,
  'services.wsdl': exchange,
  'onvif/devicemgmt.wsdl': onvif,
  'billing.wsdl': billing,
}
