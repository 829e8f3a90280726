import { beforeAll, expect, it } from 'vitest'
import { judgeFor } from '../../scripts/json-schemas.mjs'
import { sender } from '../support/http.js'
import { CLI, startProgram } from '../support/resources.js'
import { startAxis } from './servers/axis.js'

let send
let document
beforeAll(async () => {
  const wsdl = await startAxis({ style: 'rpc-encoded', dotNetSoapEncFix: false })
  expect(await (await fetch(wsdl)).text()).toMatch(/Apache Axis.*style="rpc".*use="encoded"/s)
  send = sender((await startProgram(process.execPath, [CLI, 'gateway', wsdl, '--port', '0'])).url)
  document = (await send('GET /openapi.json')).json
}, 180_000)

/** Calls through the gateway, and holds the answer to the schema that the gateway gives for it. */
async function call(operation, args) {
  const { status, headers, json } = await send(`POST /${operation}`, args)
  const { schema } =
    document.paths[`/${operation}`].post.responses[status].content[headers['content-type'].split(';')[0]]
  expect(judgeFor(document)(schema, json)).toBeUndefined()
  return json
}

const ada = { name: 'Zoë <& 😀', address: { street: '1 Quay', city: 'Hull' }, tags: ['one'] }

it.each([
  ['echoPeople', [ada]],
  ['echoInts', []],
  ['echoNullable', { text: null, count: null }],
  ['echoAnimal', { $type: 'Dog', name: 'Rex', tricks: 3 }],
  ['echoCounts', { a: 1, b: 'two' }],
  ['echoColour', 'green'],
  ['echoBinary', 'AP8Q'],
  ['echoDateTime', '2001-09-09T01:46:40.123Z'],
])('%s gives back what Axis was sent', async (operation, value) => {
  expect(await call(operation, { value })).toEqual(value)
})

it('loses no digit on the way to Axis or back', async () => {
  expect(await call('echoLong', '{"value":9223372036854775807}')).toBe('9223372036854775807')
  expect(await call('echoDecimal', '{"value":12345678901234567890.123456789010}')).toBe(
    '12345678901234567890.123456789010',
  )
  expect(await call('literals')).toMatchObject({ big: '9223372036854775807', price: '1234.56' })
})

it("keeps the detail of Axis's declared fault", async () => {
  const problem = await call('reserve', { sku: 'A-1' })
  expect(problem).toMatchObject({ status: 502, fault: { code: expect.stringMatching(/^Server/), type: 'OutOfStock' } })
  expect(problem.fault.detail).toEqual({ sku: 'A-1', left: 3 })
})

it("passes an undeclared exception on, without Axis's host name", async () => {
  const problem = await call('echoHeader')
  expect(problem).toMatchObject({ status: 502, detail: expect.stringContaining('NullPointerException') })
  expect(JSON.stringify(problem)).not.toContain('hostname')
})

it('refuses a wrong value itself', async () => {
  expect(await call('echoPeople', { value: [{ ...ada, tags: 'one' }] })).toMatchObject({
    status: 400,
    path: 'value[0].tags',
  })
})
