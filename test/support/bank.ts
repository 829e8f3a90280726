import { part, wsdl } from './contracts.js'

export const MARKUP = '<b id="injected">bold</b>'

const note = (text) => `<annotation><documentation><![CDATA[${text}]]></documentation></annotation>`
const wrapper = (name, content) =>
  `<element name="${name}"><complexType><sequence>${content}</sequence></complexType></element>`

const TYPES = `
  <simpleType name="Currency"><restriction base="xsd:string">
    <enumeration value="EUR">${note('The euro')}</enumeration><enumeration value="CHF"/></restriction></simpleType>
  <simpleType name="Iban"><restriction base="xsd:string"><maxLength value="34"/><pattern value="[A-Z]{2}\\d+"/></restriction></simpleType>
  <complexType name="Party" abstract="true"><sequence><element name="name" type="xsd:string"/></sequence></complexType>
  <complexType name="Person"><complexContent><extension base="t:Party"><sequence>
    <element name="born" type="xsd:date" minOccurs="0"/></sequence></extension></complexContent></complexType>
  <complexType name="Company"><complexContent><extension base="t:Party"><sequence>
    <element name="parent" type="t:Company" minOccurs="0"/><element name="seal" type="xsd:hexBinary" minOccurs="0"/>
  </sequence></extension></complexContent></complexType>
  <complexType name="Payment">${note(MARKUP)}<sequence>
    <element name="amount" type="xsd:decimal"/><element name="currency" type="t:Currency"/>
    <choice><element name="iban" type="t:Iban"/><element name="card" type="xsd:long"/></choice>
    <element name="payee" type="t:Party" minOccurs="0"/><element name="tags" type="xsd:string" minOccurs="0" maxOccurs="3"/>
  </sequence><attribute name="urgent" type="xsd:boolean" default="false"/></complexType>
  <complexType name="Row"><sequence><element name="id" type="xsd:int"/><element name="text" type="xsd:string"/></sequence></complexType>
  ${wrapper('Branch', '<element name="code" type="xsd:string"/><element name="sessionId" type="xsd:string" minOccurs="0"/>')}
  ${wrapper('Refusal', '<element name="limit" type="xsd:int"/>')}
  <element name="Trace" type="xsd:string"/>`

const text = (name) => `<element name="${name}" type="xsd:string"/>`
const CONTENTS = {
  pay: ['<element name="payment" type="t:Payment"/>', '<element name="booked" type="t:Payment"/>'],
  echo: [text('text'), text('said')],
  login: [text('user') + text('password'), text('greeting')],
  store: ['<element name="content" type="xsd:base64Binary"/>', '<element name="copy" type="xsd:base64Binary"/>'],
  list: [
    '<element name="count" type="xsd:int"/>',
    '<element name="rows" type="t:Row" minOccurs="0" maxOccurs="unbounded"/>',
  ],
}

/** A contract with one of everything that the workbench shows, and `extra` more operations like `pay`. */
export function bankWsdl(extra = 0) {
  const more = Array.from({ length: extra }, (_, index) => [`transfer${index}`, CONTENTS.pay])
  const all = [...Object.entries(CONTENTS), ...more]
  const header = (name) => `<soap:header message="t:Headers" part="${name}" use="literal"/>`
  return wsdl({
    top: `<w:message name="Headers">${part('Branch', 'element="t:Branch"')}${part('Trace', 'element="t:Trace"')}</w:message>`,
    schema:
      TYPES + all.map(([name, [input, output]]) => wrapper(name, input) + wrapper(`${name}Response`, output)).join(''),
    operations: all.map(([name]) => [
      name,
      {
        input: part('in', `element="t:${name}"`),
        output: part('out', `element="t:${name}Response"`),
        ...(['pay', 'echo'].includes(name) && { inputHeader: header('Branch'), outputHeader: header('Trace') }),
        ...(name === 'pay' && { fault: part('fault', 'element="t:Refusal"') }),
      },
    ]),
  })
    .replace(/<w:binding .*<\/w:binding>/s, (binding) => {
      const other = binding.replace('"TestBinding"', '"Binding12" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap12/"')
      return binding + other
    })
    .replace(
      '</w:service>',
      '<w:port name="Port12" binding="t:Binding12"><address xmlns="http://schemas.xmlsoap.org/wsdl/soap12/" location="http://127.0.0.1:1/Test"/></w:port>$&',
    )
}

export const PAYMENT = '{"payment":{"amount":12345678901234567890.10,"currency":"EUR","card":9007199254740993}}'

/** Handlers that note each call in `calls`. `answers` replaces some. */
export function bankHandlers(calls = [], answers = {}) {
  const all = {
    pay: ({ payment }) => payment,
    echo: ({ text }) => text,
    login: ({ user }) => `Hello, ${user}`,
    store: ({ content }) => content,
    list: ({ count }) => Array.from({ length: count }, (_, id) => ({ id, text: `Row number ${id}` })),
    ...answers,
  }
  const noting = (operation, answer) => (args, context) => {
    calls.push({ operation, args, soapHeaders: { ...context.soapHeaders }, headers: context.headers })
    return answer(args, context)
  }
  return Object.fromEntries(Object.entries(all).map(([name, answer]) => [name, noting(name, answer)]))
}
