import { afterAll, describe, expect, test } from 'vitest'
import { definitionsIn } from '../../../src/build/definitions.js'
import { extractServices, generateWsdl } from '../../../src/build/index.js'
import { createClient } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'

const [{ service }] = await definitionsIn(['test/build/fixtures/Zoo.ts'])
const [zoo] = extractServices('test/build/fixtures/Zoo.ts')

const VARIANTS = [
  { style: 'document' },
  { style: 'rpc' },
  { style: 'rpc-encoded' },
  { compat: 'axis' },
  { compat: 'axis', style: 'document' },
].flatMap((options) => [
  { ...options, soapVersion: '1.1', port: undefined },
  { ...options, soapVersion: '1.2', port: undefined },
  { ...options, soapVersion: 'both', port: 'ZooPort12' },
])

describe.each(VARIANTS)('%j', async ({ port, ...options }) => {
  const app = await publish({ wsdl: generateWsdl({ ...zoo, portName: 'ZooPort', ...options }), service })
  const { url, close } = await app.listen({ port: 0 })
  afterAll(close)
  const ws = await createClient(`${url}/Zoo?wsdl`, { port })

  test('every kind of type comes back as it was sent', async () => {
    const all = {
      count: 3,
      size: 'large',
      grid: [[1, 2], [], [3]],
      notes: ['a', null],
      stock: { a: 1, 'b c': 2 },
      sizes: [{ a: 'small' }],
      keepers: { x: { name: 'Ann', boss: { name: 'Bo' } } },
      struct: { text: 'a<b', n: 1.5, none: null, inner: { list: [true, 'x'] } },
      query: {
        columnList: ['id', 'name'],
        data: [
          [1, 'a'],
          [2, null],
        ],
      },
      shapes: [
        { kind: 'circle', radius: 2 },
        { kind: 'group', parts: [{ kind: 'circle', radius: 1 }] },
      ],
      outcome: { ok: false, reason: 'no' },
      page: { items: [{ name: 'Ann' }], next: null },
    }
    expect(await ws.echo(all)).toEqual(all)
  })

  test('an instance of a derived class keeps its own members', async () => {
    expect(await ws.animals()).toEqual([{ name: 'Tom' }, { $type: 'Dog', name: 'Rex', tricks: 2 }])
    expect(await ws.pet()).toEqual({ name: 'Rex', tricks: 2 })
  })

  test('each declared fault arrives with its type and detail', async () => {
    await expect(ws.order('A1')).rejects.toMatchObject({ type: 'OutOfStock', detail: { sku: 'A1', others: [1] } })
    await expect(ws.order('')).rejects.toMatchObject({ type: 'Closed', message: 'closed' })
  })
})

describe("in Axis's shapes", async () => {
  const wsdl = generateWsdl({ ...zoo, compat: 'axis' })
  const app = await publish({ wsdl, service })
  const { url, close } = await app.listen({ port: 0 })
  afterAll(close)
  // A foreign stack sees none of our annotations.
  const shown = wsdl.replace(/ castile:\w+="[^"]*"/g, '')
  const ws = await createClient(shown, { endpoint: `${url}/Zoo` })

  test.each([
    '<wsdl:binding name="Zoo.cfcSoapBinding"',
    '<wsdl:part name="animalsReturn" type="tns:ArrayOfAnimal"',
    '<wsdl:part name="fault" type="tns1:CFCInvocationException"',
    '<xsd:element name="stock" type="apachesoap:Map" nillable="true"',
    '<xsd:element name="data" type="tns:ArrayOfArrayOf_xsd_anyType" nillable="true"',
    'wsdl:arrayType="xsd:anyType[][]"',
  ])('the contract holds %s', (text) => expect(shown).toContain(text))

  test('the wire names only types that ColdFusion has', async () => {
    const { result, exchange } = await ws.$invoke('count', { sizes: [{ a: 'small' }], grid: [[1]] })
    expect(result).toEqual({ a: [[1]] })
    expect(exchange.toText()).toMatch(/<countReturn xsi:type="\w+:Map">.*arrayType="xsd:int\[\]\[1\]"/)
  })

  test('a nil item counts as absent', async () => {
    expect(await ws.count([{ a: 'small' }], [[1, null], null])).toEqual({ a: [[1]] })
  })

  test.each([
    [null, []],
    [[{ a: null }], []],
    [[{ a: 'huge' }], []],
  ])('the method never gets %j, %j', async (sizes, grid) => {
    await expect(ws.count(sizes, grid)).rejects.toMatchObject({ code: 'Client', type: 'CFCInvocationException' })
  })
})

test.each(['document', 'rpc', 'rpc-encoded'])('a %s WSDL names SOAP 1.2 only if it offers it', (style) => {
  const mentions = (soapVersion) => generateWsdl({ ...zoo, style, soapVersion }).split('/wsdl/soap12/').length - 1
  expect(['1.1', '1.2', 'both'].map(mentions)).toEqual([0, 1, 1])
})
