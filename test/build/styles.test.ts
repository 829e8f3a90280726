import { afterAll, describe, expect, test } from 'vitest'
import { definitionsIn } from '../../src/build/definitions.js'
import { extractServices, generateWsdl } from '../../src/build/index.js'
import { createClient } from '../../src/index.js'
import { publish } from '../../src/server/index.js'

const [{ service }] = await definitionsIn(['test/build/fixtures/Zoo.ts'])
const [zoo] = extractServices('test/build/fixtures/Zoo.ts')

const VARIANTS = [{ style: 'document' }, { style: 'rpc' }, { style: 'rpc-encoded' }].flatMap((options) => [
  { ...options, soapVersion: '1.1', port: undefined },
  { ...options, soapVersion: '1.2', port: undefined },
  { ...options, soapVersion: 'both', port: 'ZooPort12' },
])

describe.each(VARIANTS)('$style $compat over SOAP $soapVersion', async ({ port, ...options }) => {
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
    expect(await ws.dog()).toEqual({ name: 'Rex', tricks: 2 })
  })

  test('each declared fault arrives with its type and detail', async () => {
    await expect(ws.order('A1')).rejects.toMatchObject({ type: 'OutOfStock', detail: { sku: 'A1', others: [1] } })
    await expect(ws.order('')).rejects.toMatchObject({ type: 'Closed', message: 'closed' })
  })
})
