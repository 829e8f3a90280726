import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import express from 'express'
import Koa from 'koa'
import { describe, expect, it, vi } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { gateway } from '../../../src/entries/server.js'
import { library } from '../../rest/library.js'
import {
  DEPOT_WSDL,
  depot,
  forever,
  gate,
  order,
  PATIENTLY,
  poster,
  rawCall,
  rawRequest,
  XML,
} from '../../support/depot.js'
import { sender } from '../../support/http.js'
import { httpServer, listening } from '../../support/resources.js'

const ONE = { limits: { concurrentCalls: 1 } }
const statusOf = async (answer) => (await answer).status

async function expectRefusal(answer, limit) {
  const response = await answer
  expect([response.status, response.headers.get('retry-after')]).toEqual([503, '1'])
  expect(await response.text()).toContain(`(option limits.${limit})`)
}

/** A depot whose call with the text `hold…` runs until it is let go. */
async function holding(options) {
  const [started, released] = [gate(), gate()]
  const echo = vi.fn(async ({ text }) => {
    if (text.startsWith('hold')) await (started.open() ?? released.opened)
    return {}
  })
  return { ...(await depot(echo, options)), echo, started: started.opened, release: released.open }
}

const throughFetch = (app) => (body, headers, signal) =>
  app.fetch(new Request('http://localhost/Test', { method: 'POST', headers: { ...XML, ...headers }, body, signal }))

describe.each([
  ['its own listener', ({ post }) => post],
  ['Koa', async ({ app }) => poster(await httpServer(new Koa().use(app.koa()).callback()))],
  ['Express', async ({ app }) => poster(await httpServer(express().use(app.handler)))],
  ['fetch', ({ app }) => throughFetch(app)],
])('under %s', (_, posterFor) => {
  it('refuses a call too many, and takes one again afterwards', async () => {
    const server = await holding(ONE)
    const post = await posterFor(server)
    const first = post(order('hold'))
    await server.started
    await expectRefusal(post(order()), 'concurrentCalls')
    server.release()
    expect([await statusOf(first), await statusOf(post(order()))]).toEqual([200, 200])
    expect(server.echo).toHaveBeenCalledTimes(2)
  })

  it('holds the slot until the caller of a streamed reply leaves, though its generator never ends', async () => {
    async function* rows() {
      yield 'first'
      await forever()
    }
    const post = await posterFor(await depot(({ text }) => (text ? { rows: rows() } : {}), ONE))
    const { body } = await post(order('stream'))
    await expectRefusal(post(order()), 'concurrentCalls')
    await body.cancel()
    await expect.poll(() => statusOf(post(order())), PATIENTLY).toBe(200)
  })

  it('counts the inflated bytes of all requests, and lets a lone one through', async () => {
    const server = await holding({ limits: { bytesInFlight: 100_000 } })
    const post = await posterFor(server)
    const packed = (text) => post(gzipSync(order(text.padEnd(60_000, '.'))), { 'content-encoding': 'gzip' })
    const first = packed('hold')
    await server.started
    await expectRefusal(packed('second'), 'bytesInFlight')
    expect(await statusOf(post(order('small')))).toBe(200)
    server.release()
    await first
    expect(await statusOf(post(order('x'.repeat(500_000))))).toBe(200)
  })
})

it('limits calls by URL, routes and the gateway too, but not the contract or the health routes', async () => {
  const server = await holding(ONE)
  const front = sender(await listening(await gateway(DEPOT_WSDL, { endpoint: `${server.url}/Test` }, ONE)))
  const first = front('POST /echo', { text: 'hold' })
  await server.started
  expect(await front('POST /echo', { text: '' })).toMatchObject({ status: 503, headers: { 'retry-after': '1' } })
  await expectRefusal(fetch(`${server.url}/Test?method=echo&text=a`), 'concurrentCalls')
  for (const path of ['/Test?wsdl', '/health/ready']) expect(await statusOf(fetch(server.url + path))).toBe(200)
  server.release()
  await first

  const [started, released] = [gate(), gate()]
  const wait = (_, next) => (started.open() ?? released.opened).then(() => next())
  const { url } = await library({ ...ONE, interceptors: [wait] })
  const held = fetch(`${url}/api/books/1`)
  await started.opened
  await expectRefusal(fetch(`${url}/api/books/1`), 'concurrentCalls')
  released.open()
  await held
})

it('gives no slot to a caller who is still being authenticated', async () => {
  const [asked, told] = [gate(), gate()]
  const verify = ({ token }) => (token === 'good' ? { name: 'ada' } : (asked.open() ?? told.opened))
  const { post } = await depot(() => ({}), { ...ONE, auth: { verify } })
  const slow = post(order(), { authorization: 'Bearer slow' })
  await asked.opened
  expect(await statusOf(post(order(), { authorization: 'Bearer good' }))).toBe(200)
  told.open()
  expect(await statusOf(slow)).toBe(401)
})

it('refuses by the announced length before the body has come', async () => {
  const { url, post, started, release } = await holding({ limits: { bytesInFlight: 10_000 } })
  const first = post(order('hold'))
  await started
  const [answer] = await once(await rawCall(url, rawRequest('', '', 10_000)), 'data')
  expect(String(answer)).toMatch(/^HTTP\/1.1 503/)
  release()
  await first
})

it('answers one at least of many requests that each exceed the limit', async () => {
  const { post } = await depot(() => ({}), { limits: { bytesInFlight: 100_000 } })
  const body = gzipSync(order('x'.repeat(2_000_000)))
  const statuses = await Promise.all(
    Array.from({ length: 8 }, () => statusOf(post(body, { 'content-encoding': 'gzip' }))),
  )
  expect(statuses).toContain(200)
  expect(statuses.filter((status) => status !== 200 && status !== 503)).toEqual([])
})

it('has its refusal retried by a client', async () => {
  const { url, post, started, release } = await holding(ONE)
  const first = post(order('hold'))
  await started
  const ws = await createClient(DEPOT_WSDL, { endpoint: `${url}/Test`, retry: { delay: 1 }, onExchange: release })
  await expect(ws.echo({ text: 'later' })).resolves.toBeDefined()
  await first
})

describe('everything is given back', () => {
  const limits = { concurrentCalls: 2, bytesInFlight: 1, requestBytes: 5000 }
  async function* failing() {
    yield 'first'
    throw null
  }
  const results = { throw: () => Promise.reject(), wrong: () => ({ size: 1.5 }), fail: () => ({ rows: failing() }) }
  const echo = ({ text }) => results[text]?.() ?? {}

  it.each([
    ['broken XML', '<broken'],
    ['a request that is too large', gzipSync(order('x'.repeat(9000))), { 'content-encoding': 'gzip' }],
    ['broken gzip', gzipSync(order()).subarray(0, 40), { 'content-encoding': 'gzip' }],
    ['an error', order('throw')],
    ['a result that does not fit', order('wrong')],
    ['a stream that fails', order('fail')],
  ])('after %s', async (_, body, headers = {}) => {
    const { post } = await depot(echo, { limits: { ...limits, concurrentCalls: 1 } })
    await post(body, headers)
      .then((response) => response.text(), String)
      .catch(String)
    await expect.poll(() => statusOf(post()), PATIENTLY).toBe(200)
  })

  it.each(['', 'Content-Encoding: gzip\r\n'])('after a caller has left during authentication %j', async (header) => {
    const [asked, left] = [gate(), gate()]
    const verify = async () => (asked.open() ?? left.opened).then(() => ({ name: 'ada' }))
    const { url, post, log } = await depot(echo, { limits: { concurrentCalls: 1 }, auth: { verify } })
    const socket = await rawCall(url, rawRequest(order(), `${header}Authorization: Bearer a\r\n`))
    await asked.opened
    await once(socket.end().resume(), 'close')
    await fetch(`${url}/health/live`)
    left.open()
    await expect.poll(() => log, PATIENTLY).toMatchObject([{ status: 400 }])
    expect(await statusOf(post(order(), { authorization: 'Bearer a' }))).toBe(200)
  })

  it('after a caller has left in the middle of its request', async () => {
    const { url, post } = await depot(echo, { limits })
    const socket = await rawCall(url, rawRequest('<some', '', 100))
    await expect.poll(() => statusOf(post()), PATIENTLY).toBe(503)
    socket.destroy()
    await expect.poll(() => statusOf(post()), PATIENTLY).toBe(200)
  })

  it('after a caller has left with streamed replies queued on its connection', async () => {
    const signals = []
    const endless = (_, { signal }) => {
      signals.push(signal)
      return { rows: { [Symbol.asyncIterator]: () => ({ next: forever }) } }
    }
    const { url } = await depot(endless)
    const socket = await rawCall(url, rawRequest().repeat(20))
    await expect.poll(() => signals.length, PATIENTLY).toBe(20)
    socket.destroy()
    await expect.poll(() => signals.filter(({ aborted }) => aborted).length, PATIENTLY).toBe(20)
  })
})
