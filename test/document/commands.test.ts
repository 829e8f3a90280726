import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { generateTypes } from '../../src/entries/build.js'
import { boxWsdl } from '../support/contracts.js'
import { line, ORDERS, order, SIGNED, xsd } from '../support/orders.js'
import { castile, folderWith, httpServer, ROOT } from '../support/resources.js'
import { typeErrors } from '../support/type-errors.mjs'

const cwd = folderWith({
  'sales-orders.xsd': ORDERS,
  'bills.xsd': SIGNED,
  'good.xml': order(),
  'bad.xml': order({ lines: line('x', 0) }),
  'bill.xml': '<Bill xmlns="urn:test"><data><sum>1</sum></data></Bill>',
  'broken.xsd': xsd(`\n<element name="a" type="t:None"/>
    <element name="b"><complexType><sequence><element name="c" maxOccurs="many"/></sequence></complexType></element>`),
})
const run = (words) => castile(words.split(' '), { cwd })

it('check lists every finding of each document', async () => {
  const { status, stdout } = await run('check sales-orders.xsd --document good.xml --document bad.xml')
  expect(status).toBe(1)
  expect(stdout).toMatch(
    /^bad\.xml:4: document: line\[0\]\.sku: .*^bad\.xml:4: document: line\[0\]\.quantity: .*^2 findings/ms,
  )
  expect(await run('check sales-orders.xsd --schema bills.xsd --document bill.xml --unsigned')).toMatchObject({
    status: 0,
    stdout: 'No findings.\n',
  })
  expect((await run('check bills.xsd --request bill.xml')).stderr).toContain('has no requests or replies')
})

it("check lists a schema's own errors", async () => {
  expect((await run('check sales-orders.xsd')).status).toBe(0)
  expect(JSON.parse((await run('check broken.xsd --json')).stdout).findings).toMatchObject([
    { rule: 'unresolved', line: 2 },
    { rule: 'schema', line: 3 },
  ])
})

it('describe shows the roots', async () => {
  const { stdout } = await run('describe sales-orders.xsd')
  expect(stdout).toMatch(
    /In urn:test:\n {2}Order: \{ placed: dateTime, buyer: Party, line: Line\[\], card\?: Code.*\n +What a buyer sends\.\n {2}Count: long/,
  )
  expect(JSON.parse((await run('describe broken.xsd --json')).stdout)).toMatchObject({
    roots: [{ name: 'a' }, { name: 'b', problem: expect.stringContaining('maxOccurs') }],
    undefinedTypes: ['{urn:test}None'],
  })
})

it('pull saves a schema with its imports', async () => {
  const files = { '/main.xsd': xsd('<include schemaLocation="parts/orders.xsd"/>'), '/parts/orders.xsd': ORDERS }
  const url = await httpServer((request, response) => response.end(files[request.url]))
  const { schema } = JSON.parse((await run(`pull ${url}/main.xsd -o pulled --json`)).stdout)
  expect((await run(`check ${schema} --document good.xml`)).stdout).toBe('No findings.\n')
})

it('types gives read and write their types by root', async () => {
  expect((await run('types sales-orders.xsd --schema bills.xsd -o orders.mts')).status).toBe(0)
  expect((await run('types bills.xsd --name Bills --embed -o bills.mts')).status).toBe(0)
  const wrong = [
    `schema.write('Ordr', {})`,
    `schema.write('Count', true)`,
    `schema.write('Order', { ...order, line: [{ sku: 'ABC' }] })`,
    `schema.write('Order', { ...order, line: (async function* () {})() })`,
    `schema.read('', 'Order').total`,
    `schema.read('').line`,
    `schema.read('', 'Order.line').wrap`,
  ]
  writeFileSync(
    join(cwd, 'use.mts'),
    `import { raw } from 'castile'
    import { loadSchema } from 'castile/xml'
    import { type Bills, contract } from './bills.mjs'
    import type { SalesOrdersDocuments } from './orders.mjs'
    const schema = await loadSchema<SalesOrdersDocuments>(['a.xsd', 'b.xsd'])
    const order = schema.read('', 'Order')
    export const placed: Date = order.placed
    export const count: bigint = schema.read('', '{urn:test}Count')
    schema.write('Order', order)
    schema.write('Order', { ...schema.example('Order'), version: '1.0' })
    for await (const { quantity } of schema.stream('a.xml', 'Order.line')) quantity satisfies bigint
    for await (const tag of schema.stream('a.xml', 'Order.tags')) tag satisfies number
    const bills = await loadSchema<Bills>(contract)
    bills.write('Batch', { Bill: [{ data: { sum: 1 } }, raw('')] })
    bills.read('', 'Batch.Bill.data').sum satisfies string
    const untyped = await loadSchema('a.xsd')
    untyped.write('Any', untyped.read('', 'Any.thing'))
    ${wrong.map((one) => `// @ts-expect-error\n${one}`).join('\n')}`,
  )
  expect(typeErrors(['orders.mts', 'bills.mts', 'use.mts'].map((name) => join(cwd, name)))).toEqual([])
  expect(readFileSync(join(cwd, 'orders.mts'), 'utf8')).toContain('/** What a buyer sends. */')
})

it("the invoice sample's types are current, and it compiles", async () => {
  const inSample = (name) => join(ROOT, 'samples/invoice', name)
  const generated = (name) => readFileSync(inSample(`${name}.generated.ts`), 'utf8')
  expect(generated('invoice')).toBe(await generateTypes(inSample('invoice.xsd'), { name: 'Invoices' }))
  expect(generated('office')).toBe(await generateTypes(inSample('office.wsdl')))
  expect(typeErrors(['invoice.generated.ts', 'office.ts', '../send-invoice.ts'].map(inSample))).toEqual([])
})

it("types a WSDL's documents when asked to", async () => {
  expect(await generateTypes(boxWsdl(''), { documents: true })).toMatch(
    /interface Documents \{\n {2}box: \{ read: Box;/,
  )
  await expect(generateTypes([ORDERS, SIGNED], { embed: true })).rejects.toThrow('embed takes one')
})
