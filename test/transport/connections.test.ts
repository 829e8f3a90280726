import { once } from 'node:events'
import { describe, expect, it, vi } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { digestAuthorization } from '../../src/transport/auth/digest.js'
import { authenticateMessage } from '../../src/transport/auth/ntlm/messages.js'
import { authority } from '../support/certificates.js'
import { answer, clientAt, ECHO_WSDL, everythingIn, fetchAndCall, secureServer, unusedPort } from '../support/echo.js'
import { httpServer } from '../support/resources.js'

/** The challenge of section 4.2.4 of MS-NLMP. */
const CHALLENGE = Buffer.concat([
  Buffer.from(
    '4e544c4d5353500002000000000000003000000033828ae20123456789abcdef00000000000000002400240030000000',
    'hex',
  ),
  Buffer.from('\x02\x0cDomain\x01\x0cServer\0\0', 'utf16le'),
])
const fieldOf = (message, index) =>
  message.subarray(message.readUInt32LE(16 + index * 8)).subarray(0, message.readUInt16LE(12 + index * 8))

describe('authentication', () => {
  it('answers the NTLMv2 example of MS-NLMP', async () => {
    const login = { username: 'User', password: 'Password', domain: 'Domain', workstation: 'COMPUTER' }
    const message = await authenticateMessage(CHALLENGE, login, Buffer.alloc(8, 0xaa), Buffer.alloc(8))
    expect(fieldOf(message, 0).toString('hex')).toBe('86c35097ac9cec102554764a57cccc19aaaaaaaaaaaaaaaa')
    expect(fieldOf(message, 1).toString('hex', 0, 16)).toBe('68cd0ab851e51c96aabc927bebef6a1c')
    await expect(authenticateMessage(CHALLENGE.subarray(0, 50), login)).rejects.toThrow('malformed')
  })

  it('keeps each NTLM login to its connection and its user, under concurrent calls', async () => {
    let logins = 0
    const url = await httpServer((request, response) => {
      const { socket, headers } = request
      const message = Buffer.from(headers.authorization?.slice(5) ?? '', 'base64')
      if (message[8] === 3 && socket.challenged) {
        socket.user = [2, 3].map((index) => fieldOf(message, index).toString('utf16le')).join('/')
        logins++
      }
      socket.challenged = message[8] === 1
      if (socket.user && !socket.challenged) return answer(request, response.setHeader('x-user', socket.user))
      const offer = socket.challenged ? `NTLM ${CHALLENGE.toString('base64')}` : ['Negotiate', 'NTLM']
      response.writeHead(401, { 'www-authenticate': offer }).end('Denied')
    })
    const ws = await createClient(url, { endpoint: url, username: 'CORP\\ann', password: 'x', auth: { type: 'ntlm' } })
    const names = Array.from({ length: 12 }, (_, index) => (index % 2 ? 'ann' : 'bob'))
    const userOf = async (name) =>
      (await ws.$invoke('echo', { a: 1 }, { username: `CORP\\${name}` })).exchange.response.headers['x-user']
    expect(await Promise.all(names.map(userOf))).toEqual(names.map((name) => `CORP/${name}`))
    const before = logins
    expect(await Promise.all(names.slice(0, 6).map(userOf))).toEqual(names.slice(0, 6).map((name) => `CORP/${name}`))
    expect(logins).toBe(before)
  })

  it('answers the SHA-256 example of RFC 7616', () => {
    const offered = {
      realm: 'http-auth@example.org',
      qop: 'auth, auth-int',
      algorithm: 'SHA-256',
      nonce: '7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v',
    }
    const header = digestAuthorization(
      { parameters: new Map(Object.entries(offered)), uses: 0 },
      { method: 'GET', url: 'http://127.0.0.1/dir/index.html' },
      { username: 'Mufasa', password: 'Circle of Life' },
      'f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ',
    )
    expect(header).toContain('response="753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"')
  })

  it('presents a client certificate and trusts a private CA', async () => {
    const ca = authority()
    const [server, { key, cert }] = [ca.server(), ca.client('ann')]
    const url = await secureServer({ key: server.key, cert: server.cert, ca: ca.cert, requestCert: true })
    expect(await fetchAndCall(url, { tls: { ca: ca.cert, key, cert } })).toBe(1)
    await expect(fetchAndCall(url, { tls: { ca: ca.cert } })).rejects.toThrow()
    const error = await fetchAndCall(url, { tls: { key, cert } }).catch((thrown) => thrown)
    expect(error.message).toMatch(/certificate/)
    expect(everythingIn(error)).not.toContain('PRIVATE KEY')
    const redirecting = await httpServer((_, response) => response.writeHead(302, { location: url }).end())
    await expect(createClient(redirecting, { tls: { ca: ca.cert, key, cert } })).rejects.toThrow(/certificate/)
  })
})

it('shares cookies between copies, but not between clients', async () => {
  const seen = []
  const url = await httpServer((request, response) => {
    seen.push(request.headers.cookie)
    answer(request, response.setHeader('set-cookie', `id=${seen.length}`))
  })
  const options = { endpoint: url, cookies: true }
  const ws = await createClient(ECHO_WSDL, options)
  await ws.echo(1)
  await ws.$with({ headers: { cookie: 'own=1' } }).echo(1)
  await ws.echo(1)
  await (await createClient(ECHO_WSDL, options)).echo(1)
  expect(seen).toEqual([undefined, 'own=1; id=1', 'id=2', undefined])
})

it.each([
  [undefined, 1],
  [false, 3],
])('with keepAlive %s, three calls take %i connections', async (keepAlive, count) => {
  const sockets = new Set()
  const ws = await clientAt(
    await httpServer((request, response) => sockets.add(request.socket) && answer(request, response)),
    { keepAlive },
  )
  for (const a of [1, 2, 3]) await ws.echo(a)
  expect(sockets.size).toBe(count)
})

describe('proxies', () => {
  it('come from the environment, but not for loopback or no_proxy', async () => {
    const asked = []
    const proxy = await httpServer((request, response) => asked.push(request.url) && answer(request, response))
    const direct = await httpServer(answer)
    for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '.inner.invalid')
    vi.stubEnv('http_proxy', proxy)
    const { proxyFor } = await import('../../src/transport/node/proxy.js')
    expect(await proxyFor('http://a.inner.invalid/', {})).toBeUndefined()
    await fetchAndCall(direct)
    await fetchAndCall('http://service.invalid/soap')
    vi.unstubAllEnvs()
    expect(asked).toEqual(['http://service.invalid/soap', 'http://service.invalid/soap'])
  })

  it('are left when they never answer CONNECT', async () => {
    const { createServer } = await import('node:net')
    const silent = createServer().listen(0, '127.0.0.1')
    await once(silent, 'listening')
    const stop = new AbortController()
    const ws = await clientAt('https://127.0.0.1:1', {
      proxy: `http://127.0.0.1:${silent.address().port}`,
      signal: stop.signal,
    })
    const failure = ws.echo(1).catch((error) => error.message)
    const [socket] = await once(silent, 'connection')
    stop.abort()
    expect(await failure).toBe('The call was aborted')
    await once(socket.resume(), 'close')
    silent.close()
  })
})

describe('retry', () => {
  const failing = async (statuses, headers = {}) => {
    const seen = []
    const url = await httpServer((request, response) => {
      const status = statuses[seen.push(request.headers.authorization) - 1]
      return status ? response.writeHead(status, headers).end() : answer(request, response)
    })
    return { url, seen }
  }

  it('asks for a fresh token and fresh SOAP headers, and covers the WSDL', async () => {
    const { url, seen } = await failing([502, 0, 503, 429])
    let tokens = 0
    const soapHeaders = vi.fn(() => ({}))
    expect(
      await fetchAndCall(url, {
        retry: { delay: 1 },
        soapHeaders,
        auth: { type: 'bearer', token: async () => `t${++tokens}` },
      }),
    ).toBe(1)
    expect(seen).toEqual([1, 2, 3, 4, 5].map((count) => `Bearer t${count}`))
    expect(soapHeaders).toHaveBeenCalledTimes(3)
  })

  it.each([
    ['unless asked', 503, undefined, {}, 1],
    ['where the call may have run', 504, { delay: 1 }, {}, 1],
    ['beyond its attempts', 500, { attempts: 2, delay: 1, when: () => true }, {}, 2],
    ['after the deadline', 503, { delay: 1 }, { 'retry-after': '3600' }, 1],
  ])('does not happen %s', async (_, status, retry, headers, count) => {
    const { url, seen } = await failing([status, status, status], headers)
    await expect((await clientAt(url, { retry })).echo(1)).rejects.toMatchObject({ status })
    expect(seen).toHaveLength(count)
  })

  it('follows a refused connection', async () => {
    const onExchange = vi.fn()
    const ws = await clientAt(`http://127.0.0.1:${await unusedPort()}`, { retry: { delay: 1 }, onExchange })
    await expect(ws.echo(1)).rejects.toThrow('ECONNREFUSED')
    expect(onExchange).toHaveBeenCalledTimes(3)
  })
})

it.each([
  [{ auth: { type: 'kerberos' } }, 'auth.type must be one of'],
  [{ auth: { type: 'digest' } }, 'needs the option username'],
  [{ auth: { type: 'bearer', token: 'a\nb' } }, 'auth.token'],
  [{ retry: { atempts: 2 } }, 'did you mean attempts'],
  [{ proxy: 'ann:secret@host' }, /^proxy must be an http or https URL$/],
])('refuses %j', (options, message) => expect(createClient(ECHO_WSDL, options)).rejects.toThrow(message))

it('sends the cookies of the WSDL with calls', async () => {
  const seen = []
  const url = await httpServer((request, response) => {
    seen.push(request.headers.cookie)
    answer(request, response.setHeader('set-cookie', 'id=1'))
  })
  await fetchAndCall(url, { cookies: true })
  expect(seen).toEqual([undefined, 'id=1'])
})
