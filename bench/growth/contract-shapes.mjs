// Contracts of each shape. Those whose every part is used, and so costs more than its bytes, take a part of the size.
import { complex, fill, MANY, member, times, wsdlOf } from './contract.mjs'

const ONE = member('a', 'int', '')
const POLICY = 'xmlns:p="http://www.w3.org/ns/ws-policy"'
const SCHEMA = 'xmlns="http://www.w3.org/2001/XMLSchema"'

const members = (bytes, occurs) => fill(bytes, (id) => member(`m${id}`, 'int', occurs))
const simple = (name, content) => `<simpleType name="${name}">${content}</simpleType>`
const derived = (name, base, content = '') =>
  `<complexType name="${name}"><complexContent><extension base="t:${base}">${content}</extension></complexContent></complexType>`
const restricted = (facets) =>
  wsdlOf(simple('E', `<restriction base="string">${facets}</restriction>`), member('a', 't:E', ''))
/** `link` makes `T1` from `T0`, and so on. The contract uses the last. */
const chain = (count, first, link, use = (name) => member('a', `t:${name}`, '')) =>
  wsdlOf(first + times(count, (index) => link(`T${index + 1}`, `T${index}`)), use(`T${Math.floor(count)}`))
const withPolicies = (policies, attached) =>
  wsdlOf('', ONE, policies).replace('<soap:binding', (tag) => `<p:Policy ${POLICY}>${attached}</p:Policy>${tag}`)
const policy = (name, content) => `<p:Policy ${POLICY} Name="${name}">${content}</p:Policy>`
const reference = (name) => `<p:PolicyReference URI="${name}"/>`
const withParts = (count, bind) =>
  wsdlOf('', ONE)
    .replace('</w:message>', (end) => times(count, (index) => `<w:part name="p${index}" type="int"/>`) + end)
    .replace('<soap:body use="literal"/>', (body) => body + times(count, (index) => bind(`p${index}`)))
const withImports = (count, link, schema) => ({
  text: wsdlOf(times(count, link), ONE),
  imports: Object.fromEntries(Array.from({ length: count }, (_, index) => [`s${index}`, schema(index)])),
})
const operations = (count) =>
  wsdlOf().replace(
    /<w:message.*<\/w:message>|<w:operation.*<\/w:operation>/g,
    (one) =>
      one +
      times(count, (index) =>
        one
          .replace(/name="(echo|box)"(?=>)/, `name="o${index}"`)
          .replaceAll('message="t:box"', `message="t:o${index}"`)
          .replace(/ castile:http="[^"]*"/, ''),
      ),
  )
export const CONTRACTS = {
  'comments first': (bytes) => fill(bytes, '<!-- a line -->\n') + wsdlOf(),
  'a DOCTYPE': (bytes) => `<!DOCTYPE a [${fill(bytes, '<!--')}]>${wsdlOf()}`,
  'long tags in content that is plain only at first sight': (bytes) =>
    wsdlOf(
      fill(
        bytes,
        `${'<a>'.repeat(5)}<b${times(5, (index) => ` a${index}=""`)} z="${' '.repeat(2000)}"/><?no?>${'</a>'.repeat(5)}`,
      ),
    ),
  'comments that look like tags with a prefix': (bytes) => wsdlOf(fill(bytes, '<annotation/><!-- <q:b/> -->')),
  'text that looks like imports': (bytes) => wsdlOf(`<annotation>${fill(bytes, ':import ')}</annotation>`),
  types: (bytes) =>
    wsdlOf(
      fill(bytes, (id) => complex(`T${id}`, member('a', 'int'))),
      member('a', 't:T0'),
    ),
  'types, of which one is derived': (bytes) =>
    wsdlOf(
      `<complexType name="A" abstract="true"/>${derived('B', 'A')}${fill(bytes, (id) => complex(`T${id}`, member('a', 'int')))}`,
      member('a', 't:A', ''),
    ),
  members: (bytes) =>
    wsdlOf(
      '',
      fill(bytes / 40, (id) => member(`m${id}`, 'int', 'minOccurs="0"')),
    ),
  enumerations: (bytes) =>
    wsdlOf(
      `<simpleType name="E"><restriction base="string">${fill(bytes / 4, (id) => `<enumeration value="${id}"/>`)}</restriction></simpleType>`,
      member('a', 't:E', ''),
    ),
  operations: (bytes) => operations(bytes / 2000),
  bindings: (bytes) =>
    wsdlOf().replace(/<w:binding.*<\/w:service>/s, (both) => fill(bytes / 4, (id) => both.replaceAll('B"', `B${id}"`))),
  'a chain of derived types': (bytes) =>
    wsdlOf(
      complex('T0', '') +
        fill(
          bytes / 4,
          (_, index) =>
            `<complexType name="T${index + 1}"><complexContent><extension base="t:T${index}"/></complexContent></complexType>`,
        ),
      member('a', `t:T${Math.floor(bytes / 600)}`, ''),
    ),
  'groups that double': (bytes) =>
    wsdlOf(
      `${times(
        bytes / 400_000,
        (index) => `<group name="G${index + 1}"><sequence>${`<group ref="t:G${index}"/>`.repeat(2)}</sequence></group>`,
      )}<group name="G0"><sequence>${member('a', 'int')}</sequence></group>`,
      `<group ref="t:G${bytes / 400_000}"/>`,
    ),
  'groups that double, of attributes': (bytes) =>
    chain(
      bytes / 400_000,
      '<attributeGroup name="T0"><attribute name="a"/></attributeGroup>',
      (name, base) =>
        `<attributeGroup name="${name}">${`<attributeGroup ref="t:${base}"/>`.repeat(2)}</attributeGroup>`,
      (name) => `<element name="a"><complexType><attributeGroup ref="t:${name}"/></complexType></element>`,
    ),
  'unions that double': (bytes) =>
    chain(bytes / 400_000, simple('T0', '<restriction base="date"/>'), (name, base) =>
      simple(name, `<union memberTypes="t:${base} t:${base}"/>`),
    ),
  'types that double': (bytes) =>
    chain(30 + bytes / 400_000, complex('T0', ONE), (name, base) =>
      complex(name, member('a', `t:${base}`, '') + member('b', `t:${base}`, '')),
    ),
  'choices that double and lead nowhere': (bytes) =>
    chain(bytes / 400_000, '<complexType name="T0" abstract="true"/>', (name, base) =>
      complex(name, `<choice>${member('a', `t:${base}`, '')}${member('b', `t:${base}`, '')}</choice>`),
    ),
  'counts that multiply': (bytes) =>
    wsdlOf(
      '',
      `${'<sequence minOccurs="9" maxOccurs="9">'.repeat(bytes / 400_000)}${'</sequence>'.repeat(bytes / 400_000)}`,
    ),
  'a chain of restrictions': (bytes) =>
    chain(bytes / 400, simple('T0', '<restriction base="int"/>'), (name, base) =>
      simple(name, `<restriction base="t:${base}"><maxInclusive value="9"/></restriction>`),
    ),
  'a chain of groups': (bytes) =>
    chain(
      bytes / 400,
      `<group name="T0"><sequence>${ONE}</sequence></group>`,
      (name, base) => `<group name="${name}"><sequence><group ref="t:${base}"/></sequence></group>`,
      (name) => `<group ref="t:${name}"/>`,
    ),
  'a chain of members': (bytes) =>
    chain(bytes / 400, complex('T0', ONE), (name, base) => complex(name, member('a', `t:${base}`, ''))),
  'a chain of substitutes': (bytes) =>
    chain(
      bytes / 1600,
      '<element name="T0" type="int"/>',
      (name, base) => `<element name="${name}" substitutionGroup="t:${base}"/>`,
      () => '<element ref="t:T0"/>',
    ),
  'a chain of types under an abstract one': (bytes) =>
    chain(bytes / 600, '<complexType name="T0" abstract="true"/>', derived, () => member('a', 't:T0', '')),
  'derived types of many bases': (bytes) =>
    wsdlOf(
      times(bytes / 4000, (id) => `<complexType name="B${id}" abstract="true"/>${derived(`D${id}`, `B${id}`)}`),
      times(bytes / 4000, (id) => member(`m${id}`, `t:B${id}`, '')),
    ),
  'members that are required': (bytes) => wsdlOf('', members(bytes / 40, '')),
  'members of a choice': (bytes) => wsdlOf('', `<choice>${members(bytes / 40, '')}</choice>`),
  'members of a repeating choice': (bytes) => wsdlOf('', `<choice ${MANY}>${members(bytes / 40, '')}</choice>`),
  'members of a repeating sequence': (bytes) =>
    wsdlOf('', `<sequence maxOccurs="2">${members(bytes / 40, '')}</sequence>`),
  'members of one branch': (bytes) =>
    wsdlOf('', `<choice><sequence>${members(bytes / 40, '')}</sequence>${ONE}</choice>`),
  'members of one name': (bytes) => wsdlOf('', fill(bytes / 40, ONE)),
  'members of many choices': (bytes) =>
    wsdlOf(
      '',
      fill(bytes / 40, (id) => `<choice>${member(`a${id}`, 'int', '')}${member(`b${id}`, 'int', '')}</choice>`),
    ),
  attributes: (bytes) =>
    wsdlOf(
      complex(
        'T',
        '',
        fill(bytes / 40, (id) => `<attribute name="a${id}" use="required"/>`),
      ),
      member('a', 't:T', ''),
    ),
  'patterns, many': (bytes) => restricted(fill(bytes / 80, (id) => `<pattern value="${id}\\d+"/>`)),
  'patterns, a long one': (bytes) => restricted(`<pattern value="${fill(bytes / 40, (id) => `${id}|`)}"/>`),
  'one name in many namespaces': (bytes) =>
    wsdlOf('', ONE).replace(
      '</w:types>',
      (end) => fill(bytes / 4, (id) => `<schema targetNamespace="urn:${id}"><element name="box"/></schema>`) + end,
    ),
  overloads: (bytes) => wsdlOf('', ONE).replace(/<w:operation.*<\/w:operation>/g, (one) => one.repeat(bytes / 2000)),
  'bindings of a large port type': (bytes) =>
    wsdlOf('', ONE)
      .replace('</w:portType>', (end) => fill(bytes / 16, (id) => `<w:operation name="o${id}"/>`) + end)
      .replace(/<w:binding.*<\/w:binding>/s, (one) => one + fill(bytes / 8, (id) => one.replace('B"', `B${id}"`))),
  'parts in headers': (bytes) => withParts(bytes / 2000, (name) => `<soap:header message="t:box" part="${name}"/>`),
  'parts in the body': (bytes) => withParts(bytes / 2000, () => ''),
  'policies that double': (bytes) =>
    withPolicies(
      times(bytes / 400_000, (index) =>
        policy(`P${index}`, `<p:ExactlyOne>${reference(`P${index + 1}`).repeat(2)}</p:ExactlyOne>`.repeat(2)),
      ),
      reference('P0'),
    ),
  'policies in a chain': (bytes) =>
    withPolicies(
      times(bytes / 800, (index) => policy(`P${index}`, `<a${index}/>${reference(`P${index + 1}`)}`)),
      reference('P0'),
    ),
  'policies, many': (bytes) =>
    withPolicies(
      times(bytes / 1600, (index) => policy(`P${index}`, `<a${index}/>`)),
      times(bytes / 1600, (index) => reference(`P${index}`)),
    ),
  'policies with many alternatives': (bytes) =>
    withPolicies(
      '',
      `<p:ExactlyOne><p:All>${fill(bytes / 160, (id) => `<a${id}/>`)}</p:All>${fill(bytes / 160, '<a/>')}</p:ExactlyOne>`,
    ),
  'policies, one used many times': (bytes) =>
    withPolicies(
      policy(
        'P',
        fill(bytes / 80, (id) => `<a${id}/>`),
      ),
      fill(bytes / 40, reference('P')),
    ),
  'imports that are dead': (bytes) =>
    wsdlOf(
      fill(bytes / 16, '<import namespace="urn:gone" schemaLocation="gone"/>\n') +
        fill(bytes / 16, (id) => `<element name="e${id}" type="t:None"/>`),
      ONE,
    ),
  'imports of each other': (bytes) => {
    const count = Math.floor(Math.sqrt(bytes / 250))
    const link = (index) => `<import namespace="urn:${index}" schemaLocation="s${index}"/>`
    return withImports(
      count,
      link,
      (index) => `<schema ${SCHEMA} targetNamespace="urn:${index}">${times(count, link)}</schema>`,
    )
  },
  'imports that include one large schema': (bytes) => {
    const made = withImports(
      Math.floor(bytes / 10_000),
      (index) => `<import namespace="urn:${index}" schemaLocation="s${index}"/>`,
      (index) => `<schema ${SCHEMA} targetNamespace="urn:${index}"><include schemaLocation="large"/></schema>`,
    )
    made.imports.large = `<schema ${SCHEMA}>${members(bytes / 40, '')}</schema>`
    return made
  },
}
