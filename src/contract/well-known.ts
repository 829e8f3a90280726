// Short built-in copies of the standard schemas, so that a contract which uses them loads without the network.
// Each is put together as XSD text, and parsed on first use. In it, the prefix `own` is the schema's own namespace.
import { DEFAULT_LIMITS } from '../base/index.js'
import {
  APACHE_NS,
  DATA_HANDLER,
  ENCODING_12_NS,
  ENCODING_NS,
  ENVELOPE_12_NS,
  ENVELOPE_NS,
  isEncodingNamespace,
  SWA_REF,
  SWA_REF_NS,
  WSDL_NS,
  XOP_NS,
} from '../codec/index.js'
import {
  builtinType,
  isXsdNamespace,
  isXsiNamespace,
  type KnownSchemas,
  type SchemaSource,
  XSD_NS,
  XSI_NS,
} from '../schema/index.js'
import { parseTree, XML_NS } from '../xml/index.js'
import { BINDING_NAMESPACES } from './model.js'
import { ADDRESSING_NAMESPACES } from './policy/assertions.js'

const pairs = (list: string, make: (name: string, type: string) => string): string =>
  list
    .split(' ')
    .map((pair) => make(pair.split('=')[0], pair.split('=')[1] ?? 'string'))
    .join('')
const attributes = (list: string): string => pairs(list, (name, type) => `<attribute name="${name}" type="${type}"/>`)
const elements = (list: string, more = ''): string =>
  pairs(list, (name, type) => `<element name="${name}" type="${type}" ${more}/>`)
const sequence = (name: string, content: string, rest = ''): string =>
  `<complexType name="${name}"><sequence>${content}</sequence>${rest}</complexType>`
const simple = (name: string, base: string, facets = ''): string =>
  `<simpleType name="${name}"><restriction base="${base}">${facets}</restriction></simpleType>`
const textWith = (name: string, base: string, rest: string): string =>
  `<complexType name="${name}"><simpleContent><extension base="${base}">${rest}</extension></simpleContent></complexType>`

const MANY = 'minOccurs="0" maxOccurs="unbounded"'
const ANYTHING = `<any processContents="lax" ${MANY}/>`
const OTHERS = `<any namespace="##other" processContents="lax" ${MANY}/>`
const OTHER_ATTRIBUTES = '<anyAttribute namespace="##other" processContents="lax"/>'
const GUID = simple('guid', 'string', '<pattern value="[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"/>')

const ENCODING = `${attributes('arrayType offset position root itemType arraySize id ref nodeType')}
  <attributeGroup name="commonAttributes"/><attributeGroup name="arrayAttributes"/>
  <group name="Array"><sequence/></group>${sequence('Array', '')}${sequence('Struct', ANYTHING)}
  ${elements('Array=own:Array Struct=own:Struct')}`
const ENVELOPE = `${attributes('mustUnderstand=boolean relay=boolean actor=anyURI role=anyURI encodingStyle')}
  <attributeGroup name="encodingStyle"/>
  ${['Envelope', 'Header', 'Body', 'detail'].map((name) => sequence(name, ANYTHING)).join('')}
  ${sequence('Fault', ANYTHING)}${elements('Envelope=own:Envelope Header=own:Header Body=own:Body Fault=own:Fault')}`
const MIME_TYPES = `${attributes('contentType expectedContentTypes')}
  ${['base64Binary', 'hexBinary'].map((name) => textWith(name, name, '<attribute ref="own:contentType"/>')).join('')}`
const addressing = (uri: string): string => `${textWith(uri, 'anyURI', OTHER_ATTRIBUTES)}
  ${sequence('ReferenceParametersType', ANYTHING)}${sequence('MetadataType', ANYTHING)}
  ${sequence('EndpointReferenceType', `${elements(`Address=own:${uri}`)}${elements('ReferenceProperties=own:ReferenceParametersType ReferenceParameters=own:ReferenceParametersType Metadata=own:MetadataType', 'minOccurs="0"')}${OTHERS}`, OTHER_ATTRIBUTES)}
  ${textWith('RelatesToType', 'anyURI', attributes('RelationshipType') + OTHER_ATTRIBUTES)}${elements('RelatesTo=own:RelatesToType')}
  ${elements(['Action', 'To', 'MessageID'].map((name) => `${name}=own:${uri}`).join(' '))}
  ${elements(['EndpointReference', 'ReplyTo', 'FaultTo', 'From'].map((name) => `${name}=own:EndpointReferenceType`).join(' '))}`

const OPTIONAL = 'minOccurs="0"'
const ID = attributes('Id=ID')
const ALGORITHM = '<attribute name="Algorithm" type="anyURI" use="required"/>'
const FOREIGN = '<any namespace="##other" processContents="lax"/>'
const refs = (names: string, more = ''): string => pairs(names, (name) => `<element ref="own:${name}" ${more}/>`)
const anyOf = (content: string, occurs = 'maxOccurs="unbounded"'): string => `<choice ${occurs}>${content}</choice>`
const together = (content: string, occurs = ''): string => `<sequence ${occurs}>${content}</sequence>`
const mixed = (type: string): string => type.replace('<complexType', '<complexType mixed="true"')
const numbers = (names: string, more = ''): string => elements(names.replace(/\w+/g, '$&=own:CryptoBinary'), more)
const SIGNATURE_ELEMENTS =
  'Signature SignatureValue SignedInfo CanonicalizationMethod SignatureMethod Reference Transforms Transform DigestMethod DigestValue KeyInfo KeyValue RetrievalMethod X509Data PGPData SPKIData Object Manifest SignatureProperties SignatureProperty DSAKeyValue RSAKeyValue'

/** All of it, since invoices and SAML tokens hold signatures, and values must not depend on whose copy is used. */
const SIGNATURE = [
  elements(`${SIGNATURE_ELEMENTS.replace(/\w+/g, '$&=own:$&Type')} KeyName MgmtData`),
  simple('CryptoBinary', 'base64Binary') +
    simple('DigestValueType', 'base64Binary') +
    simple('HMACOutputLengthType', 'integer'),
  sequence('SignatureType', refs('SignedInfo SignatureValue') + refs('KeyInfo', OPTIONAL) + refs('Object', MANY), ID),
  textWith('SignatureValueType', 'base64Binary', ID),
  sequence(
    'SignedInfoType',
    refs('CanonicalizationMethod SignatureMethod') + refs('Reference', 'maxOccurs="unbounded"'),
    ID,
  ),
  mixed(sequence('CanonicalizationMethodType', ANYTHING, ALGORITHM)),
  mixed(
    sequence(
      'SignatureMethodType',
      elements('HMACOutputLength=own:HMACOutputLengthType', OPTIONAL) + OTHERS,
      ALGORITHM,
    ),
  ),
  sequence(
    'ReferenceType',
    refs('Transforms', OPTIONAL) + refs('DigestMethod DigestValue'),
    ID + attributes('URI=anyURI Type=anyURI'),
  ),
  sequence('TransformsType', refs('Transform', 'maxOccurs="unbounded"')),
  mixed(sequence('TransformType', anyOf(FOREIGN + elements('XPath'), MANY), ALGORITHM)),
  mixed(sequence('DigestMethodType', OTHERS, ALGORITHM)),
  mixed(
    sequence(
      'KeyInfoType',
      anyOf(refs('KeyName KeyValue RetrievalMethod X509Data PGPData SPKIData MgmtData') + FOREIGN),
      ID,
    ),
  ),
  mixed(sequence('KeyValueType', anyOf(refs('DSAKeyValue RSAKeyValue') + FOREIGN, ''))),
  sequence('RetrievalMethodType', refs('Transforms', OPTIONAL), attributes('URI=anyURI Type=anyURI')),
  sequence(
    'X509DataType',
    anyOf(
      elements(
        'X509IssuerSerial=own:X509IssuerSerialType X509SKI=base64Binary X509SubjectName X509Certificate=base64Binary X509CRL=base64Binary',
      ) + FOREIGN,
    ),
  ),
  sequence('X509IssuerSerialType', elements('X509IssuerName X509SerialNumber=integer')),
  sequence(
    'PGPDataType',
    anyOf(
      together(elements('PGPKeyID=base64Binary') + elements('PGPKeyPacket=base64Binary', OPTIONAL) + OTHERS) +
        together(elements('PGPKeyPacket=base64Binary') + OTHERS),
      '',
    ),
  ),
  sequence(
    'SPKIDataType',
    together(elements('SPKISexp=base64Binary') + FOREIGN.replace('/>', ` ${OPTIONAL}/>`), 'maxOccurs="unbounded"'),
  ),
  mixed(sequence('ObjectType', ANYTHING, ID + attributes('MimeType Encoding=anyURI'))),
  sequence('ManifestType', refs('Reference', 'maxOccurs="unbounded"'), ID),
  sequence('SignaturePropertiesType', refs('SignatureProperty', 'maxOccurs="unbounded"'), ID),
  mixed(
    sequence('SignaturePropertyType', anyOf(FOREIGN), `<attribute name="Target" type="anyURI" use="required"/>${ID}`),
  ),
  sequence(
    'DSAKeyValueType',
    together(numbers('P Q'), OPTIONAL) +
      numbers('G', OPTIONAL) +
      numbers('Y') +
      numbers('J', OPTIONAL) +
      together(numbers('Seed PgenCounter'), OPTIONAL),
  ),
  sequence('RSAKeyValueType', numbers('Modulus Exponent')),
].join('')

/** What contracts use without importing it, or import from the web: only as much as values need. */
const SCHEMAS = new Map<string, { content: string; form?: 'qualified' }>([
  [ENCODING_NS, { content: ENCODING }],
  [ENCODING_12_NS, { content: ENCODING }],
  [ENVELOPE_NS, { content: ENVELOPE }],
  [ENVELOPE_12_NS, { content: ENVELOPE }],
  [WSDL_NS, { content: attributes('arrayType required=boolean') }],
  [
    XML_NS,
    {
      content: `${attributes('lang space=NCName base=anyURI id=ID')}<attributeGroup name="specialAttrs">${pairs('base lang space id', (name) => `<attribute ref="xml:${name}"/>`)}</attributeGroup>`,
    },
  ],
  ['http://www.w3.org/2005/05/xmlmime', { content: MIME_TYPES }],
  ['http://www.w3.org/2004/11/xmlmime', { content: MIME_TYPES }],
  ['http://www.w3.org/2004/06/xmlmime', { content: MIME_TYPES }],
  [XOP_NS, { content: sequence('Include', OTHERS, attributes('href=anyURI')) + elements('Include=own:Include') }],
  [SWA_REF_NS, { content: '' }],
  ['http://www.w3.org/2000/09/xmldsig#', { content: SIGNATURE, form: 'qualified' }],
  [ADDRESSING_NAMESPACES['1.0'], { content: addressing('AttributedURIType'), form: 'qualified' }],
  [ADDRESSING_NAMESPACES['2004'], { content: addressing('AttributedURI'), form: 'qualified' }],
  ['http://microsoft.com/wsdl/types/', { content: GUID + simple('char', 'unsignedShort') }],
  [
    'http://schemas.microsoft.com/2003/10/Serialization/',
    {
      content:
        GUID + simple('char', 'int') + simple('duration', 'duration') + attributes('FactoryType=QName Id=ID Ref=IDREF'),
    },
  ],
  [
    APACHE_NS,
    {
      content: `${sequence('mapItem', elements('key=anyType value=anyType', 'nillable="true"'))}
    ${sequence('Map', elements('item=own:mapItem', MANY))}${sequence('Vector', elements('item=anyType', `${MANY} nillable="true"`))}`,
    },
  ],
  [
    'http://rpc.xml.coldfusion',
    {
      content: `${sequence('CFCInvocationException', '')}
    ${pairs('Columns=string[] Rows=anyType[][]', (name, items) => `<complexType name="${name}"><complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" wsdl:arrayType="${items}"/></restriction></complexContent></complexType>`)}
    ${sequence('QueryBean', elements('columnList=own:Columns data=own:Rows', 'nillable="true"'))}`,
    },
  ],
])

const sources = new Map<string, SchemaSource>()

/** What these prefixes mean in a message that does not declare them. */
export const USUAL_PREFIXES: ReadonlyMap<string, string> = new Map([
  ['xsi', XSI_NS],
  ['xsd', XSD_NS],
  ['xs', XSD_NS],
  ['soapenc', ENCODING_NS],
  ['SOAP-ENC', ENCODING_NS],
  ['xop', XOP_NS],
])

export const WELL_KNOWN: KnownSchemas = {
  usualPrefixes: new Map([
    ...USUAL_PREFIXES,
    ['wsdl', WSDL_NS],
    ['soap', BINDING_NAMESPACES['1.1']],
    ['soap12', BINDING_NAMESPACES['1.2']],
  ]),
  source(namespace) {
    const schema = SCHEMAS.get(namespace)
    if (schema && !sources.has(namespace)) {
      const own = namespace === XML_NS ? '' : `xmlns:own="${namespace}"`
      const text = `<schema xmlns="${XSD_NS}" xmlns:enc="${ENCODING_NS}" xmlns:wsdl="${WSDL_NS}" ${own}
        elementFormDefault="${schema.form ?? 'unqualified'}">${schema.content}</schema>`
      sources.set(namespace, { namespace, node: parseTree(text, namespace, DEFAULT_LIMITS) })
    }
    return sources.get(namespace)
  },
  alias({ namespace, local }) {
    if (namespace === APACHE_NS && local === 'DataHandler') return DATA_HANDLER
    if (namespace === SWA_REF_NS && local === 'swaRef') return SWA_REF
    return isEncodingNamespace(namespace) ? builtinType(local === 'base64' ? 'base64Binary' : local) : undefined
  },
}

const STANDARDS_SITE = /^https?:\/\/([\w-]+\.)*(w3\.org|xmlsoap\.org|ws-i\.org|apache\.org|microsoft\.com)\//i

/** Whether an import need not be fetched. A contract's own copy of a schema is preferred to our short one. */
export function isBuiltIn(namespace: string, location: string): boolean {
  const isProtocol = [ENCODING_NS, ENCODING_12_NS, WSDL_NS].includes(namespace)
  if (isProtocol || isXsdNamespace(namespace) || isXsiNamespace(namespace)) return true
  return SCHEMAS.has(namespace) && STANDARDS_SITE.test(location)
}
