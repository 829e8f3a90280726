// The contract and the rows that the benchmarks share.
export const ROW_FIELDS = {
  id: 'int',
  name: 'string',
  email: 'string',
  balance: 'double',
  active: 'boolean',
  note: 'string',
}

export const rowAt = (id) => ({
  id,
  name: `Zoë ${id}`,
  email: `customer${id}@example.com`,
  balance: id * 0.75,
  active: id % 3 === 0,
  note: id % 10 === 0 ? 'nuts & bolts' : 'nothing to add',
})
export const rowsOf = (count) => Array.from({ length: count }, (_, id) => rowAt(id))

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')

export const element = (name, type, more = '') =>
  `<xsd:element name="${name}" type="${type.includes(':') ? type : `xsd:${type}`}" ${more}/>`
export const MANY = 'minOccurs="0" maxOccurs="unbounded"'
const ROW = `<xsd:complexType name="Row"><xsd:sequence>${Object.entries(ROW_FIELDS)
  .map(([name, type]) => element(name, type))
  .join('')}</xsd:sequence></xsd:complexType>`

export const OPERATIONS = {
  add: [element('a', 'double') + element('b', 'double'), element('return', 'double')],
  echoRows: [element('row', 'tns:Row', MANY), element('return', 'tns:Row', MANY)],
}
export const HANDLERS = { add: ({ a, b }) => a + b, echoRows: ({ row }) => row }

/** A document/literal WSDL. `operations` maps each name to the children of its request and of its reply. */
export function wsdlOf(operations = OPERATIONS, types = '') {
  const each = (make) => Object.entries(operations).map(make).join('')
  const both = (make) => each(([name, [input, output]]) => make(name, input) + make(`${name}Response`, output))
  const body = '<soap:body use="literal"/>'
  return `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
    xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:tns="urn:bench" targetNamespace="urn:bench" name="Bench">
  <types><xsd:schema targetNamespace="urn:bench" elementFormDefault="qualified">${ROW}${types}
    ${both((name, children) => `<xsd:element name="${name}"><xsd:complexType><xsd:sequence>${children}</xsd:sequence></xsd:complexType></xsd:element>`)}
  </xsd:schema></types>
  ${both((name) => `<message name="${name}"><part name="parameters" element="tns:${name}"/></message>`)}
  <portType name="Bench">${each(([name]) => `<operation name="${name}"><input message="tns:${name}"/><output message="tns:${name}Response"/></operation>`)}</portType>
  <binding name="BenchBinding" type="tns:Bench"><soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
    ${each(([name]) => `<operation name="${name}"><soap:operation soapAction="${name}"/><input>${body}</input><output>${body}</output></operation>`)}</binding>
  <service name="Bench"><port name="BenchPort" binding="tns:BenchBinding"><soap:address location="http://127.0.0.1/Bench"/></port></service>
</definitions>`
}

export const envelope = (body) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`
export const rowFields = (row) =>
  Object.entries(row)
    .map(([name, value]) => `<${name}>${String(value).replace('&', '&amp;')}</${name}>`)
    .join('')
export const wrapped = (name, content, after = '') =>
  envelope(`<${name} xmlns="urn:bench">${content}</${name}>${after}`)
