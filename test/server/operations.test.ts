import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { connect, createServer } from 'node:http2'
import { gunzipSync } from 'node:zlib'
import Koa from 'koa'
import { describe, expect, it } from 'vitest'
import { publish } from '../../src/entries/server.js'
import { mock } from '../../src/entries/testing.js'
import { atEnd, httpServer } from '../support/resources.js'
import { greeting, shop, shopWsdl } from '../support/shop.js'

const get = (app, url, headers = {}) => app.handle({ method: 'GET', url, headers })

it('takes the address from publicUrl, or from a proxy that it trusts', async () => {
  const headers = {
    host: 'inner',
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'outer',
    'x-forwarded-prefix': '/a/',
  }
  const wsdl = async (options) => (await get((await shop(undefined, options)).app, '/Test?wsdl', headers)).body
  expect(await wsdl({})).toContain('"http://inner/Test"')
  expect(await wsdl({ trustProxy: true })).toContain('"https://outer/a/Test"')
  expect(await wsdl({ trustProxy: true, publicUrl: 'https://fixed/b/' })).toContain('"https://fixed/b/Test"')
  await expect(wsdl({ publicUrl: 'https://a:b@fixed' })).rejects.toThrow('publicUrl must be')
})

it('gzips only large replies, for callers that ask', async () => {
  const { post } = await shop(undefined, { compression: true })
  const long = greeting('a'.repeat(2000))
  const plain = await post(long)
  expect(gunzipSync((await post(long, { 'accept-encoding': 'br, gzip' })).body).toString()).toBe(plain.body)
  expect(await post(long, { 'accept-encoding': '*, gzip;q=0' })).toEqual(plain)
  expect((await post(greeting(), { 'accept-encoding': 'gzip' })).body).toContain('Hello')
})

it('has a larger limit for attachments, but not for their envelope', async () => {
  const { post } = await shop(undefined, { limits: { requestBytes: 1000, requestBytesWithAttachments: 5000 } })
  const send = (name, size) =>
    post(
      `--b\r\ncontent-id: <a>\r\n\r\n${greeting(name)}\r\n--b\r\ncontent-id: <b>\r\n\r\n${'x'.repeat(size)}\r\n--b--\r\n`,
      { 'content-type': 'multipart/related; boundary=b' },
    )
  expect((await send('Ada', 3000)).status).toBe(200)
  expect(await send('Ada', 6000)).toMatchObject({ status: 413, body: expect.stringContaining('WithAttachments') })
  expect(await send('a'.repeat(2000), 1)).toMatchObject({ status: 413, body: expect.stringContaining('requestBytes)') })
})

it('leaves a host its health routes unless it is asked, and refuses TRACE', async () => {
  const status = async (options) => {
    const url = await httpServer(new Koa().use((await shop(undefined, options)).app.koa()).callback())
    return (await fetch(`${url}/health/live`)).status
  }
  expect([await status({}), await status({ health: {} })]).toEqual([404, 200])
  const { app } = await shop(undefined, { health: false })
  expect((await get(app, '/health/live')).status).toBe(404)
  for (const url of ['/', '/Test']) expect((await app.handle({ method: 'TRACE', url })).status).toBe(405)
})

describe('warm-up', () => {
  const calls = [{ service: 'Test', operation: 'greet', args: { name: 'warm' } }]

  it.each([
    ['refuse', 503, ['warm']],
    ['queue', 200, ['warm', 'Ada']],
    ['allow', 200, ['Ada', 'warm']],
  ])('can %s calls meanwhile', async (meanwhile, status, order) => {
    const gate = new EventTarget()
    const opened = once(gate, 'open')
    const done = []
    const greet = async ({ name }) => {
      if (name === 'warm') await opened
      return String(done.push(name))
    }
    const { app, post } = await shop(greet, { warmUp: { calls, meanwhile } })
    const early = post(greeting())
    await new Promise(setImmediate)
    expect([(await get(app, '/health/live')).status, (await get(app, '/health/ready')).status]).toEqual([200, 503])
    gate.dispatchEvent(new Event('open'))
    await app.ready
    expect([(await early).status, done]).toEqual([status, order])
    expect((await get(app, '/health/ready')).status).toBe(200)
  })

  it('stays unready if a call fails', async () => {
    const { app, post } = await shop(() => Promise.reject(new Error('cold')), { warmUp: { calls, meanwhile: 'queue' } })
    await expect(app.ready).rejects.toThrow('The warm-up call Test.greet failed')
    expect([(await post(greeting())).status, (await get(app, '/health/ready')).status]).toEqual([503, 503])
  })
})

it('publishes events, and logs no good call in production', async () => {
  const { post, log } = await shop(undefined, { trustProxy: true })
  const events = []
  const keep = (event) => events.push(event)
  subscribe('castile:server:end', keep)
  await post(greeting(), { 'x-request-id': 'r1' })
  await post('<broken')
  unsubscribe('castile:server:end', keep)
  expect(events).toMatchObject([
    { requestId: 'r1', service: 'Test', operation: 'greet', status: 200, error: undefined },
    { status: 500, error: { code: 'Client' } },
  ])
  expect(log).toMatchObject([{ message: 'request refused', status: 500 }])
})

it('answers HTTP/2', async () => {
  const { app } = await shop(undefined, { limits: { requestBytes: 10 } })
  const server = createServer(app.handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  const session = connect(url)
  atEnd(() => server.close() && session.destroy())
  expect((await session.request({ ':path': '/Test?wsdl' }).toArray()).join('')).toContain(`"${url}/Test"`)
  const [headers] = await once(session.request({ ':path': '/Test', ':method': 'POST' }).end(greeting()), 'response')
  expect(headers[':status']).toBe(413)
})

it.each([
  [{ explorer: 'no' }, 'explorer must be true or false'],
  [{ logger: {} }, 'logger must be an object with the methods'],
  [{ health: true }, 'health must be false or an object'],
])('names the option at fault in %j', (options, message) => expect(shop(undefined, options)).rejects.toThrow(message))

it('names a header that it does not understand, however long its namespace', async () => {
  const header = `<Security xmlns="urn:${'x'.repeat(80)}" s:mustUnderstand="1"/>`
  expect((await (await shop()).post(greeting('Ada', { header }))).body).toContain('}Security is not understood')
})

it('points to loadContract for an option of loading', async () => {
  const [wsdl, rewriteUrl] = [shopWsdl(), {}]
  for (const start of [
    () => publish({ wsdl, handlers: {} }, { rewriteUrl }),
    () => publish({ wsdl, handlers: {}, rewriteUrl }),
    () => mock(wsdl, { rewriteUrl }),
    () => mock(wsdl, {}, { rewriteUrl }),
  ])
    await expect(start()).rejects.toThrow(/^Unknown option rewriteUrl; .*loadContract\(wsdl, \{ rewriteUrl \}\)/)
})
