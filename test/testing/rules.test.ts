import { join } from 'node:path'
import { describe, expect, it, vi } from 'vitest'
import { SoapFault } from '../../src/entries/castile.js'
import { fake, mock } from '../../src/entries/testing.js'
import { folderWith, memoryLogger } from '../support/resources.js'
import { commanded, PARTNER, served, sumReply } from './partner.js'

const folder = folderWith({
  'broken.xml': '<e:Envelope',
  'latin.xml': Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><!--ü-->${sumReply(9)}`, 'latin1'),
})
const rules = (...$rules) => ({ $rules })

const ANSWERS = {
  add: rules(
    { when: { a: 1 }, result: 100 },
    { when: { a: 2 }, times: 2, status: 503, headers: { 'Retry-After': '7' } },
    { when: { a: 3 }, file: join(folder, 'broken.xml') },
    { when: { a: 4 }, reset: true },
    { when: { a: 5 }, delay: 60_000, result: 0 },
    { when: { a: 6 }, fault: { code: 'Client', message: 'No six', type: 'Trouble', detail: { count: 6 } } },
    { when: { a: 7 }, status: 200, fault: { message: 'Fine' } },
    { when: { a: 8 }, result: 8, soapHeaders: { quota: 3 }, headers: { 'x-mark': 'm' } },
    { when: { a: 9 }, file: join(folder, 'latin.xml') },
    { when: { a: 10 }, times: 1, delay: 30, result: 10 },
    { result: 7 },
  ),
  find: rules({ when: { name: 'a' }, result: { sku: 'A' } }, { when: { id: 1 }, result: true }),
  scan: { $fault: { message: 'No scanner' } },
  notify: rules({ when: { text: 'down' }, status: 500 }, { result: null }),
}

describe.each([
  ['fake', async (answers) => (await fake(PARTNER, { answers })).client],
  ['mock', async (answers) => (await served({ answers })).ws],
  [
    'a file',
    async (answers) =>
      (await commanded(folderWith({ 'a.wsdl': PARTNER, 'a.json': JSON.stringify(answers) }), '--answers', 'a.json')).ws,
  ],
])('the rules of %s', async (_, clientWith) => {
  let started
  const client = () => (started ??= clientWith(ANSWERS))
  const add = async (a, options = {}) => (await client()).$invoke('add', { a, b: 0 }, options)
  const failure = (a, options) => add(a, options).then(expect.unreachable, (error) => error)

  it('answer with the first that fits', async () => {
    expect([(await add(1)).result, (await add(99)).result]).toEqual([100, 7])
  })

  it('give a bare status until they are used up', async () => {
    for (const error of [await failure(2), await failure(2)]) {
      expect(error).toMatchObject({ name: 'TransportError', status: 503 })
      expect(error.exchange.response.headers['retry-after']).toBe('7')
      expect(error.exchange.response.body).toHaveLength(0)
    }
    expect((await add(2)).result).toBe(7)
  })

  it('send a file as it is, in its own charset', async () => {
    const { exchange } = await failure(3)
    expect([exchange.response.status, String(exchange.response.body)]).toEqual([200, '<e:Envelope'])
    expect(await add(9)).toMatchObject({ result: 9, warnings: [] })
  })

  it('reset the connection', async () => {
    expect(await failure(4)).toMatchObject({ name: 'TransportError', code: 'reset', status: undefined })
  })

  it('wait', async () => expect(await failure(5, { timeout: 100 })).toMatchObject({ code: 'timeout' }))

  it('give their last use to only one of two calls that overlap', async () => {
    expect((await Promise.all([add(10), add(10)])).map(({ result }) => result).sort()).toEqual([10, 7])
  })

  it('give faults, with a typed detail or another status', async () => {
    expect(await failure(6)).toMatchObject({ code: 'Client', message: 'No six', detail: { count: 6n }, status: 500 })
    expect(await failure(7)).toMatchObject({ name: 'SoapFault', status: 200 })
    await expect((await client()).scan(1)).rejects.toMatchObject({ name: 'SoapFault', message: 'No scanner' })
  })

  it('set headers', async () => {
    const { soapHeaders, exchange } = await add(8)
    expect([soapHeaders.quota, exchange.response.headers['x-mark']]).toEqual([3, 'm'])
  })

  it('tell overloads apart, and answer one-way calls', async () => {
    const ws = await client()
    expect([await ws.find({ id: 1 }), await ws.find({ name: 'a' })]).toEqual([true, { sku: 'A' }])
    expect(await ws.notify('up')).toBeUndefined()
    await expect(ws.notify('down')).rejects.toMatchObject({ status: 500 })
  })
})

const ORDER = {
  price: '19.90',
  at: new Date('2026-01-01T00:00:00Z'),
  note: '007',
  rush: true,
  line: [{ sku: 'A', count: 2 }, { sku: 'A' }, { $type: 'Gift', sku: 'B', card: 'Hi' }],
}

it.each([
  [{}, true],
  [{ price: 19.9, rush: true }, true],
  [{ price: '19.91' }, false],
  [{ at: '2026-01-01T01:00:00+01:00' }, true],
  [{ at: new Date(0) }, false],
  [{ note: '7' }, false],
  [{ password: null }, true],
  [{ note: null }, false],
  [{ line: [{ sku: 'B' }, { count: 2 }] }, true],
  [{ line: [{ sku: 'A' }, { count: 2n }] }, true],
  [{ line: [{ sku: 'B' }, { sku: 'B' }] }, false],
  [{ line: [{ sku: 'B', count: 2 }] }, false],
  [{ line: [{ $type: 'Gift', card: 'Hi' }] }, true],
  [{ note: expect.stringMatching(/^0/) }, true],
  [{ note: expect.stringMatching(/^7/) }, false],
])('when %o fits: %s', async (order, fits) => {
  const place = rules({ when: { order }, result: { sku: 'fits' } }, { result: {} })
  const { client } = await fake(PARTNER, { answers: { place } })
  expect((await client.place({ order: ORDER })).sku === 'fits').toBe(fits)
})

it.each([
  [{ wen: {} }, 'add.$rules[0].wen: there is no such key; did you mean when?'],
  [{ when: { c: 1 } }, '$rules[0].when.c: is not in the contract'],
  [{ when: { a: 'one' } }, '$rules[0].when.a: expected'],
  [{ when: [] }, 'when: this must be an object'],
  [{ result: 'many' }, '$rules[0].result: expected'],
  [{ result: 1, reset: true }, 'only one of'],
  [{ reset: true, status: 500 }, 'no status or headers'],
  [{ status: 503, soapHeaders: {} }, 'no soapHeaders'],
  [{ times: 0 }, 'times: this must be at least 1'],
  [{ delay: '5' }, 'delay: this must be a number'],
  [{ delay: 2 ** 31 }, 'delay: this must be at most'],
  [{ status: 99 }, 'status: this must be at least 200'],
  [{ headers: { a: 'b\r\nc: d' } }, 'HTTP cannot carry'],
  [{ headers: { 'a b': 'c' } }, 'HTTP does not allow'],
  [{ headers: { 'Content-Length': '1' } }, 'to the server'],
  [{ soapHeaders: { quota: 'x' } }, 'soapHeaders.quota: expected'],
  [{ file: join(folder, 'absent.xml') }, 'file: cannot read the file'],
  [{ fault: {} }, 'fault.message: this is missing'],
  [{ fault: { message: '', type: 'Troble' } }, 'did you mean Trouble?'],
  [{ fault: { message: '', type: 'Trouble', detail: { cont: 1 } } }, 'fault.detail'],
])('the rule %j is refused at the start', async (rule, message) => {
  await expect(mock(PARTNER, { answers: { add: rules(rule) } })).rejects.toThrow(message)
  await expect(fake(PARTNER, { answers: { add: fake.sequence(rules(rule)) } })).rejects.toThrow(
    message.replace('add.', 'add[0].'),
  )
})

it('refuses rules that are no list or have company, and a result for an operation without one', async () => {
  const start = (answers) => mock(PARTNER, { answers })
  await expect(start({ add: { $rules: {} } })).rejects.toThrow('a list of rules')
  await expect(start({ add: { $rules: [], result: 1 } })).rejects.toThrow('add.result: there is no such key')
  await expect(start({ notify: rules({ result: 1 }) })).rejects.toThrow('notify has no result')
  await expect(start({ place: rules({ when: { order: { line: {} } } }) })).rejects.toThrow('line: expected an array')
  await expect(start({ find: rules({ when: { name: 'a' }, result: true }) })).rejects.toThrow('[0].result: expected')
  await expect(start({ ad: 1 })).rejects.toThrow('did you mean add?')
})

it('only warns of a wrong answer outside rules', async () => {
  const logger = memoryLogger()
  await mock(PARTNER, { answers: { add: 'many', place: { sku: 'A' } } }, { logger })
  expect(logger.lines).toMatchObject([{ level: 'warn', problem: expect.stringMatching(/^add: expected/) }])
})

it('leaves a call to what comes next if no rule answers it', async () => {
  const add = rules({ when: { a: 1 }, delay: 1 })
  const { ws, journal } = await served({ answers: { add } })
  expect(await ws.add(1, 1)).toBe(await ws.add(2, 2))
  expect((await journal()).map(({ answeredBy, rule }) => [answeredBy, rule])).toEqual([
    ['example', 0],
    ['example', undefined],
  ])
  await expect((await fake(PARTNER, { answers: { add } })).client.add(2, 2)).rejects.toThrow('nothing answers')
})

it('gives a mock every answer of a fake, after its handlers', async () => {
  const add = fake.sequence(({ a, b }) => a + b, new SoapFault('No'), new Error('down'), fake.delay(1, 4))
  const { ws } = await served({ answers: { add, scan: Buffer.from('a') }, handlers: { scan: () => Buffer.from('b') } })
  expect(await ws.add(1, 2)).toBe(3)
  await expect(ws.add(1, 2)).rejects.toMatchObject({ name: 'SoapFault' })
  await expect(ws.add(1, 2)).rejects.toMatchObject({ code: 'reset' })
  expect([await ws.add(1, 2), String(await ws.scan(1))]).toEqual([4, 'b'])
})

it("starts a fake's counts again after a reset", async () => {
  const { client, reset } = await fake(PARTNER, { answers: { add: rules({ times: 1, result: 1 }, { result: 2 }) } })
  expect([await client.add(0, 0), await client.add(0, 0)]).toEqual([1, 2])
  reset()
  expect(await client.add(0, 0)).toBe(1)
})

it.each([fake.delay(30_000, 1), rules({ delay: 30_000, result: 1 })])('obeys fake timers in %j', async (add) => {
  const { client } = await fake(PARTNER, { answers: { add } })
  vi.useFakeTimers()
  try {
    let result
    client.add(0, 0).then((sum) => {
      result = sum
    })
    await vi.advanceTimersByTimeAsync(29_999)
    expect(result).toBeUndefined()
    await vi.advanceTimersByTimeAsync(1)
    expect([result, vi.getTimerCount()]).toEqual([1, 0])
  } finally {
    vi.useRealTimers()
  }
})

it("takes the test runner's matchers in assertions", async () => {
  const { client, assertSent, assertNotSent, assertSentTimes } = await fake(PARTNER, { unanswered: 'example' })
  await client.place({ order: { note: 'abc', at: new Date(), line: [{ sku: 'A', count: 2 }] } })
  assertSent('place', { order: expect.objectContaining({ note: 'abc' }) })
  assertSent('place', { order: { note: 'abc', at: expect.any(Date), line: [{ sku: expect.any(String), count: 2 }] } })
  assertSentTimes('place', 1, expect.objectContaining({ order: expect.anything() }))
  assertNotSent('place', expect.objectContaining({ other: 1 }))
  assertNotSent('place', { order: { note: expect.any(String) } })
  expect(() => assertNotSent('place', { order: expect.anything() })).toThrow('expected 0, got 1')
  expect(() => assertSent('place', { order: expect.objectContaining({ note: expect.stringMatching(/z/) }) })).toThrow(
    '{"<ObjectContaining>":{"note":{"<StringMatching>":"/z/"}}}',
  )
})
