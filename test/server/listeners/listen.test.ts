import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import https from 'node:https'
import net from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import tls from 'node:tls'
import { describe, expect, it } from 'vitest'
import { authority } from '../../support/certificates.js'
import { atEnd, folderWith, listening } from '../../support/resources.js'
import { greeting, shop } from '../../support/shop.js'

const ca = authority()
const { key, cert, pfx } = ca.server()
const other = ca.server('*.shop.test')
const secure = { port: 0, tls: { key, cert }, http2: true }
const NEVER = 600_000

async function start(options, greet?, appOptions?) {
  const started = await (await shop(greet, appOptions)).app.listen(options)
  atEnd(started.close)
  return { ...started, port: Number(new URL(started.url).port) }
}
const textOf = async (stream) => Buffer.concat(await stream.toArray()).toString()
const closed = (socket) =>
  new Promise((done) =>
    socket
      .on('error', () => {})
      .on('close', done)
      .resume(),
  )
const send = (url, options = {}) =>
  (url.startsWith('https') ? https : http).request(`${url}/Test`, { method: 'POST', ca: ca.cert, ...options })
async function post(url, options?) {
  const [reply] = await once(send(url, options).end(greeting()), 'response')
  return { status: reply.statusCode, headers: reply.headers, text: await textOf(reply) }
}
const session = (url) => http2.connect(url, { ca: ca.cert, maxSessionMemory: 100 })
const stream = (client) => client.request({ ':method': 'POST', ':path': '/Test' })
const statusOf = async (request) => (await once(request, 'response'))[0][':status']

describe('TLS', () => {
  const folder = folderWith({ key, cert, wide: Buffer.from(`\ufeff${key}`, 'utf16le'), pfx: pfx('secret') })
  it.each([
    ['PEM text and bytes', { key, cert: Buffer.from(cert) }],
    ['PEM files', { key: join(folder, 'key'), cert: join(folder, 'cert') }],
    ['a key file in UTF-16', { key: join(folder, 'wide'), cert }],
    ['a PFX file', { pfx: join(folder, 'pfx'), passphrase: 'secret' }],
  ])('serves from %s', async (_, tls) => {
    expect((await post((await start({ port: 0, tls })).url)).text).toContain('Hello, Ada')
  })

  it('picks a certificate by name', async () => {
    const { url } = await start({
      port: 0,
      tls: { key, cert, sni: { '*.Shop.test': { pfx: other.pfx('x'), passphrase: 'x' } } },
    })
    for (const servername of ['a.shop.test', 'localhost']) expect((await post(url, { servername })).status).toBe(200)
    await expect(post(url, { servername: 'a.b.shop.test' })).rejects.toThrow('DNS:localhost')
  })

  it('requests or requires a client certificate, under any name', async () => {
    const sni = { 'a.shop.test': { key: other.key, cert: other.cert } }
    const modes = ['request', 'require'].map((clientCertificates) => ({
      port: 0,
      tls: { key, cert, sni, ca: ca.cert, clientCertificates },
    }))
    const [asks, requires] = (await start(modes)).urls
    const [known, stranger] = [ca, authority('Other')].map((one) => one.client('ada'))
    expect((await post(asks)).status).toBe(200)
    for (const servername of ['localhost', 'a.shop.test']) {
      expect((await post(requires, { servername, key: known.key, cert: known.cert })).status).toBe(200)
      await expect(post(requires, { servername })).rejects.toThrow()
      await expect(post(requires, { servername, key: stranger.key, cert: stranger.cert })).rejects.toThrow()
    }
  })

  it('speaks HTTP/2, and HTTP/1.1 on the same port', async () => {
    const { url } = await start(secure)
    const client = session(url)
    expect(await textOf(stream(client).end(greeting()))).toContain('Hello, Ada')
    expect(await textOf(client.request({ ':path': '/Test?wsdl' }))).toContain(`"${url}/Test"`)
    expect((await post(url)).text).toContain('Hello, Ada')
  })

  it('redirects a POST to it', async () => {
    const { url, urls } = await start([{ port: 0, redirectToHttps: true }, secure])
    expect(await post(urls[0], { path: '/Test?a=1' })).toMatchObject({
      status: 308,
      headers: { location: `${url}/Test?a=1` },
    })
    expect((await post(urls[0], { headers: { host: 'a@b/c' } })).status).toBe(400)
  })
})

describe('a failed start', () => {
  it.each([
    [{ prot: 1 }, 'Unknown option prot; did you mean port?'],
    [[{}, { tls: { key, cret: cert } }], 'listen[1].tls.cret; did you mean cert?'],
    [{ tls: { key: 'none.pem', cert } }, 'tls.key: cannot read the file none.pem (ENOENT)'],
    [{ tls: { key: key.slice(28), cert } }, 'tls.key: cannot read the file that it names'],
    [{ tls: { key } }, 'either key and cert, or pfx'],
    [{ tls: { key: other.key, cert } }, 'does not belong'],
    [{ tls: { key: cert, cert } }, 'key holds no PEM key'],
    [{ tls: { pfx: pfx('a'), passphrase: 'b' } }, 'passphrase is wrong'],
    [{ tls: { key, cert, ca: key } }, 'tls.ca holds no certificate'],
    [{ tls: { key, cert, clientCertificates: 'require' } }, 'needs ca'],
    [{ http2: true }, 'http2 needs tls'],
    [{ redirectToHttps: true }, 'needs another listener'],
    [{ receiveTimeout: -1 }, 'receiveTimeout must be'],
    [{ port: '8080' }, 'port must be a number'],
    [[8080], 'such as { port: 8080 }'],
    [{ closeOn: ['TERM'] }, 'closeOn must list signals'],
    [[], 'at least one'],
  ])('names its cause: %#', (options, words) => expect(start(options)).rejects.toThrow(words))

  it('leaves nothing listening', async () => {
    const [taken, free] = [await start({ port: 0 }), await start({ port: 0 })]
    await free.close()
    await expect(start([{ port: free.port }, { port: taken.port }])).rejects.toThrow(
      `${taken.port} of 127.0.0.1: the port is in use`,
    )
    await expect(post(free.url)).rejects.toThrow('ECONNREFUSED')
  })
})

describe('a slow sender', () => {
  const impatient = { receiveTimeout: 500, keepAliveTimeout: NEVER }
  it.each(['', 'POST /Test HTTP/1.1\r\nHo', 'POST /Test HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n<'])(
    'is cut off after %j',
    async (sent) => {
      const { urls } = await start([
        { port: 0, ...impatient },
        { ...secure, ...impatient },
      ])
      const [plain, encrypted] = urls.map((url) => ({
        host: '127.0.0.1',
        port: Number(new URL(url).port),
        ca: ca.cert,
      }))
      for (const socket of [net.connect(plain), tls.connect(encrypted)]) {
        socket.write(sent)
        expect(await textOf(socket)).toContain('408')
      }
    },
  )

  it('is cut off over HTTP/2, and its call does not run', async () => {
    let calls = 0
    const { url } = await start({ ...secure, ...impatient }, () => String(++calls))
    const request = stream(session(url))
    request.write(greeting())
    expect(await statusOf(request)).toBe(408)
    await Promise.all([closed(request), once(session(url), 'goaway')])
    expect(calls).toBe(0)
  })

  it('is cut off in the headers of HTTP/2', async () => {
    const { port } = await start({ ...secure, ...impatient })
    const socket = tls.connect({ port, host: '127.0.0.1', ca: ca.cert, ALPNProtocols: ['h2'] })
    const [settings, unfinishedHeaders] = ['000000040000000000', '00000101000000000183']
    socket.write('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n')
    socket.write(Buffer.from(settings + unfinishedHeaders, 'hex'))
    const goAway = '0000080700'
    expect(Buffer.concat(await socket.toArray()).toString('hex')).toContain(goAway)
  })

  it('is not mistaken for a slow method', async () => {
    const { url } = await start({ ...secure, ...impatient }, () => sleep(1000, 'late'))
    expect(await Promise.all([statusOf(stream(session(url)).end(greeting())), post(url)])).toMatchObject([
      200,
      { status: 200 },
    ])
  })
})

describe('an oversized body', () => {
  const body = Buffer.alloc(30e6, ' ')
  const small = { limits: { requestBytes: 1000 } }
  it.each([
    `Content-Length: ${body.length}\r\n\r\n`,
    `Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n`,
  ])('gets its 413 though the sender reads last: %j', async (head) => {
    const socket = net.connect((await start({ port: 0 }, undefined, small)).port, '127.0.0.1').pause()
    socket.write(`POST /Test HTTP/1.1\r\nHost: a\r\n${head}`)
    await new Promise((done, fail) => socket.on('error', fail).write(body, done))
    expect(await textOf(socket)).toMatch(/413.*limits\.requestBytes/s)
  })

  it('gets its 413 over HTTP/2', async () => {
    const client = session((await start(secure, undefined, small)).url)
    const request = stream(client).end(body)
    expect(await statusOf(request)).toBe(413)
    await closed(request)
    expect(await statusOf(stream(client).end(greeting()))).toBe(200)
  })
})

describe('close', () => {
  const patient = { closeTimeout: NEVER, keepAliveTimeout: NEVER, receiveTimeout: NEVER }
  it('lets calls finish, and ends idle connections', async () => {
    const waiting = []
    const { url, port, close } = await start({ ...secure, ...patient }, () => new Promise((done) => waiting.push(done)))
    const idle = [net.connect(port, '127.0.0.1'), tls.connect({ port, host: '127.0.0.1', ca: ca.cert })].map(closed)
    await once(session(url), 'remoteSettings')
    await post(url, { path: '/Other', agent: new https.Agent({ keepAlive: true }) })
    const replies = Promise.all([post(url), textOf(stream(session(url)).end(greeting()))])
    await expect.poll(() => waiting.length, { timeout: 20_000 }).toBe(2)
    const closing = close()
    await Promise.all(idle)
    for (const done of waiting) done('finished')
    expect(await replies).toMatchObject([
      { status: 200, headers: { connection: 'close' } },
      expect.stringContaining('finished'),
    ])
    await closing
    await expect(post(url, { agent: false })).rejects.toThrow('ECONNREFUSED')
  })

  it('sends the whole of a reply that has begun', async () => {
    const { url, close } = await start({ port: 0, ...patient }, () => 'x'.repeat(2e7))
    const [reply] = await once(send(url).end(greeting()), 'response')
    const closing = close()
    await sleep(100)
    expect((await textOf(reply)).length).toBeGreaterThan(2e7)
    await closing
  })

  it('serves on during closeDelay, but is not ready until it listens again', async () => {
    const { app } = await shop()
    const { url, close } = await app.listen({ port: 0, closeDelay: 2000 })
    const closing = close()
    const replies = await Promise.all([fetch(`${url}/health/ready`), post(url)])
    expect(replies).toMatchObject([{ status: 503 }, { status: 200, headers: { connection: 'close' } }])
    await closing
    expect((await fetch(`${await listening(app)}/health/ready`)).status).toBe(200)
  })

  it('cuts a call off at its deadline', async () => {
    const { url, close } = await start({ port: 0, closeTimeout: 50 }, () => new Promise(() => close()))
    await expect(post(url)).rejects.toThrow('socket hang up')
    await close()
  })

  it('handles a signal only when asked', async () => {
    const before = process.listenerCount('SIGHUP')
    const { close } = await start({ port: 0, closeOn: ['SIGHUP'] })
    await start({ port: 0 })
    expect(process.listenerCount('SIGHUP')).toBe(before + 1)
    await close()
    expect(process.listenerCount('SIGHUP')).toBe(before)
  })
})
