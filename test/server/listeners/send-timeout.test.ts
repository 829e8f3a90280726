import { connect } from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it } from 'vitest'
import { authority } from '../../support/certificates.js'
import { depot, order, PATIENTLY, rawCall, rawRequest, XML } from '../../support/depot.js'
import { atEnd } from '../../support/resources.js'

const ca = authority()
const { key, cert } = ca.server('127.0.0.1')
const HTTP2 = { http2: true, tls: { key, cert } }
const CUT_OFF = [{ level: 'warn', message: 'cut off a caller that had stopped reading' }]

function http2Call(url, settings = {}) {
  const session = connect(url, { ca: ca.cert, settings }).on('error', () => {})
  atEnd(() => session.destroy())
  return session
    .request({ ':method': 'POST', ':path': '/Test', ...XML })
    .on('error', () => {})
    .end(order())
}

const closingCall = (url) => rawCall(url, rawRequest(order(), 'Connection: close\r\n'))

describe.each([
  ['HTTP/1', {}, closingCall, 48_000_000],
  ['HTTP/2', HTTP2, http2Call, 3_000_000],
])('over %s', (_, listener, call, size) => {
  it('cuts off a reader that stalls in a streamed reply, and ends the generator', async () => {
    let hasEnded = false
    async function* rows() {
      try {
        for (;;) yield 'x'.repeat(10_000)
      } finally {
        hasEnded = true
      }
    }
    const { url, log } = await depot(() => ({ rows: rows() }), {}, { ...listener, sendTimeout: 100 })
    await call(url)
    await expect.poll(() => hasEnded, PATIENTLY).toBe(true)
    expect(log).toMatchObject(CUT_OFF)
  })

  it('cuts off a reader that stalls in a whole reply', async () => {
    const { url, log } = await depot(() => ({ text: 'x'.repeat(size) }), {}, { ...listener, sendTimeout: 100 })
    const reply = await call(url)
    await expect.poll(() => log, PATIENTLY).toMatchObject(CUT_OFF)
    await expect.poll(() => reply.resume().destroyed, PATIENTLY).toBe(true)
    expect(reply.rstCode).not.toBe(0)
  })

  it('waits for a slow method and a slow generator', async () => {
    async function* rows() {
      yield 'x'.repeat(100_000)
      yield await sleep(1200, 'last')
    }
    const { url } = await depot(() => sleep(1200, { rows: rows() }), {}, { ...listener, sendTimeout: 800 })
    expect(String(Buffer.concat(await (await call(url)).toArray()))).toMatch(/>last<.*Envelope>/s)
  })

  it('waits for a slow reader that goes on reading', async () => {
    const { url, log } = await depot(() => ({ text: 'x'.repeat(size) }), {}, { ...listener, sendTimeout: 1500 })
    let [length, pauses] = [0, 0]
    for await (const chunk of await call(url)) {
      length += chunk.length
      if (length > (pauses * size) / 40) await sleep(100, pauses++)
    }
    expect([length > size, log]).toEqual([true, []])
  })
})

it('cuts off an HTTP/2 caller that takes not even a small reply', async () => {
  const { url, log } = await depot(() => ({}), {}, { ...HTTP2, sendTimeout: 100 })
  http2Call(url, { initialWindowSize: 0 })
  await expect.poll(() => log, PATIENTLY).toMatchObject(CUT_OFF)
})

it('does not count the wait behind a slow call on the same connection', async () => {
  const { url } = await depot(({ text }) => sleep(text ? 600 : 0, {}), {}, { sendTimeout: 100 })
  const socket = await rawCall(url, rawRequest(order('slow')) + rawRequest(order(), 'Connection: close\r\n'))
  expect(String(Buffer.concat(await socket.toArray())).match(/HTTP\/1.1 200/g)).toHaveLength(2)
})

it.runIf(process.platform === 'linux')(
  "waits for a reader that takes less than the system's buffer holds",
  async () => {
    const { url, log } = await depot(() => ({ text: 'x'.repeat(20_000_000) }), {}, { sendTimeout: 2000 })
    const socket = await rawCall(url)
    for (let count = 0; count < 100; count++) await sleep(50, socket.read(16_384))
    expect(log).toEqual([])
  },
)
