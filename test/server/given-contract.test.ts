import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { loadServiceClass } from '../../src/build/load-class.js'
import { extractServices } from '../../src/entries/build.js'
import { publish } from '../../src/entries/server.js'
import { loadModel } from '../../src/load/index.js'
import { PublishedService } from '../../src/server/index.js'
import { writeProject } from '../build/project.js'
import { clientOf } from '../build/wire/serving.js'

const wrapper = (name, content) =>
  `<element name="${name}"><complexType><sequence>${content}</sequence></complexType></element>`
const OPERATIONS = ['pay', 'Look-Up']
const WSDL = `<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/" xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
  <w:types><schema targetNamespace="urn:t">
    <complexType name="Line"><sequence><element name="id" type="long"/><element name="due" type="date" minOccurs="0"/><element name="kind" type="string" minOccurs="0"/></sequence></complexType>
    ${wrapper('pay', '<element name="amount" type="decimal"/><element name="line" type="t:Line" minOccurs="0" maxOccurs="unbounded"/><element name="note" type="string" minOccurs="0"/>')}
    ${wrapper('payResponse', '<element name="text" type="string"/>')}
    ${wrapper('Look-Up', '<element name="id" type="int"/>')}
    ${wrapper('Look-UpResponse', '<element name="total" type="decimal"/>')}
    <element name="Tenant" type="long"/>
  </schema></w:types>
  ${OPERATIONS.flatMap((name) => [name, `${name}Response`])
    .map((name) => `<w:message name="${name}"><w:part name="p" element="t:${name}"/></w:message>`)
    .join('')}
  <w:message name="headers"><w:part name="Tenant" element="t:Tenant"/></w:message>
  <w:portType name="P">${OPERATIONS.map((name) => `<w:operation name="${name}"><w:input message="t:${name}"/><w:output message="t:${name}Response"/></w:operation>`).join('')}</w:portType>
  <w:binding name="B" type="t:P"><s:binding transport="http://schemas.xmlsoap.org/soap/http"/>
    ${OPERATIONS.map((name) => `<w:operation name="${name}"><w:input><s:body/><s:header message="t:headers" part="Tenant"/></w:input><w:output><s:body/></w:output></w:operation>`).join('')}
  </w:binding>
  <w:service name="Till"><w:port name="Port" binding="t:B"><s:address location="http://127.0.0.1/Till"/></w:port></w:service>
</w:definitions>`

const classOf = (name, members) =>
  `/** @service { wsdlFile: '../till.wsdl' } */\nexport class ${name} {\n${members}\n}\n`
const IMPORTS = "import type { Context, Header } from 'castile'\n"
const MISFITS = [
  ['pay(amount: boolean) {}', 'amount is boolean, but the contract has xsd:decimal there'],
  ['pay(amount: number, line: { id: number }) {}', 'but the contract has an array there'],
  ['pay(amount: number, lines: { id: Date }[]) {}', 'line[].id is Date, but the contract has xsd:long there'],
  ['pay(amount: number, lines: { idd: number }[]) {}', 'the contract has no line[].idd; did you mean id?'],
  ['pay(amount: number, lines: { id: number; save(): void }[]) {}', 'has methods or private members'],
  ['pay(amount: number, lines: unknown, note: string, more: string) {}', 'it has the parameter more'],
  ['pay(amount: number, user: Header<string>) {}', 'it has the header user, but the contract has only these: Tenant'],
  ['pay() { return new Set([1]) }', 'Set<number> cannot be sent'],
  ['pay() { return { a: 1 } }', 'text is { a: number; }, but the contract has xsd:string there'],
]
const folder = writeProject({
  'till.wsdl': WSDL,
  'good/Till.ts': `${IMPORTS}export class Line { id = 0; due?: Date; kind: 'a' | 'b' = 'a'; show() { return [this.id + 1, this.due?.getUTCDate(), this.kind] } }
  ${classOf(
    'Till',
    `/** @remote */ pay(amount: number, lines: Line[], note: string | null) { return JSON.stringify([amount + 1, lines.map((line) => line.show()), note]) }
     /** @remote { name: 'Look-Up', bare: true } */ lookUp(tenant: Header<number>, request: { id: bigint }, context: Context) {
       return { total: tenant + Number(request.id * 2n) + context.operation.length / 10 }
     }`,
  )}`,
  'bad/All.ts': IMPORTS + MISFITS.map(([method], at) => classOf(`Bad${at}`, `/** @remote */ ${method}`)).join(''),
})

let ws
beforeAll(async () => {
  ws = await clientOf(await publish(join(folder, 'good'), { logLevel: 'silent' }))
})

it('a method gets values as its signature says', async () => {
  const line = [
    { id: 41n, due: '2030-02-28' },
    { id: 1n, kind: 'b' },
  ]
  expect(await ws.pay({ amount: '9.50', line })).toBe('[10.5,[[42,28,"a"],[2,null,"b"]],null]')
})

it('it may have another name, take the whole request, and take headers', async () => {
  expect(await ws.$with({ soapHeaders: { Tenant: 100n } })['Look-Up'](4)).toBe('108.7')
})

it.each([
  ['pay', { amount: '1', line: [{ id: 2n ** 60n }] }, 'line[0].id: expected a whole number within'],
  ['pay', { amount: '1', line: [{ id: 1n, kind: 'c' }] }, 'line[0].kind: expected one of "a", "b"'],
  ['Look-Up', { id: 1 }, 'soapHeaders.Tenant: a required value is missing'],
])('what the contract allows and %s cannot take is a fault', async (name, args, message) => {
  await expect(ws.$invoke(name, args)).rejects.toMatchObject({
    code: 'Client',
    message: expect.stringContaining(message),
  })
})

const misfits = extractServices(join(folder, 'bad'))

it.each(MISFITS.map((row, at) => [...row, at]))('%s is an error at start', async (_, message, at) => {
  const { signatures, file } = misfits[at]
  const service = new (await loadServiceClass(misfits[at]))()
  const contract = await loadModel(WSDL)
  expect(() => new PublishedService(contract, { service, signatures }, {})).toThrow(
    expect.objectContaining({
      name: 'ContractError',
      file,
      line: 4 + 4 * at,
      message: expect.stringContaining(message),
    }),
  )
})
