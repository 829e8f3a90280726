import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { CastileError, createClient, SoapFault } from '../../src/entries/castile.js'
import { authority } from '../support/certificates.js'
import { answer, clientAt, ECHO_REPLY, ECHO_WSDL, secureServer, unusedPort } from '../support/echo.js'
import { httpServer, ROOT } from '../support/resources.js'

const ca = authority()
const echo = async (endpoint, options = {}) => (await clientAt(endpoint, options)).echo(1)
const failure = (endpoint, options = {}) => echo(endpoint, options).catch((error) => error)

const recipe = /const transport: Transport = (async \(\{ method.*?)\n```/s.exec(
  readFileSync(join(ROOT, 'docs/connections.md'), 'utf8'),
)[1]
const fetching = (await import(`data:text/javascript,${encodeURIComponent(`export default ${recipe}`)}`)).default

describe("a user's transport", () => {
  it('can change a request and hand it to the built-in one, which has the TLS options', async () => {
    const marks = []
    const url = await secureServer({ ...ca.server(), pfx: undefined }, (request, response) => {
      marks.push(request.headers['x-mark'])
      answer(request, response)
    })
    const transport = (request, send) => send({ ...request, headers: { ...request.headers, 'X-Mark': 'seen' } })
    await echo(url, { transport, tls: { ca: ca.cert } })
    expect(marks).toEqual(['seen'])
    expect((await failure(url, { transport })).code).toBe('tls')
  })

  it('can give the built-in one a signal of its own', async () => {
    const transport = (request, send) => send({ ...request, signal: AbortSignal.timeout(20) })
    expect((await failure(await httpServer(() => {}), { transport })).code).toBe('aborted')
  })

  it("from the docs takes no API key to another origin, and follows a redirect within the service's", async () => {
    const keys = []
    const elsewhere = await httpServer((request, response) => {
      keys.push(request.headers['x-api-key'])
      response.end(ECHO_WSDL)
    })
    const url = await httpServer((request, response) => {
      if (request.url === '/here') return response.end(ECHO_REPLY)
      response.writeHead(307, { location: request.url === '/near' ? '/here' : elsewhere }).end()
    })
    const options = { transport: fetching, headers: { 'x-api-key': 'secret-key' } }
    await createClient(`${url}/far`, options)
    await expect(echo(`${url}/far`, options)).rejects.toThrow('which is not followed')
    expect(keys).toEqual([undefined])
    await expect(echo(`${url}/near`, options)).resolves.toBeDefined()
  })

  it('is tried again where it made no connection', async () => {
    let attempts = 0
    const transport = (request) => ++attempts && fetching(request)
    const error = await failure(`http://127.0.0.1:${await unusedPort()}`, { transport, retry: { delay: 1 } })
    expect([error.code, attempts]).toEqual(['refused', 3])
  })
})

it.each([
  ['timeout', () => {}, { timeout: 50 }],
  ['aborted', () => {}, { signal: AbortSignal.abort() }],
  ['reset', (request) => request.socket.destroy()],
  ['reset', (_, response) => response.writeHead(200, { 'content-length': 99 }).write('<', () => response.destroy())],
  ['http', (_, response) => response.writeHead(502).end('Bad gateway')],
  ['unreadable', (_, response) => response.end('Hello')],
  ['unreadable', (request) => request.socket.end('No HTTP\r\n\r\n')],
  ['limit', (_, response) => response.end(ECHO_REPLY), { limits: { replyBytes: 10 } }],
])('a failed call has the code %s (%#)', async (code, handler, options = {}) => {
  const error = await failure(await httpServer(handler), options)
  expect(error).toBeInstanceOf(CastileError)
  expect(error).toMatchObject({ name: 'TransportError', code })
})

it('a name that does not resolve has the code dns', async () => {
  const transport = () => Promise.reject(Object.assign(new Error('getaddrinfo ENOTFOUND'), { code: 'ENOTFOUND' }))
  expect((await failure('http://service.invalid', { transport })).code).toBe('dns')
})

it("a URL's password counts only where the options have no credentials", async () => {
  const seen = []
  const url = await httpServer(({ headers }, response) => {
    seen.push(headers.authorization)
    response.end(ECHO_REPLY)
  })
  const endpoint = url.replace('//', '//ann:p%40ss@')
  for (const auth of [undefined, { type: 'bearer', token: 't' }, { type: 'digest', username: 'ann' }])
    await echo(endpoint, { auth })
  expect(seen).toEqual([`Basic ${btoa('ann:p@ss')}`, 'Bearer t', undefined])
})

it("a fault says whether it is the sender's in both SOAP versions", () => {
  const codes = ['Client', 'Sender', 'Client.Auth', 'Server', 'Receiver', 'Clientele']
  expect(codes.map((code) => new SoapFault('', { code }).isSenderFault)).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
  ])
})
