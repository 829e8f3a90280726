import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { loadServiceClass } from '../../../src/build/load-class.js'
import { extractServices, generateTypes, generateWsdl } from '../../../src/entries/build.js'
import { check } from '../../../src/entries/testing.js'
import { BUILTINS } from '../../../src/schema/index.js'
import { writeProject } from '../project.js'
import { expanded, served } from './serving.js'

const [depot] = extractServices(join(import.meta.dirname, '../fixtures/Depot.ts'))
const wsdl = generateWsdl(depot)

// From the built WSDL alone, as a production server starts.
let ws
beforeAll(async () => {
  const Depot = await loadServiceClass(depot)
  ;({ ws } = await served({ wsdl, service: new Depot() }))
})

const order = {
  id: 5n,
  lines: [{ sku: 'A', count: 2, price: { $value: '9.50', currency: 'EUR' } }],
  labels: ['red'],
  note: null,
  language: 'en',
}

it('puts names, attributes, text and arrays on the wire, and gives both sides the values of the class', async () => {
  const { result, exchange } = await ws.$invoke('Echo-Order', { order })
  expect(result).toStrictEqual(order)
  expect(exchange.request.headers.soapaction).toBe('"urn:echo"')
  expect(expanded(exchange.response)).toBe(
    '<{urn:depot}Echo-OrderResponse><{urn:depot}Same xml:lang="en"><{urn:depot}Order-ID>5</>' +
      '<{urn:depot}line sku="A"><count>2</><{urn:money}price ccy="EUR">9.50</></>' +
      '<{urn:depot}labels><{urn:depot}Label>red</></></></>',
  )
})

it('generates types with those values', async () => {
  const types = await generateTypes(wsdl)
  for (const member of ['id: bigint', 'lines: Order_Line[]', 'type Labels = string[]', '$value: PriceValue'])
    expect(types).toContain(member)
  expect(types).not.toMatch(/margin|ccy:/)
})

it.each([
  [{ lines: [] }, 'a required element that is missing'],
  [{ lines: Array(3).fill(order.lines[0]) }, 'order.lines'],
  [{ lines: [{ sku: 'A', count: 1, price: { $value: '-1', currency: 'EUR' } }] }, 'at least 0'],
])('the server holds %j to its bounds', async (change, message) => {
  const call = ws.$with({ validate: false })['Echo-Order']({ order: { ...order, ...change } })
  await expect(call).rejects.toMatchObject({ code: 'Client', message: expect.stringContaining(message) })
})

describe('headers', () => {
  const soapHeaders = { auth: { user: 'ada' }, visits: 2 }

  it('are parameters, in both directions', async () => {
    const reply = await ws.$with({ soapHeaders }).$invoke('reserve', { sku: 'A' })
    expect([reply.result, reply.soapHeaders]).toEqual(['ada A null undefined', { ticket: 7, visits: 3 }])
    expect(reply.exchange.request.headers.soapaction).toBe('"urn:depot:reserve"')
    expect(await ws.$with({ soapHeaders: { ...soapHeaders, trace: 't' } }).reserve('A')).toBe('ada A null t')
  })

  it('must come unless they are optional', async () => {
    await expect(ws.reserve('A')).rejects.toMatchObject({
      code: 'Client',
      message: 'soapHeaders.auth: a required value is missing',
    })
  })

  it('go with a fault, whose element has its own name', async () => {
    const fault = await ws
      .$with({ soapHeaders })
      .reserve('none')
      .catch((error) => error)
    expect([fault.type, fault.detail]).toEqual(['OutOfStock', { sku: 'none' }])
    expect(expanded(fault.exchange.response)).toContain('<detail><{urn:faults}Shortage>')
    expect(expanded(fault.exchange.response, 'Header')).toBe('<{urn:depot}ticket>7</><{urn:depot}visits>3</>')
  })
})

it('takes a one-way call, and gives several results', async () => {
  expect((await ws.$invoke('note', { text: 'hi' })).exchange.response.status).toBe(202)
  expect(await ws.notes(0, true)).toEqual({ last: 'HI', total: 1 })
  const { request, response } = (await ws.$invoke('notes', { from: 0, upper: false })).exchange
  expect(expanded(request)).toBe('<{urn:notes}NotesRequest from="0"><{urn:notes}upper>false</></>')
  expect(expanded(response)).toBe('<{urn:notes}NotesReply><{urn:notes}last>hi</><{urn:notes}total>1</></>')
})

it('has no wrapper in the bare style, and takes a subtype that no signature names', async () => {
  const { result, exchange } = await ws.$invoke('kindOf', { container: { $type: 'Drum', litres: 5 } })
  expect(result).toEqual({ name: 'Drum' })
  expect(expanded(exchange.request)).toMatch(
    /^<\{urn:depot\}Container xsi:type="\w+:Drum"><\{urn:depot\}litres>5<\/><\/>$/,
  )
  expect(expanded(exchange.response)).toBe('<{urn:depot}Kind><{urn:depot}name>Drum</></>')
})

it('writes a contract that keeps to WS-I', async () => {
  expect(await check(wsdl)).toEqual([])
})

const KINDS = {
  boolean: 'boolean',
  int: 'number',
  double: 'number',
  long: 'bigint',
  dateTime: 'Date',
  base64Binary: 'Buffer',
  hexBinary: 'Buffer',
}
const builtIns = [
  ...Object.entries(BUILTINS).map(([name, { family }]) => [name, KINDS[family] ?? 'string']),
  ...['NMTOKENS', 'IDREFS', 'ENTITIES'].map((name) => [name, 'string[]']),
]
const inClass = (name, options, members) => `/** @service ${options} */\nexport class ${name} {\n${members}\n}\n`
const folder = writeProject({
  'All.ts': `interface Every {\n${builtIns.map(([name, type]) => `/** @xml { type: '${name}' } */\n${name}: ${type}`).join('\n')}\n}\n${inClass('All', '{}', '/** @remote */ echo(every: Every) { return every }')}`,
  'Rpc.ts': inClass(
    'Rpc',
    "{ style: 'rpc-encoded', messageNamespace: 'urn:calls' }",
    `/** @remote { name: 'size' } */ sizeOfText(/** @xml { name: 'in-0' } */ text: string) { return text.length }
     /** @remote { name: 'size', result: 'n' } */ sizeOfList(list: string[]) { return -list.length }`,
  ),
  'Twice.ts': inClass(
    'Twice',
    '{}',
    "/** @remote { request: 'R' } */ a(x: string) {}\n/** @remote { request: 'R' } */ b(y: string) {}",
  ),
  'Names.ts': `/** @xml { name: 'N' } */\ninterface A { a: 1 }\n/** @xml { name: 'N' } */\ninterface B { b: 1 }\n${inClass('Names', '{}', '/** @remote */ a(x: A, y: B) {}')}`,
  'Unordered.ts': `/** @xml { order: 'any' } */\ninterface A { a: 1 }\ninterface B extends A { b: 1 }\n${inClass('Unordered', '{}', '/** @remote */ a(x: B) {}')}`,
  'Loose.ts': inClass('Loose', '{}', '/** @remote { bare: true } */ a(x?: string) {}'),
  'Part.ts': inClass('Part', "{ style: 'rpc' }", '/** @remote */ a(/** @xml { attribute: true } */ x: string) {}'),
  'Bare.ts': inClass('Bare', "{ style: 'rpc' }", '/** @remote { bare: true } */ a(x: string) {}'),
  'Bounded.ts': inClass('Bounded', "{ style: 'rpc-encoded' }", '/** @remote */ a(/** @minItems 1 */ x: string[]) {}'),
})
const others = Object.fromEntries(extractServices(folder).map((service) => [service.name, service]))
const servedFrom = async (service) =>
  served({ wsdl: generateWsdl(service), service: new (await loadServiceClass(service))() })

it('has every built-in type', async () => {
  for (const [name] of builtIns) expect(generateWsdl(others.All)).toContain(`name="${name}" type="xsd:${name}"`)
  const { ws } = await servedFrom(others.All)
  const { every } = ws.$example('echo')
  expect(await ws.echo({ every })).toEqual(every)
})

it('makes overloads of methods that share a name', async () => {
  const { ws } = await servedFrom(others.Rpc)
  const { result, exchange } = await ws.$invoke('size', { text: 'abc' })
  expect([result, await ws.size({ list: ['a', 'b'] })]).toEqual([3, -2])
  expect(expanded(exchange.request)).toMatch(/^<\{urn:calls\}size [^>]*><in-0 /)
})

it.each([
  ['Twice', /Twice.ts:4: the element \{.*\}R is declared twice/],
  ['Names', 'gives the name N to both A and B'],
  ['Unordered', 'allows no extension'],
  ['Loose', 'in the bare style a part is always present'],
  ['Part', 'neither an attribute nor repeated'],
  ['Bare', 'need the document style'],
  ['Bounded', 'an encoded array cannot state'],
])('refuses %s', (name, message) => {
  expect(() => generateWsdl(others[name])).toThrow(message)
})
