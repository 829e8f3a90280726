// A contract with a member of every kind, and the means to fill a message.

export const MANY = 'minOccurs="0" maxOccurs="unbounded"'
const restricted = (name, facets, base = 'string') =>
  `<simpleType name="${name}"><restriction base="${base}">${facets}</restriction></simpleType>`
export const complex = (name, content, rest = '') =>
  `<complexType name="${name}"><sequence>${content}</sequence>${rest}</complexType>`
export const member = (name, type, occurs = MANY) => `<element name="${name}" type="${type}" ${occurs}/>`

const TYPES = [
  complex('Record', member('s', 'string', 'minOccurs="0"') + member('r', 't:Record', 'minOccurs="0"')),
  complex('Arrays', [...'abcdefghijklmnopqrst'].map((name) => member(name, 'int')).join('')),
  complex('Choice', `<choice ${MANY}>${member('a', 'string', '')}${member('b', 'string', '')}</choice>`),
  complex('Open', `<any ${MANY} processContents="lax"/>`, '<anyAttribute/>'),
  '<complexType name="All"><all><element name="a" minOccurs="0" type="string"/><element name="b" minOccurs="0" type="string"/></all></complexType>',
  '<complexType name="Mixed" mixed="true"><sequence><element name="a" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>',
  complex('ArrayOfString', member('string', 'string')),
  '<simpleType name="Numbers"><list itemType="int"/></simpleType>',
  '<simpleType name="Either"><union memberTypes="int dateTime boolean string"/></simpleType>',
  restricted(
    'Mail',
    String.raw`<pattern value="[0-9a-zA-Z]([-.\w]*[0-9a-zA-Z])*@([0-9a-zA-Z][-\w]*\.)+[a-zA-Z]{2,9}"/>`,
  ),
  restricted('Odd', '<pattern value=".*a.{30}b.*"/>'),
  restricted('Words', String.raw`<pattern value="([\p{L}\d]{1,4000} ?)*"/><minLength value="1"/>`),
].join('')

const MEMBERS = {
  s: 'string',
  i: 'int',
  n: 'long',
  f: 'double',
  c: 'decimal',
  d: 'dateTime',
  du: 'duration',
  b: 'base64Binary',
  k: 'token',
  la: 'language',
  nm: 'Name',
  q: 'QName',
  x: 'anyType',
  m: 'ap:Map',
  e: 'enc:Array',
  r: 't:Record',
  g: 't:Arrays',
  h: 't:Choice',
  o: 't:Open',
  al: 't:All',
  mx: 't:Mixed',
  l: 't:ArrayOfString',
  li: 't:Numbers',
  u: 't:Either',
  ma: 't:Mail',
  w: 't:Words',
  od: 't:Odd',
}

const PREFIXES = `xmlns:t="urn:t" xmlns:ap="http://xml.apache.org/xml-soap" xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/"
  xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`

/** The operation `echo`, with a route. Its request and its reply are both the element `box`. */
export const wsdlOf = (
  types = TYPES,
  content = Object.entries(MEMBERS)
    .map(([name, type]) => member(name, type))
    .join(''),
  top = '',
) =>
  `<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:castile="urn:castile"
  xmlns="http://www.w3.org/2001/XMLSchema" ${PREFIXES} targetNamespace="urn:t">${top}
  <w:types><schema targetNamespace="urn:t" elementFormDefault="qualified">${types}${complex('Box', content)}<element name="box" type="t:Box"/></schema></w:types>
  <w:message name="box"><w:part name="box" element="t:box"/></w:message>
  <w:portType name="P"><w:operation name="echo"><w:input message="t:box" castile:http="POST /echo"/><w:output message="t:box"/></w:operation></w:portType>
  <w:binding name="B" type="t:P"><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
  <w:operation name="echo"><w:input><soap:body use="literal"/></w:input><w:output><soap:body use="literal"/></w:output></w:operation></w:binding>
  <w:service name="S"><w:port name="P" binding="t:B"><soap:address location="http://127.0.0.1:1/S"/></w:port></w:service></w:definitions>`

export const envelope = (body, header = '', declarations = '') =>
  `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" ${PREFIXES} ${declarations}><e:Header>${header}</e:Header><e:Body>${body}</e:Body></e:Envelope>`

export const box = (content, after = '', declarations = '') =>
  envelope(`<box xmlns="urn:t">${content}</box>${after}`, '', declarations)

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')

/** As many pieces as fit the bytes. A piece is a text, or a function of its number. */
export function fill(bytes, piece) {
  if (typeof piece === 'string') return piece.repeat(Math.floor(bytes / Buffer.byteLength(piece)))
  const blocks = []
  for (let [index, length] = [0, 0]; ; index += 100) {
    const block = times(100, (offset) => piece((index + offset).toString(36), index + offset))
    length += Buffer.byteLength(block)
    if (length > bytes) return blocks.join('')
    blocks.push(block)
  }
}
