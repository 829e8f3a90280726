import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { PassThrough } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it } from 'vitest'
import { SoapFault } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { authority } from '../support/certificates.js'
import { envelope } from '../support/contracts.js'
import { depot, gate, order, PATIENTLY, rawCall } from '../support/depot.js'

/** A stream that never ends by itself. */
const open = () => new PassThrough()
const expectClosed = (...streams) =>
  expect.poll(() => streams.every(({ destroyed }) => destroyed), PATIENTLY).toBe(true)
const whole = (answer) => answer.then((response) => response.text()).catch(() => 'broken')

describe.each([
  ['SOAP', ({ post }) => whole(post())],
  ['MTOM', ({ post }) => whole(post(order(), { accept: 'application/xop+xml' }))],
  ['a call by URL', ({ url }) => whole(fetch(`${url}/Test?method=echo`))],
  ['app.invoke', ({ app }) => app.invoke('Test', 'echo').catch(String)],
])('a stream in a result for %s is closed', (_, call) => {
  it.each([
    ['an earlier value is refused', (data) => ({ size: 1.5, data })],
    ['a later value is refused', (data) => ({ data, docs: [{ size: 1.5 }] })],
    ['it stands where no stream can', (text) => ({ text })],
    ['it is in a derived type', (image) => ({ size: 1.5, docs: [{ $type: 'Scan', image }] })],
    ['an earlier stream fails', (data) => ({ data: createReadStream('/no/such/file'), docs: [{ data }] })],
    [
      'it is in a streamed item that is refused',
      (data) => ({ docs: new PassThrough({ objectMode: true }).end({ size: 1.5, data }) }),
    ],
  ])('if %s', async (_, resultWith) => {
    const stream = open()
    await call(await depot(() => resultWith(stream)))
    await expectClosed(stream)
  })

  it('if an interceptor answers otherwise, and its early error harms nobody', async () => {
    const stream = open()
    const replace = async (_, next) => {
      const { docs } = await next()
      await new Promise((closed) => docs[0].data.on('close', closed))
      return {}
    }
    const result = () => ({ data: stream, docs: [{ data: createReadStream('/no/such/file') }] })
    await call(await depot(result, { interceptors: [replace] }))
    await expectClosed(stream)
  })
})

it('closes a stream whose caller left before the method returned', async () => {
  const [data, started] = [open(), gate()]
  const { url } = await depot((_, { signal }) => started.open() ?? once(signal, 'abort').then(() => ({ data })))
  const socket = await rawCall(url)
  await started.opened
  socket.destroy()
  await expectClosed(data)
})

it.each([
  ['is being sent', {}, undefined],
  ['is being read for JSON', {}, 'GET /Test?method=echo HTTP/1.1\r\nHost: x\r\n\r\n'],
  ['is being read for a signature', { security: wsSecurity({ sign: signer() }) }, undefined],
])('closes every stream if the caller leaves while one %s', async (_, options, request) => {
  const [inner, later] = [open(), open()]
  const docs = new PassThrough({ objectMode: true })
  docs.write({ data: inner })
  const { url } = await depot(() => ({ docs, later }), options)
  const socket = await rawCall(url, request)
  await expect.poll(() => inner.listenerCount('readable'), PATIENTLY).toBe(1)
  socket.destroy()
  await expectClosed(docs, inner)
  // The contract has no place for it, so it is not ours.
  expect(later.destroyed).toBe(false)
})

function signer() {
  const { key, cert } = authority().client('server')
  return { key, cert }
}

it('cancels a web stream that is waiting', async () => {
  const cancelled = gate()
  const { post } = await depot(() => ({ data: new ReadableStream({ cancel: cancelled.open }) }))
  await (await post()).body.cancel()
  await expect(cancelled.opened).resolves.toBeUndefined()
})

it('closes a stream in a reply that nobody wants, and one in a fault', async () => {
  const [data, inFault] = [open(), open()]
  const { post } = await depot(({ text }) =>
    text ? Promise.reject(new SoapFault('No', { detail: { inFault } })) : { data },
  )
  const wsa = 'http://www.w3.org/2005/08/addressing'
  const header = `<Action xmlns="${wsa}">urn:echo</Action><ReplyTo xmlns="${wsa}"><Address>${wsa}/none</Address></ReplyTo>`
  expect((await post(envelope('<t:box/>', { header }))).status).toBe(202)
  await whole(post(order('fault')))
  await expectClosed(data, inFault)
})

describe('context.signal during a streamed reply', () => {
  async function streaming(last) {
    const seen = {}
    async function* rows(signal) {
      seen.signal = signal
      try {
        yield 'first'
        await last(signal)
      } finally {
        seen.hasEnded = true
      }
    }
    return { seen, ...(await depot((_, { signal }) => ({ rows: rows(signal) }))) }
  }

  it('aborts when the caller hangs up', async () => {
    const { post, seen, log } = await streaming((signal) => sleep(1e6, undefined, { signal }))
    const { body } = await post()
    await expect.poll(() => seen.signal, PATIENTLY).toBeDefined()
    await body.cancel()
    await expect.poll(() => seen.hasEnded, PATIENTLY).toBe(true)
    expect(log).toEqual([])
  })

  it('does not abort when the reply is complete', async () => {
    const { post, seen } = await streaming(() => undefined)
    expect(await whole(post())).toContain('first')
    await whole(post())
    expect(seen.signal.aborted).toBe(false)
  })
})
