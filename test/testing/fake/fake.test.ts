import { AssertionError } from 'node:assert'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { SoapFault, TransportError } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { fake } from '../../../src/testing/fake/fake.js'
import { atEnd, folderWith, ROOT } from '../../support/resources.js'

const wsdl = readFileSync(join(ROOT, 'samples/stock/stock.wsdl'), 'utf8')
const level = (count) => ({ count, bins: [] })
const answering = (getLevel, options = {}) => fake(wsdl, { answers: { getLevel }, ...options })

it('plays each kind of answer in turn, and starts again after a reset', async () => {
  const steps = [{ count: 1 }, ({ sku }) => level(sku.length), new SoapFault('No'), new Error('reset')]
  const { client, reset, calls } = await answering(fake.sequence(...steps, fake.delay(1, level(5))))
  expect(await client.getLevel('a')).toEqual(level(1n))
  expect(await client.getLevel('abc')).toEqual(level(3n))
  await expect(client.getLevel('a')).rejects.toBeInstanceOf(SoapFault)
  await expect(client.getLevel('a')).rejects.toBeInstanceOf(TransportError)
  expect(await client.getLevel('a')).toEqual(level(5n))
  await expect(client.getLevel('a')).rejects.toThrow('nothing answers getLevel({"sku":"a"})')
  reset()
  expect(calls).toEqual([])
  expect(await client.getLevel('a')).toEqual(level(1n))
})

it('names the path at which an answer breaks the contract, and remembers it', async () => {
  const { client, verify } = await answering({ count: 'many' })
  verify()
  await expect(client.getLevel('a')).rejects.toBeInstanceOf(AssertionError)
  expect(verify).toThrow(/getLevel failed: .*count: /)
})

it('lets the timeout cut a delay short', async () => {
  const { client, verify } = await answering(fake.delay(60_000, level(1)), { timeout: 50 })
  await expect(client.getLevel('a')).rejects.toBeInstanceOf(TransportError)
  verify()
})

it('gives examples, and asserts on calls', async () => {
  const stock = await fake(wsdl, { unanswered: 'example' })
  expect((await stock.client.getLevel('a')).count).toBeTypeOf('bigint')
  stock.assertSent('getLevel', { sku: 'a' })
  stock.assertNotSent('getLevel', { sku: 'b' })
  expect(() => stock.assertSent('getLevel', { sku: 'b' })).toThrow(/at least 1, got 0.*"a"/s)
  expect(() => stock.assertNotSent('getLevel')).toThrow('expected 0, got 1')
  expect(() => stock.assertSentTimes('getLevel', 2)).toThrow('expected 2, got 1')
  expect(() => stock.assertNotSent('getLevl')).toThrow('getLevel')
})

it('records without secrets, and replays by operation and arguments', async () => {
  const secretive = wsdl.replace('name="sku"', 'name="password"').replace('name="bins"', 'name="token"')
  const text = secretive.replace('<part name="password"', '<part name="sku" type="xsd:string"/>$&')
  let count = 0
  const app = await publish({ wsdl: text, handlers: { getLevel: () => ({ count: ++count, token: ['hush-reply'] }) } })
  const { url, close } = await app.listen({ port: 0, host: '127.0.0.1' })
  atEnd(close)
  const file = join(folderWith(), 'stock.json')
  const live = await fake(text, { record: file, endpoint: `${url}/Stock` })
  for (const sku of ['a', 'b', 'a'])
    expect((await live.client.getLevel(sku, 'hush-sent')).token).toEqual(['hush-reply'])
  expect(readFileSync(file, 'utf8')).not.toContain('hush')
  const { client } = await fake(text, { replay: file, endpoint: `${url}/Stock` })
  const counts = []
  for (const sku of ['b', 'a', 'a', 'a']) counts.push((await client.getLevel(sku, 'other')).count)
  expect(counts).toEqual([2n, 1n, 3n, 3n])
  await expect(client.getLevel('c', 'other')).rejects.toThrow('nothing answers')
  expect(count).toBe(3)
})

it('refuses mistaken options and recordings', async () => {
  await expect(fake(wsdl, { answers: { getLevl: 1 } })).rejects.toThrow('getLevel')
  await expect(fake(wsdl, { unanswered: 'skip' })).rejects.toThrow('unanswered must be')
  const replay = join(folderWith({ 'new.json': '{"format":2}' }), 'new.json')
  await expect(fake(wsdl, { replay })).rejects.toThrow(/new.json.*format is 2/)
  const quoted = join(folderWith({ 'a.json': '{"format":"1"}' }), 'a.json')
  await expect(fake(wsdl, { replay: quoted })).rejects.toThrow('format is "1"')
})

it('refuses an assertion that could never fail', async () => {
  const { client, assertNotSent, assertSentTimes } = await answering(level(1))
  await client.getLevel('a')
  expect(() => assertNotSent('getLevel', { skus: 'a' })).toThrow('no parameter skus; did you mean sku?')
  expect(() => assertNotSent('getLevel', 'a')).toThrow('by name')
  expect(() => assertSentTimes('getLevel')).toThrow('a count')
})
