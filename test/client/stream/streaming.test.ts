import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { boxWsdl, ENCODING, envelope, part, replying, wsdl } from '../../support/contracts.js'

const contract = boxWsdl(
  '<sequence><element name="v" type="string" minOccurs="0" maxOccurs="unbounded"/><element name="in" minOccurs="0"><complexType><sequence><element name="list" type="t:ArrayOfInt"/></sequence></complexType></element></sequence>',
  '<complexType name="ArrayOfInt"><sequence><element name="int" type="int" maxOccurs="3"/></sequence></complexType>',
)
const reply = (inner) => envelope(`<box xmlns="urn:test">${inner}</box>`)
async function* from(items) {
  yield* items
}
async function all(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}
async function served(echo, options = {}) {
  const server = await (await publish({ wsdl: contract, handlers: { echo } })).listen({ port: 0 })
  onTestFinished(() => server.close())
  return createClient(contract, { endpoint: `${server.url}/Test`, ...options })
}
const streamed = async (options, path = 'v') =>
  all((await createClient(contract)).$stream('echo', {}, { path, ...options }))

test('items pass as streams in both directions', async () => {
  const ws = await served((args) => ({ v: from(args.v), in: { list: from(args.in.list) } }))
  const v = Array.from({ length: 5000 }, (_, index) => `é<${index}`)
  expect(await all(ws.$stream('echo', { v: from(v), in: { list: [1] } }, { path: 'v' }))).toEqual(v)
  expect(await all(ws.$stream('echo', { in: { list: from([1, 2]) } }, { path: 'in.list' }))).toEqual([1, 2])
})

test('a slow item is not held back, and leaving ends the generator', async () => {
  let [resume, end] = []
  const [resumed, ended] = [new Promise((done) => (resume = done)), new Promise((done) => (end = done))]
  async function* endless() {
    try {
      yield 'first'
      await resumed
      for (;;) yield 'more'
    } finally {
      end('ended')
    }
  }
  const items = (await served(() => ({ v: endless() }))).$stream('echo', {}, { path: 'v' })
  expect((await items.next()).value).toBe('first')
  await items.return()
  resume()
  expect(await ended).toBe('ended')
})

test('an error midway throws at the caller', async () => {
  const ws = await served(() => ({ v: from([...Array(5000).fill('fine'), {}]) }))
  await expect(all(ws.$stream('echo', {}, { path: 'v' }))).rejects.toThrow(/truncated/)
})

test.each([
  [[1, 'x'], /^in\.list\[1\]: expected/],
  [[], /at least 1/],
  [[1, 2, 3, 4], /at most 3/],
])('a stream of %j is refused', async (items, problem) => {
  await expect((await createClient(contract)).$request('echo', { in: { list: from(items) } })).rejects.toThrow(problem)
})

test('a reply may be cut at any byte, or compressed', async () => {
  const xml = reply(`<v a="/>">é</v>\n<!-- <v> --><v><![CDATA[</v>]]></v><v/><in><list><int>1</int></list></in>`)
  const bytes = from([...Buffer.from(xml)].map((byte) => Buffer.from([byte])))
  expect(await streamed(replying(bytes))).toEqual(['é', '</v>', ''])
  expect(await streamed({ ...replying(gzipSync(xml), 200, { 'content-encoding': 'gzip' }) }, 'in.list')).toEqual([1])
})

test.each([
  [replying(reply('<v>a</v><v>b</v>').slice(0, -20)), /not SOAP/],
  [replying('<html><body>Hello</body></html>'), /HTML page/],
  [replying(envelope('<s:Fault><faultcode>s:Server</faultcode><faultstring>No</faultstring></s:Fault>'), 500), /^No/],
  [replying('', 200, { 'content-type': 'multipart/related' }), /streaming cannot work/],
  [{ ...replying(reply(`<v>${'a'.repeat(2000)}</v>`)), limits: { replyBytes: 1000 } }, /one item.*replyBytes/],
  [{ path: 'in' }, /no array.*v, in\.list/],
])('bad reply %# throws', (options, problem) => expect(streamed(options)).rejects.toThrow(problem))

const ints = part('a', 't:Ints')
const encoded = wsdl({
  schema: `<import namespace="${ENCODING}"/><complexType name="Ints"><complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="xsd:int[]"/></restriction></complexContent></complexType>`,
  style: 'rpc',
  use: 'encoded',
  operations: { f: { input: ints, output: ints } },
})

test('a nil that the schema forbids is refused under strict', async () => {
  const nil = replying(reply('<v>a</v><v xsi:nil="true"/>'))
  expect(await streamed(nil)).toEqual(['a', null])
  await expect(streamed({ ...nil, strict: true })).rejects.toThrow(/^v\[1\]: /)
})

test.each(['<a><i enc:position="[2]">1</i></a>', '<a enc:offset="[2]"><i>1</i></a>'])(
  'the sparse array %s is refused',
  async (array) => {
    const sparse = replying(envelope(`<t:fResponse>${array}</t:fResponse>`))
    await expect(all((await createClient(encoded)).$stream('f', { a: [] }, sparse))).rejects.toThrow('sparse array')
  },
)

test('an encoded array streams without a size, but not with references', async () => {
  const ws = await createClient(encoded)
  const { body } = await ws.$request('f', { a: from([1, 2]) })
  expect(String(body)).toMatch(/arrayType="\w+:int\[\]"/)
  expect(await all(ws.$stream('f', { a: [] }, replying(body)))).toEqual([1, 2])
  const referring = replying(envelope('<t:fResponse><a href="#x"/></t:fResponse><multiRef id="x"/>'))
  await expect(all(ws.$stream('f', { a: [] }, referring))).rejects.toThrow(/multiRef.*streaming cannot work/)
})

test('a reply that stalls times out', async () => {
  async function* stalled() {
    yield Buffer.from(reply('<v>a</v>').split('</box>')[0])
    await new Promise(() => undefined)
  }
  const ws = await createClient(contract, { ...replying(stalled()), timeout: 500 })
  const items = ws.$stream('echo', {}, { path: 'v' })
  expect((await items.next()).value).toBe('a')
  await expect(items.next()).rejects.toThrow(/timed out/)
})
