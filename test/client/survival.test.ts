import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { PassThrough } from 'node:stream'
import { describe, expect, it, vi } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { replying } from '../support/contracts.js'
import { DEPOT_WSDL, depot, gate, order, PATIENTLY } from '../support/depot.js'
import { unusedPort } from '../support/echo.js'
import { httpServer } from '../support/resources.js'

const client = (endpoint, options = {}) => createClient(DEPOT_WSDL, { endpoint, ...options })
const nowhere = `http://127.0.0.1:${await unusedPort()}`
const drain = async (items) => {
  for await (const _ of items);
}

/** A stream that has begun, and never ends by itself. */
function open() {
  const stream = new PassThrough()
  stream.write('abc')
  return stream
}

describe('a stream among the arguments is closed', () => {
  it.each([
    ['an earlier value is refused', (ws, data) => ws.echo({ size: 1.5, data })],
    ['its name is misspelt', (ws, dtaa) => ws.echo({ dtaa })],
    ['the operation is unknown', (ws, data) => ws.ecko({ data })],
    ['there are too many arguments', (ws, data) => ws.echo(1, '', data, [], [], 6)],
    ['an option is wrong', (ws, data) => ws.$invoke('echo', { data }, { timeot: 1 })],
    ['the endpoint is wrong', (ws, data) => ws.$invoke('echo', { data }, { endpoint: 'nowhere' })],
    ['the call is aborted already', (ws, data) => ws.$invoke('echo', { data }, { signal: AbortSignal.abort() })],
    ['the connection is refused', (ws, data) => ws.echo({ data })],
    ['it is an attachment', (ws, data) => ws.$invoke('echo', { docs: [{ data }] }, { mtom: true })],
    [
      'an earlier stream fails',
      (ws, data) => ws.$request('echo', { data: createReadStream('/no/such'), docs: [{ data }] }),
    ],
    [
      'it is read whole, and time runs out',
      (ws, data) => ws.$invoke('echo', { data }, { ...replying(''), timeout: 20 }),
    ],
    [
      'soapHeaders fails',
      (ws, data) => ws.$invoke('echo', { data }, { soapHeaders: () => Promise.reject(new Error()) }),
    ],
    ['the path of $stream is wrong', (ws, data) => drain(ws.$stream('echo', { data }, { path: 'no' }))],
    ['$stream fails', (ws, data) => drain(ws.$stream('echo', { data }, { path: 'rows' }))],
  ])('if %s', async (_, call) => {
    const stream = open()
    await expect(call(await client(nowhere), stream)).rejects.toThrow()
    await expect.poll(() => stream.destroyed, PATIENTLY).toBe(true)
  })

  it.each([
    ['resets the connection', (request) => request.once('data', () => request.socket.resetAndDestroy())],
    ['refuses it early', (_, response) => response.writeHead(413).end()],
  ])('if the service %s', async (_, handler) => {
    const data = open()
    await expect((await client(await httpServer(handler))).echo({ data })).rejects.toThrow()
    expect(data.destroyed).toBe(true)
  })

  it('if an interceptor answers by itself, and its early error harms nobody', async () => {
    const [data, missing] = [open(), createReadStream('/no/such')]
    const interceptors = [() => new Promise((closed) => missing.on('close', closed))]
    await (await client(nowhere, { interceptors })).echo({ data, docs: [{ data: missing }] })
    expect(data.destroyed).toBe(true)
  })

  it('and cannot be sent again as if it were empty', async () => {
    const rows = (async function* () {})()
    const ws = await client(nowhere)
    await expect(ws.echo({ size: 1.5, rows })).rejects.toThrow('size')
    await expect(ws.echo({ rows })).rejects.toThrow('cannot be sent again')
  })

  it('without ending the request as if it were complete', async () => {
    const [resumed, ended] = [gate(), gate()]
    let received = ''
    const url = await httpServer((request, response) => {
      request.on('data', (chunk) => (received += chunk)).socket.on('close', ended.open)
      response.writeHead(500, { 'content-length': 0 }).flushHeaders()
    })
    async function* rows() {
      yield 'first'
      await resumed.opened
      yield 'second'
      yield 'third'
    }
    await expect((await client(url)).echo({ rows: rows() })).rejects.toThrow()
    resumed.open()
    await ended.opened
    expect(received).not.toMatch(/<\/\w+:Envelope>/)
  })
})

it('sends the rest of a stream after an early success', async () => {
  const received = gate()
  const url = await httpServer((request, response) => {
    response.setHeader('content-length', order().length).write(order())
    received.open(request.toArray().then(Buffer.concat))
  })
  const data = open()
  await (await client(url)).echo({ data })
  data.end('def')
  expect(String(await received.opened)).toContain(btoa('abcdef'))
})

it("leaves a server's request open for its answer", async () => {
  const ws = await client(nowhere)
  const url = await httpServer((data, response) => ws.echo({ size: 1.5, data }).catch(() => response.end('sorry')))
  expect(await (await fetch(url, { method: 'POST', body: 'abc' })).text()).toBe('sorry')
})

it('fails at once if a stream throws something that is no error', async () => {
  const rows = { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(null) }) }
  const ws = await client(await httpServer((request) => request.resume()))
  await expect(ws.echo({ rows })).rejects.toThrow(': null')
})

it("cancels the body from a user's transport if it is not read to its end", async () => {
  const cancel = vi.fn()
  const body = new ReadableStream({ pull: (controller) => controller.enqueue(Buffer.alloc(100)), cancel })
  await expect((await client(nowhere, { ...replying(body), limits: { replyBytes: 9000 } })).echo({})).rejects.toThrow(
    'limit',
  )
  await expect.poll(() => cancel.mock.calls.length, PATIENTLY).toBe(1)
})

it.each([
  ['throws', () => JSON.parse('{')],
  ['rejects', () => Promise.reject(null)],
])('gives the outcome of a call whose onExchange %s, and warns', async (_, onExchange) => {
  const { url } = await depot(() => ({ text: 'paid', rows: ['a'] }))
  const ws = await client(`${url}/Test`, { onExchange })
  const warned = once(process, 'warning')
  expect(await ws.echo({})).toMatchObject({ text: 'paid' })
  await drain(ws.$stream('echo', {}, { path: 'rows' }))
  await expect(ws.$with({ endpoint: nowhere }).echo({})).rejects.toMatchObject({ code: 'refused' })
  expect((await warned)[0]).toMatchObject({ code: 'CASTILE_OBSERVER' })
})

describe('retry', () => {
  async function unavailable() {
    const ids = []
    const url = await httpServer(async (request, response) => {
      ids.push(/MessageID[^>]*>([^<]+)/.exec(Buffer.concat(await request.toArray()))[1])
      response.writeHead(503).end()
    })
    return { ids, ws: await client(url, { addressing: true, retry: { delay: 1 } }) }
  }

  it('keeps the MessageID of a call, and gives the next call another', async () => {
    const { ws, ids } = await unavailable()
    await expect(ws.echo({})).rejects.toThrow('503')
    await expect(drain(ws.$stream('echo', {}, { path: 'rows' }))).rejects.toThrow('503')
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 0, 3, 3, 3])
  })

  it("with 'unsent' repeats a call only if no connection was made", async () => {
    const { ws, ids } = await unavailable()
    const onExchange = vi.fn()
    const retry = { delay: 1, when: 'unsent' }
    await expect(ws.$with({ retry }).echo({})).rejects.toThrow('503')
    await expect(ws.$with({ retry, endpoint: nowhere, onExchange }).echo({})).rejects.toThrow('ECONNREFUSED')
    expect([ids.length, onExchange.mock.calls.length]).toEqual([1, 3])
  })
})

it('keeps the type of a multipart message whatever Content-Type the user gives', async () => {
  const headers = { 'Content-Type': 'text/xml; charset=utf-8' }
  const { url } = await depot((box, { responseHeaders }) => Object.assign(responseHeaders, headers) && box)
  const ws = await client(`${url}/Test`, { mtom: true, headers })
  const { result, exchange } = await ws.$invoke('echo', { data: Buffer.from('abc') })
  expect(String(result.data)).toBe('abc')
  for (const { headers } of [exchange.request, exchange.response]) expect(headers['content-type']).toMatch(/^multipart/)
})
