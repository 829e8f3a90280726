// HTTP as other servers speak it.
import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, it, vi } from 'vitest'
import { answer, clientAt, ECHO_REPLY, ECHO_WSDL } from '../support/echo.js'
import { atEnd, httpServer, run } from '../support/resources.js'

async function rawServer(respond) {
  const server = createServer((socket) =>
    socket.on('error', () => {}).once('data', (data) => socket.end(respond(data))),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close())
  return `127.0.0.1:${server.address().port}`
}

it('keeps the letter case of header names on the wire, and shows them in lower case', async () => {
  let names
  const url = await httpServer((request, response) => {
    names = request.rawHeaders
    answer(request, response)
  })
  const ws = await clientAt(url, {
    headers: { 'X-API-Key': '1', 'x-lower': '1', 'x-changed': '1' },
    interceptors: [(call, next) => next({ ...call, headers: { ...call.headers, 'X-Step': '1' } })],
    transport: (request, send) => send({ ...request, headers: { ...request.headers, 'X-Last': '1' } }),
  })
  const { exchange } = await ws.$invoke('echo', { a: 1 }, { headers: { 'X-Changed': '2' } })
  expect(names).toEqual(
    expect.arrayContaining(['SOAPAction', 'Content-Type', 'X-API-Key', 'x-lower', 'X-Changed', 'X-Step', 'X-Last']),
  )
  expect(exchange.request.headers).toMatchObject({ soapaction: '"urn:echo"', 'x-api-key': '1', 'x-changed': '2' })
})

it('reads headers of more than 16 KB, up to their limit', async () => {
  const ws = await clientAt(
    await httpServer((request, response) => answer(request, response.setHeader('x-long', 'x'.repeat(40_000)))),
  )
  expect(await ws.echo(1)).toBe(1)
  await expect(ws.$with({ limits: { replyHeaderBytes: 1000 } }).echo(1)).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('limits.replyHeaderBytes'),
  })
})

it("goes by Node's flag for a lenient parser, and names it", async () => {
  const host = await rawServer(
    () => `HTTP/1.1 200 OK\r\nSet-Cookie: a=\x01\r\nContent-Length: ${ECHO_REPLY.length}\r\n\r\n${ECHO_REPLY}`,
  )
  await expect((await clientAt(`http://${host}`)).echo(1)).rejects.toThrow('--insecure-http-parser')
  const program = `import { createClient } from 'castile'
    console.log(await (await createClient(process.argv[1], { endpoint: 'http://${host}' })).echo(1))`
  const { stdout } = await run(process.execPath, [
    '--insecure-http-parser',
    '--input-type=module',
    '-e',
    program,
    ECHO_WSDL,
  ])
  expect(stdout.trim()).toBe('1')
})

it.each([
  ['', 'CONNECT'],
  ['https://', '\x16'],
])('takes https_proxy=%shost:port as it is written', async (scheme, start) => {
  let first = ''
  const host = await rawServer((data) => {
    first = data.toString('latin1')
    return 'HTTP/1.1 403 No\r\n\r\n'
  })
  for (const name of Object.keys(process.env)) if (/proxy$/i.test(name)) vi.stubEnv(name, undefined)
  vi.stubEnv('https_proxy', scheme + host)
  await expect((await clientAt('https://service.invalid/')).echo(1)).rejects.toThrow()
  vi.unstubAllEnvs()
  expect(first.startsWith(start)).toBe(true)
})

it("uses no connection past the server's announced time, even if no timer has run", async () => {
  const sockets = new Set()
  const url = await httpServer((request, response) => {
    sockets.add(request.socket)
    answer(request, response.setHeader('connection', 'keep-alive').setHeader('keep-alive', 'timeout=4'))
  })
  const ws = await clientAt(url)
  vi.useFakeTimers({ toFake: ['Date'] })
  const counts = []
  for (const wait of [0, 2500, 3500]) {
    vi.setSystemTime(Date.now() + wait)
    await ws.echo(1)
    await new Promise((resolve) => setImmediate(resolve))
    counts.push(sockets.size)
  }
  vi.useRealTimers()
  expect(counts).toEqual([1, 1, 2])
})
