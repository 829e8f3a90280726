import { expect, test } from 'vitest'
import { check } from '../../../src/testing/check/check.js'
import { boxWsdl, envelope, part, wsdl, XSD } from '../../support/contracts.js'
import { castile, folderWith } from '../../support/resources.js'

const clean = boxWsdl('<sequence><element name="n" type="xsd:int"/></sequence>')
const rpc = wsdl({ style: 'rpc', operations: { add: { input: part('a', 'xsd:int') } } })
const body = '<soap:body use="literal" />'
const box = part('box', 'element="t:box"')
const top = (xml) => clean.replace('<w:types>', `${xml}<w:types>`)
const last = (xml) => clean.replace('</w:definitions>', `${xml}</w:definitions>`)
const declare = (xml) => clean.replace('</schema>', `${xml}</schema>`)
const fault = (xml) => clean.replace(`${body}</w:output>`, `$&<w:fault name="F">${xml}</w:fault>`)
const array = declare(
  '<complexType name="A"><complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="xsd:int[]"/></restriction></complexContent></complexType>',
)
const imports = {
  'a.xsd': `<schema xmlns="${XSD}" targetNamespace="urn:a"/>`,
  'a.wsdl': '<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" targetNamespace="urn:a"/>',
}
const cases = {
  load: '<a><b></a>',
  link: clean.replace('<element name="box">', '<import namespace="urn:b" schemaLocation="b.xsd"/>$&'),
  unresolved: clean.replace('xsd:int', 't:Nothing'),
  operation: clean.replace('message="t:m0In"', 'message="t:none"'),
  pattern: declare('<simpleType name="P"><restriction base="string"><pattern value="[a"/></restriction></simpleType>'),
  R2001: top('<w:import namespace="urn:a" location="a.xsd"/>'),
  R2002: top('<w:import namespace="urn:a" location="a.xsd"/>'),
  R2003: top('<import namespace="urn:a"/>'),
  R2005: top('<w:import namespace="urn:b" location="a.wsdl"/>'),
  R2007: top('<w:import namespace="urn:a"/>'),
  R2022: last('<w:import namespace="urn:a" location="a.wsdl"/>'),
  R2023: top('<w:message name="early"/>'),
  R2105: clean.replace('<w:types>', '$&<schema><element name="x"/></schema>'),
  R2110: array,
  R2111: array,
  R2201: clean.replace(body, '<soap:body parts="box more"/>'),
  R2203: rpc.replace('type="xsd:int"', 'element="t:a"'),
  R2204: clean.replace(box, part('box', 'xsd:int')),
  R2205: rpc.replace('</w:input>', '<soap:header message="t:m0In" part="a"/>$&'),
  R2210: clean.replace(box, box + part('more', 'element="t:box"')),
  R2303: clean.replace('<w:input message="t:m0In"/>', ''),
  R2304: clean.replace('</w:portType>', '<w:operation name="echo"/>$&'),
  R2306: clean.replace('element="t:box"', '$& type="xsd:int"'),
  R2401: last('<w:binding name="Get" type="t:Test"/>'),
  R2701: clean.replace(/transport="[^"]*"/, ''),
  R2702: clean.replace(/transport="[^"]*"/, 'transport="urn:jms"'),
  R2705: rpc.replace('"literal"', '"encoded"'),
  R2706: rpc.replace('"literal"', '"encoded"'),
  R2710: wsdl({ schema: '<element name="box"/>', operations: { a: { input: box }, b: { input: box } } }),
  R2716: clean.replace(body, '<soap:body namespace="urn:test"/>'),
  R2717: rpc.replace(' namespace="urn:test"', ''),
  R2718: clean.replace('</w:portType>', '<w:operation name="more"/>$&'),
  R2721: fault('<soap:fault/>'),
  R2726: rpc.replace('</w:input>', '<soap:header message="t:m0In" part="a" namespace="urn:a"/>$&'),
  R2754: fault('<soap:fault name="G"/>'),
}

test.each(Object.entries(cases))('finds %s', async (rule, text) => {
  expect(await check({ text, imports })).toContainEqual(expect.objectContaining({ rule, line: expect.any(Number) }))
})

test('finds nothing in sound contracts', async () => {
  expect([...(await check(clean)), ...(await check(rpc))]).toEqual([])
})

test('a finding names the declaration that holds its element', async () => {
  const messages = [...(await check(array)), ...(await check(cases.R2706))].map(({ message }) => message)
  expect(messages).toContain('the <restriction> of the complexType A derives from soapenc:Array')
  expect(messages).toContain('the <body> of the operation add is not literal')
})

test('a fault with a typed part counts only where the binding has it', async () => {
  const unbound = wsdl({ style: 'rpc', operations: { add: { input: '', output: '', fault: part('f', 'xsd:int') } } })
  expect(await check(unbound)).toEqual([])
  const bound = unbound.replace('</w:output>', '$&<w:fault name="Trouble"><soap:fault name="Trouble"/></w:fault>')
  expect(await check(bound)).toMatchObject([{ rule: 'R2205' }])
  const unnamed = bound.replace('<w:fault name="Trouble">', '<w:fault>')
  expect(await check(unnamed)).toContainEqual(expect.objectContaining({ rule: 'R2205' }))
})

test('says where a message differs', async () => {
  const holding = (text) => envelope(`<box xmlns="urn:test">\n<n>${text}</n></box>`)
  expect(await check(clean, { request: holding(1), reply: holding(2) })).toEqual([])
  expect(await check(clean, { reply: holding('x') })).toMatchObject([
    { rule: 'reply', line: 2, message: expect.stringMatching(/^n: /) },
  ])
  expect((await check(clean, { request: envelope('<other/>') }))[0].message).toContain('<other>')
  expect(await check(clean, { request: '<a', operation: 'echo' })).toMatchObject([{ rule: 'request' }])
})

test('the command names the file and exits with 1', async () => {
  const cwd = folderWith({ 'a.wsdl': clean, 'r.xml': envelope('<other/>') })
  const result = await castile(['check', 'a.wsdl', '--request', 'r.xml', '--json'], { cwd })
  expect(result.status).toBe(1)
  expect(JSON.parse(result.stdout).findings).toMatchObject([{ rule: 'request', file: 'r.xml' }])
})

test.each(['document', 'rpc'])('our own %s WSDL is clean', { timeout: 60_000 }, async (style) => {
  const source = `import { remote, service } from 'castile'
  @service() export class Shop {
    @remote()
    total(prices: number[], buyer: { name: string }): number { return prices.length }
  }`
  const cwd = folderWith({ 'Shop.ts': source })
  const { stdout, stderr } = await castile(['wsdl', 'Shop.ts', '--style', style], { cwd })
  expect(stdout, stderr).toContain(`style="${style}"`)
  expect(await check(stdout)).toEqual([])
})
