import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { extractServices, generateWsdl, scaffold } from '../../../src/build/index.js'
import { createClient } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { diff } from '../../../src/entries/testing.js'
import { loadModel } from '../../../src/load/index.js'
import { boxWsdl, part, wsdl } from '../../support/contracts.js'
import { castile, folderWith, httpServer, ROOT } from '../../support/resources.js'
import { typeErrors } from '../../support/type-errors.mjs'

const folder = folderWith({ 'package.json': '{ "type": "module" }' })
mkdirSync(join(folder, 'node_modules'))
symlinkSync(ROOT, join(folder, 'node_modules/castile'))

const note = (text) => `<annotation><documentation>${text}</documentation></annotation>`
const element = (name, content) => `<element name="${name}"><complexType>${content}</complexType></element>`
const header = (name) => `<soap:header message="t:headers" part="${name}" use="literal"/>`
const wrapped = (name, more = {}) => ({
  input: part('p', `element="t:${name}"`),
  output: part('p', `element="t:${name}Response"`),
  ...more,
})

const DOCUMENT = wsdl({
  top: `<w:message name="headers">${part('auth', 'element="t:Auth"')}${part('session', 'element="t:Session"')}</w:message>`,
  types: `<schema targetNamespace="urn:other"><element name="stamp" type="dateTime"/>
    <complexType name="Date"><all><element name="b" type="gYear"/><element name="a" type="hexBinary" minOccurs="0"/></all></complexType></schema>`,
  schema: `<import namespace="urn:other"/>
    <simpleType name="Colour">${note('Ends a comment */ and has @remote in it')}<restriction base="token">
      <enumeration value="red">${note('Like a rose')}</enumeration><enumeration value="it's */ @odd"/></restriction></simpleType>
    <simpleType name="Code"><restriction base="string"><pattern value="\\d*/\\i+"/><maxLength value="9"/></restriction></simpleType>
    <complexType name="Amount"><simpleContent><extension base="decimal"><attribute name="unit" type="t:Code" use="required"/><anyAttribute processContents="lax"/></extension></simpleContent></complexType>
    <complexType name="Shape" abstract="true"><sequence><element name="id" type="unsignedShort"/></sequence><attribute name="id" type="string" default="x"/></complexType>
    <complexType name="Circle"><complexContent><extension base="t:Shape"><sequence><element name="radius" type="float" nillable="true"/></sequence></extension></complexContent></complexType>
    <complexType name="ArrayOfShape"><sequence><element name="Shape" type="t:Shape" minOccurs="1" maxOccurs="unbounded"/></sequence></complexType>
    ${element(
      'Place-Order',
      `<sequence><element name="class" type="t:Colour" minOccurs="0">${note('{Its} colour')}</element>
      <element name="shapes" type="t:ArrayOfShape"/><element name="tag" type="string" form="unqualified" minOccurs="0" maxOccurs="3"/>
      <element ref="o:stamp" xmlns:o="urn:other"/><element name="day" type="o:Date" xmlns:o="urn:other"/></sequence><attribute name="version" type="int" fixed="2"/>`,
    )}
    ${element('Place-OrderResponse', '<sequence><element name="total" type="t:Amount"/><element name="count"><simpleType><restriction base="int"><minInclusive value="1"/></restriction></simpleType></element></sequence>')}
    ${element('Auth', '<sequence><element name="user" type="string"/></sequence>')}
    ${element('toString', '<sequence/>')}${element('toStringResponse', '<sequence><element name="text" type="string" minOccurs="0"/></sequence>')}
    <element name="Session" type="long"/><element name="Ping" type="t:Circle"/><element name="Problem" type="string"/>`,
  operations: {
    'Place-Order': wrapped('Place-Order', {
      fault: part('f', 'element="t:Problem"'),
      inputHeader: header('auth') + header('session'),
      outputHeader: header('session'),
    }),
    toString: wrapped('toString'),
    ping: { input: part('body', 'element="t:Ping"') },
  },
})

const array = (name, item) =>
  `<complexType name="${name}"><complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="${item}"/></restriction></complexContent></complexType>`
const ENCODED = wsdl({
  style: 'rpc',
  use: 'encoded',
  schema: `${array('Row', 'xsd:int[]')}${array('Rows', 't:Row[]')}${array('Grid', 'xsd:string[][]')}`,
  operations: [
    ['size', { input: part('rows', 't:Rows'), output: part('sizeReturn', 'xsd:int') }],
    [
      'size',
      {
        input: part('grid', 't:Grid') + part('options', 'apache:Map'),
        output: part('a', 'xsd:int') + part('b', 't:Grid'),
      },
    ],
  ],
})

const CHOICE = boxWsdl(
  '<choice><element name="a" type="decimal"/><element name="b" type="string" maxOccurs="2"/></choice>',
)

async function scaffolded(name, contract) {
  writeFileSync(join(folder, `${name}.wsdl`), contract)
  const { source, reasons } = scaffold(await loadModel(contract), { wsdlFile: `${name}.wsdl` })
  const file = join(folder, `${name}.ts`)
  writeFileSync(file, source)
  return { source, reasons, file, contract }
}

const made = {}
beforeAll(async () => {
  for (const [name, contract] of Object.entries({ DOCUMENT, ENCODED, CHOICE }))
    made[name] = await scaffolded(name, contract)
})

it('writes what compiles under strict', () => {
  expect(typeErrors(Object.values(made).map(({ file }) => file))).toEqual([])
})

describe.each(['DOCUMENT', 'ENCODED', 'CHOICE'])('the class for %s', (name) => {
  it("has the old contract's wire, and serves at once", async () => {
    const { file, contract, reasons } = made[name]
    expect(reasons).toHaveLength(name === 'CHOICE' ? 1 : 0)
    const app = await publish(file, { strict: true, logLevel: 'silent' })
    expect((await diff(contract, app.wsdl())).filter(({ message }) => !message.startsWith('The address'))).toEqual([])
    const ws = await createClient(contract, { transport: app.handle, strict: true })
    for (const { name } of ws.$describe().operations)
      await expect(ws.$invoke(name, ws.$example(name))).rejects.toThrow(`${name} is not implemented yet`)
  })
})

it('keeps documentation, enumerations and faults', () => {
  const { source } = made.DOCUMENT
  for (const text of [
    "/** Like a rose */\n  | 'red'",
    '@param class_ - {Its} colour',
    '@throws {Problem}',
    'class Problem extends SoapFault<string>',
  ])
    expect(source).toContain(text)
})

it('says why a class keeps the old contract', () => {
  expect(made.CHOICE.source).toMatch(/^\/\/ This class serves the old contract.*\n\/\/ - Box has a choice/)
})

it('falls back on the old contract where the class would be refused', async () => {
  const { reasons } = await scaffolded('Quote', DOCUMENT.replace('soapAction="urn:ping"', 'soapAction="a&quot;b"'))
  expect(reasons).toEqual([expect.stringContaining('cannot stand in an HTTP header')])
})

it.each(['asmx', 'wcf', 'jaxws', 'axis2'])('knows a contract of %s, and needs no tag for it', async (compat) => {
  const source = `interface User { roles: string[]; name?: string }\n/** @service { compat: '${compat}', namespace: 'urn:u' } */
    export class Users {\n/** @remote */ put(user: User): void {}\n/** @remote */ all(like: string): User[] { return [] }\n}`
  const written = (await scaffolded(compat, generateWsdl(extractServices(folderWith({ 'Users.ts': source }))[0])))
    .source
  expect(written).toContain(`@service({ compat: '${compat}', namespace: 'urn:u' })`)
  expect(written).not.toMatch(/@xml|@remote\(/)
})

it('keeps a SOAP 1.2 port first', async () => {
  const [service] = extractServices(join(ROOT, 'services/Calculator.ts'))
  const { source } = await scaffolded('Both', generateWsdl({ ...service, soapVersion: 'both', soap12First: true }))
  expect(source).toContain("@service({ soapVersion: 'both', soap12First: true })")
})

it('the command saves a contract from a URL beside the class, and overwrites nothing unasked', async () => {
  const url = await httpServer((_, response) => response.end(CHOICE))
  const out = join(folder, 'saved/Box.ts')
  const first = await castile(['scaffold', `${url}/Box?wsdl`, '-o', out])
  expect([first.status, first.stderr]).toEqual([0, expect.stringContaining('has a choice')])
  expect(readFileSync(out, 'utf8')).toContain("wsdlFile: 'Box.contract/Box.wsdl'")
  expect(existsSync(join(folder, 'saved/Box.contract/Box.wsdl'))).toBe(true)
  writeFileSync(out, '// mine')
  const second = await castile(['scaffold', `${url}/Box?wsdl`, '-o', out])
  expect([second.status, readFileSync(out, 'utf8')]).toEqual([2, '// mine'])
})
