import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { createClient, TransportError } from '../../src/entries/castile.js'
import { envelope } from '../support/contracts.js'
import { answer, clientAt, ECHO_REPLY, ECHO_WSDL, everythingIn } from '../support/echo.js'
import { httpServer, output } from '../support/resources.js'

const MEGABYTE = Buffer.alloc(2 ** 20, ' ')
const PACKED_MEGABYTE = gzipSync(MEGABYTE)
const GZIP = { 'content-encoding': 'gzip' }
const PRIVATE = { auth: { type: 'bearer', token: 'hunter2-a' }, headers: { 'x-api-key': 'hunter2-b' }, cookies: true }

const endless = (chunk, headers) => (_, response) =>
  new Readable({
    read() {
      this.push(chunk)
    },
  }).pipe(response.writeHead(200, headers))

it.each([
  [
    'truncated',
    (_, response) => response.writeHead(200, { 'content-length': 999 }).write('<a', () => response.destroy()),
    /is truncated/,
  ],
  [
    'truncated inside gzip',
    (_, response) => response.writeHead(200, GZIP).end(gzipSync(ECHO_REPLY).subarray(0, 60)),
    /unexpected end/,
  ],
  ['endless', endless(MEGABYTE), /limits\.replyBytes/],
  [
    'announced as huge',
    (_, response) => response.writeHead(200, { 'content-length': 2 ** 40 }).write('<'),
    /limits\.replyBytes/,
  ],
  ['a gzip bomb', endless(PACKED_MEGABYTE, GZIP), /limits\.replyBytes/],
  [
    'too deep',
    (_, response) => response.end(envelope(`<t:box>${'<x>'.repeat(9999)}${'</x>'.repeat(9999)}</t:box>`)),
    /limits\.depth/,
  ],
  [
    'an echo of the token',
    ({ headers }, response) => response.writeHead(400).end(`Bad ${headers.authorization}`),
    /Bad Bearer \[hidden]/,
  ],
  ['not HTTP', ({ socket }) => socket.end('HTTP/1.1 200 OK\r\nset-cookie: hunter2\r\n\0\r\n'), /Parse Error/],
])('a reply that is %s gives a clear error without credentials', async (_, handler, message) => {
  const ws = await clientAt(await httpServer(handler), { ...PRIVATE, limits: { replyBytes: 2 ** 22 } })
  const error = await ws.echo(1).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(TransportError)
  expect(error.message).toMatch(message)
  expect(everythingIn(error)).not.toContain('hunter2')
  expect(error.cause?.rawPacket).toBeUndefined()
})

it('refuses a gzip bomb without holding it', async () => {
  const endpoint = await httpServer(endless(PACKED_MEGABYTE, GZIP))
  const program = `import { createClient } from 'castile'
    const ws = await createClient(${JSON.stringify(ECHO_WSDL)}, { endpoint: '${endpoint}' })
    const { message } = await ws.echo(1).catch((error) => error)
    console.log(JSON.stringify({ message, megabytes: process.resourceUsage().maxRSS / 1024 }))`
  const { message, megabytes } = JSON.parse(await output(process.execPath, ['--input-type=module', '-e', program]))
  expect(message).toContain('limits.replyBytes')
  expect(megabytes).toBeLessThan(220)
}, 60_000)

it('reads a large compressed reply that fits', async () => {
  const packed = gzipSync(ECHO_REPLY + ' '.repeat(9 * 2 ** 20))
  const ws = await clientAt(await httpServer((_, response) => response.writeHead(200, GZIP).end(packed)))
  expect(await ws.echo(1)).toBe(1)
})

it.each([
  PRIVATE,
  ...['basic', 'digest', 'ntlm'].map((type) => ({ auth: { type, username: 'ann', password: 'hunter2' } })),
])('gives another origin nothing of $auth.type', async (options) => {
  const seen = []
  const other = await httpServer((request, response) => {
    seen.push(request.headers)
    answer(request, response.writeHead(401, { 'www-authenticate': 'Digest realm="r", nonce="n", NTLM' }))
  })
  const url = await httpServer((_, response) =>
    response.writeHead(307, { location: other, 'set-cookie': 'id=hunter2' }).end(),
  )
  const error = await (await clientAt(url, options)).echo(1).catch((thrown) => thrown)
  expect(error.message).toContain('is not followed')
  expect(everythingIn(error)).not.toContain('hunter2')
  expect(seen).toEqual([])
  await expect(createClient(url, options)).rejects.toThrow('401')
  expect(seen).toHaveLength(1)
  expect(JSON.stringify(seen)).not.toMatch(/authorization|cookie|hunter2/)
})
