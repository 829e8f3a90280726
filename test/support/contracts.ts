import { createClient } from '../../src/entries/castile.js'

export const XSD = 'http://www.w3.org/2001/XMLSchema'
export const ENCODING = 'http://schemas.xmlsoap.org/soap/encoding/'
export const SOAP11 = 'http://schemas.xmlsoap.org/soap/envelope/'
export const SOAP12 = 'http://www.w3.org/2003/05/soap-envelope'

const PREFIXES = `xmlns:t="urn:test" xmlns:xsd="${XSD}" xmlns:xsi="${XSD}-instance" xmlns:enc="${ENCODING}" xmlns:apache="http://xml.apache.org/xml-soap"`

export const envelope = (body, { header = '', namespace = SOAP11 } = {}) =>
  `<s:Envelope xmlns:s="${namespace}" ${PREFIXES}>${header && `<s:Header>${header}</s:Header>`}<s:Body>${body}</s:Body></s:Envelope>`

/** The content of a message's Body, without declarations and numbered prefixes. */
export const bodyOf = (xml) =>
  /<soap:Body>(.*)<\/soap:Body>/s
    .exec(String(xml))[1]
    .replace(/ xmlns:\w+="[^"]*"/g, '')
    .replace(/\b(n|ns\d+):/g, '')

/**
 * A WSDL in the namespace urn:test, whose default namespace is XML Schema's.
 * `operations` maps each name to the parts of its `input` and `output`, and to more XML for the binding.
 */
export function wsdl({
  schema = '',
  types = '',
  operations,
  style = 'document',
  use = 'literal',
  version = '1.1',
  top = '',
}) {
  const list = Array.isArray(operations) ? operations : Object.entries(operations)
  const each = (make) => list.map(([name, operation], index) => make(name, operation, `m${index}`)).join('\n')
  const body = `<soap:body use="${use}" ${style === 'rpc' ? 'namespace="urn:test"' : ''}/>`
  const message = (name, parts) => (parts === undefined ? '' : `<w:message name="${name}">${parts}</w:message>`)
  return `<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/" xmlns="${XSD}" ${PREFIXES} targetNamespace="urn:test"
    xmlns:soap="http://schemas.xmlsoap.org/wsdl/${version === '1.1' ? 'soap' : 'soap12'}/">${top}
  <w:types>${types}<schema targetNamespace="urn:test" elementFormDefault="${use === 'literal' ? 'qualified' : 'unqualified'}">${schema}</schema></w:types>
  ${each((_, { input, output, fault }, id) => message(`${id}In`, input) + message(`${id}Out`, output) + message(`${id}Fault`, fault))}
  <w:portType name="Test">${each(
    (name, { output, fault }, id) => `<w:operation name="${name}"><w:input message="t:${id}In"/>
      ${output === undefined ? '' : `<w:output message="t:${id}Out"/>`}${fault ? `<w:fault name="Trouble" message="t:${id}Fault"/>` : ''}</w:operation>`,
  )}</w:portType>
  <w:binding name="TestBinding" type="t:Test"><soap:binding style="${style}" transport="http://schemas.xmlsoap.org/soap/http"/>${each(
    (
      name,
      { output, inputHeader = '', outputHeader = '' },
    ) => `<w:operation name="${name}"><soap:operation soapAction="urn:${name}"/>
      <w:input>${body}${inputHeader}</w:input>${output === undefined ? '' : `<w:output>${body}${outputHeader}</w:output>`}</w:operation>`,
  )}</w:binding>
  <w:service name="TestService"><w:port name="TestPort" binding="t:TestBinding"><soap:address location="http://127.0.0.1:1/Test"/></w:port></w:service>
</w:definitions>`
}

export const part = (name, what) => `<w:part name="${name}" ${what.includes('=') ? what : `type="${what}"`}/>`

/** One operation, `echo`, whose request and reply are both the element `box` with the given content. */
export const boxWsdl = (content, schema = '', types = '') =>
  wsdl({
    schema: `<element name="box"><complexType>${content}</complexType></element>${schema}`,
    types,
    operations: { echo: { input: part('box', 'element="t:box"'), output: part('box', 'element="t:box"') } },
  })

export const replying = (body, status = 200, headers = { 'content-type': 'text/xml' }) => ({
  transport: () => ({ status, headers, body }),
})

/** Reads and writes the content of `box` through a client. */
export async function box(content, { schema = '', types = '', ...options } = {}) {
  const ws = await createClient(boxWsdl(content, schema, types), options)
  const reading = (inner, attributes = '', more = {}) => {
    const reply = envelope(`<box xmlns="urn:test" ${attributes}>${inner}</box>`)
    return ws.$with({ ...replying(reply), validate: false, ...more }).$invoke('echo', { $any: [] })
  }
  return {
    ws,
    read: async (inner, attributes = '', more = {}) => (await reading(inner, attributes, more)).body,
    write: async (value, more = {}) =>
      bodyOf((await ws.$request('echo', value, more)).body).replace(/^<box>|<\/box>$/g, ''),
    /** What comes back from a server that returns the request. */
    roundTrip: async (value, more = {}) =>
      (await ws.$invoke('echo', value, { transport: ({ body }) => ({ status: 200, body }), ...more })).body,
  }
}

/** A `box` with the one child `v`. */
export const single = (type, options = {}, attributes = '') =>
  box(`<sequence><element name="v" type="${type}" ${attributes}/></sequence>`, options)
