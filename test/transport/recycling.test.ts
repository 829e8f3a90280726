// Large messages share buffers. Whatever bytes a user has been given, or a socket has yet to send, must stay as they are.

import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { bufferToFill, recycle } from '../../src/base/index.js'
import { createClient } from '../../src/entries/castile.js'
import { RawReply } from '../../src/server/index.js'
import { DEPOT_WSDL, depot, order, rawCall, rawRequest } from '../support/depot.js'
import { atEnd } from '../support/resources.js'

const long = (letter) => letter.repeat(200_000)
const holds = (bytes, letter) => Buffer.from(bytes).includes(long(letter))

async function echoing(options = {}, serverOptions = {}) {
  const { url } = await depot((box) => box, serverOptions)
  return createClient(DEPOT_WSDL, { endpoint: `${url}/Test`, ...options })
}

/** Overwrites every buffer that has been recycled. */
function useUpSpares() {
  for (let count = 0; count < 8; count++) for (const size of [210_000, 200_000]) bufferToFill(size).fill('!')
}

it('recycles a buffer once, and only one of its own', () => {
  const [own, foreign] = [bufferToFill(50_000), Buffer.alloc(50_000)]
  for (const bytes of [own, own, foreign]) recycle(bytes)
  const [first, second] = [bufferToFill(40_000), bufferToFill(40_000)]
  expect(first.buffer).toBe(own.buffer)
  expect([own.buffer, foreign.buffer].includes(second.buffer)).toBe(false)
})

it('gives each of many calls its own text', async () => {
  const ws = await echoing()
  for (const letters of ['abc', 'def', 'ghi']) {
    const echoes = await Promise.all([...letters].map((letter) => ws.echo({ text: long(letter) })))
    expect(echoes.map((box, at) => box.text === long(letters[at]))).toEqual([true, true, true])
  }
})

it.each([
  ['onExchange', (seen) => ({ onExchange: ({ request, response }) => seen.push(request.body, response.body) })],
  ['editIncoming', (seen) => ({ editIncoming: (bytes) => void seen.push(bytes) })],
  ['transport', (seen) => ({ transport: (request, send) => seen.push(request.body) && send(request) })],
])("leaves alone the bytes that a client's %s has seen", async (_, optionsFor) => {
  const seen = []
  await (await echoing(optionsFor(seen))).echo({ text: long('a') })
  useUpSpares()
  expect(new Set(seen.map((bytes) => holds(bytes, 'a')))).toEqual(new Set([true]))
})

it("leaves alone the reply that a server's onExchange has seen", async () => {
  const seen = []
  await (await echoing({}, { onExchange: ({ response }) => seen.push(response.body) })).echo({ text: long('a') })
  useUpSpares()
  expect(holds(seen[0], 'a')).toBe(true)
})

it('leaves alone an attachment, which is a part of its reply', async () => {
  const { data } = await (await echoing({ mtom: true })).echo({ data: Buffer.from(long('a')) })
  useUpSpares()
  expect(holds(data, 'a')).toBe(true)
})

it('leaves alone a request that is answered before it has been sent', async () => {
  const server = createServer((socket) => {
    socket.write(`HTTP/1.1 200 OK\r\nContent-Length: ${order().length}\r\n\r\n${order()}`)
  }).listen(0, '127.0.0.1')
  atEnd(() => server.close())
  await once(server, 'listening')
  const ws = await createClient(DEPOT_WSDL, { endpoint: `http://127.0.0.1:${server.address().port}/` })
  // The system would take the whole request at once, so its socket holds it back.
  const sockets = []
  const cork = ({ socket }) => sockets.push(socket) && socket.cork()
  subscribe('net.client.socket', cork)
  const [[received]] = await Promise.all([once(server, 'connection'), ws.echo({ text: long('a') })])
  unsubscribe('net.client.socket', cork)
  useUpSpares()
  sockets[0].end()
  expect(holds(await buffer(received), 'a')).toBe(true)
})

it('leaves alone a reply that waits behind another on its connection', async () => {
  const second = 'b'.repeat(30_000)
  const { url } = await depot(async (box) => {
    if (box.text === second) return box
    await sleep(200)
    bufferToFill(second.length).fill('!')
    return box
  })
  const socket = await rawCall(url, rawRequest(order('a')) + rawRequest(order(second), 'Connection: close\r\n'))
  expect((await buffer(socket)).includes(second)).toBe(true)
})

it('leaves alone a raw reply, which a mock may give again', async () => {
  const body = bufferToFill(30_000).fill('a')
  const { post } = await depot(() => Promise.reject(new RawReply({ status: 200, headers: {}, body })))
  await (await post()).text()
  expect(bufferToFill(body.length).buffer).not.toBe(body.buffer)
})
