import { SaxesParser } from 'saxes'
import { expect, test } from 'vitest'
import { extractServices, generateWsdl } from '../../../src/build/index.js'
import { writeProject } from '../project.js'

interface Element {
  tag: string
  text: string
  attributes: Record<string, string>
}

function elementsOf(wsdl: string, tag: string): Element[] {
  const elements: Element[] = []
  const parser = new SaxesParser({ xmlns: true })
  parser.on('opentag', ({ name, attributes }) => {
    const entries = Object.values(attributes).map((attribute) => [attribute.name, attribute.value])
    elements.push({ tag: name, text: '', attributes: Object.fromEntries(entries) })
  })
  parser.on('text', (text) => {
    const last = elements.at(-1)
    if (last) last.text ||= text
  })
  parser.write(wsdl).close()
  return elements.filter((element) => element.tag === tag)
}

const attributesOf = (wsdl: string, tag: string) => elementsOf(wsdl, tag).map(({ attributes }) => attributes)
const [calculator, orders] = extractServices('services')

test('the calculator is a wrapped document/literal service', () => {
  const wsdl = generateWsdl(calculator)
  expect(attributesOf(wsdl, 'wsdl:definitions')).toMatchObject([
    { targetNamespace: 'http://DefaultNamespace', 'xmlns:castile': 'urn:castile', 'castile:format': '1' },
  ])
  expect(attributesOf(wsdl, 'xsd:schema')).toMatchObject([{ elementFormDefault: 'qualified' }])
  expect(attributesOf(wsdl, 'wsdl:service')).toEqual([{ name: 'CalculatorService' }])
  expect(attributesOf(wsdl, 'soap:address')).toEqual([{ location: 'http://localhost:8080/Calculator' }])
  expect(attributesOf(wsdl, 'soap:operation').map((each) => each.soapAction)).toEqual(['add', 'getUser', 'getUsers'])
  const elements = attributesOf(wsdl, 'xsd:element')
  expect(elements.slice(0, 5).map(({ name }) => name)).toEqual(['add', 'a', 'b', 'addResponse', 'return'])
  expect(elements).toContainEqual({ name: 'limit', minOccurs: '0' })
  expect(wsdl).toMatch(/"xsd:int">\s*<xsd:minInclusive value="0"\/>\s*<xsd:maxInclusive value="100000"/)
  expect(elements).toContainEqual({ name: 'item', type: 'tns:User', minOccurs: '0', maxOccurs: 'unbounded' })
})

test("a service's own namespace wins over the default one", () => {
  const namespaces = [calculator, orders].map(
    (service) => attributesOf(generateWsdl(service, { defaultNamespace: 'urn:app' }), 'xsd:schema')[0].targetNamespace,
  )
  expect(namespaces).toEqual(['urn:app', 'http://example.com/orders'])
})

test('the bytes do not depend on what else was compiled', () => {
  expect(generateWsdl(extractServices('services/Orders.ts')[0])).toBe(generateWsdl(orders))
})

test("a user's text stays text", () => {
  const text = 'a &amp; b &foo; &#65; &#x41; & <c> ]]> "d" {{name}} $& é😀'
  const value = ` ${text}\t\r\n`
  const namespace = 'urn:a?b&amp;c&d'
  const [service] = extractServices(
    writeProject({
      'A.ts': `/**\n * ${text}\n * @service { namespace: '${namespace}' }\n */
        export class A {
          /**\n * @remote\n * @param x ${text}\n */
          run(x: ${JSON.stringify(value)} | '') {}
        }`,
    }),
  )
  const wsdl = generateWsdl(service, { address: text })
  expect(elementsOf(wsdl, 'wsdl:documentation').map((element) => element.text)).toEqual([text])
  expect(elementsOf(wsdl, 'xsd:documentation').map((element) => element.text)).toEqual([text])
  expect(attributesOf(wsdl, 'xsd:enumeration')).toEqual([{ value }, { value: '' }])
  expect(attributesOf(wsdl, 'soap:address')).toEqual([{ location: text }])
  expect(attributesOf(wsdl, 'wsdl:definitions')).toMatchObject([{ targetNamespace: namespace, 'xmlns:tns': namespace }])
})
