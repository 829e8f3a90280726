import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { authority } from '../support/certificates.js'
import { replying } from '../support/contracts.js'
import { answer, clientAt, ECHO_REPLY, ECHO_WSDL, fetchAndCall, secureServer, unusedPort } from '../support/echo.js'
import { folderWith, httpServer, ROOT, run } from '../support/resources.js'

const ca = authority()
const echo = async (endpoint, options = {}) => (await clientAt(endpoint, options)).echo(1)

describe('an option of the wrong kind', () => {
  it.each([
    [{ signal: new AbortController() }, 'signal must be an AbortSignal'],
    [{ headers: new Headers({ a: 'b' }) }, 'headers must be a plain object'],
    [{ headers: { 'x-key': 'secret\n' } }, /^headers.x-key holds a line break[^\n]*carry$/],
    [{ headers: { 'x-key: secret': '' } }, /^headers has a name with a character that HTTP does not allow$/],
    [{ username: 5 }, 'username must be text'],
    [{ soapHeaders: '<a/>' }, '{ $any: [xml] }'],
    [{ interceptors: (call, next) => next(call) }, 'interceptors must be an array of functions'],
    [{ validate: 'false' }, 'validate must be true or false'],
    [{ values: 'string' }, 'values must be an object'],
    [{ onExchange: true }, 'onExchange must be a function'],
  ])('is refused at once: %o', async (options, message) => {
    await expect(createClient(ECHO_WSDL, options)).rejects.toThrow(message)
    const ws = await createClient(ECHO_WSDL)
    expect(() => ws.$with(options)).toThrow(TypeError)
  })

  it('is told from a flaw of the contract', async () => {
    await expect(createClient(ECHO_WSDL, { port: 8080 })).rejects.toThrow('port must be a name in the contract')
    await expect(createClient({ text: Promise.resolve(ECHO_WSDL) })).rejects.toThrow('text must be a string or bytes')
    for (const endpoint of ['', 'http://']) await expect(echo(endpoint)).rejects.toThrow('endpoint must be an http')
  })
})

it('the habits of npm soap get an answer that names the way here', async () => {
  const ws = await createClient(ECHO_WSDL, replying(ECHO_REPLY))
  await expect(ws.echoAsync({ a: 1 })).rejects.toThrow('echoAsync; did you mean echo?')
  await expect(ws.echo({ a: 1 }, () => {})).rejects.toThrow('takes no callback')
  await expect(ws.echo({ a: 1 }, { timeout: 5 })).rejects.toThrow('give options to $with or $invoke')
})

it('$stream says when a reply has no array', async () => {
  const ws = await createClient(ECHO_WSDL)
  await expect(ws.$stream('echo', { a: 1 }).next()).rejects.toThrow('The reply of echo has no array')
})

it("a WSDL's address that lacks a part says which", async () => {
  const url = await httpServer(({ url }, response) => response.writeHead(url.includes('Post') ? 405 : 200).end('Hello'))
  for (const path of ['/Echo', '/Post']) await expect(createClient(url + path)).rejects.toThrow('may lack ?wsdl')
  for (const path of ['/Echo?wsdl', '/Post.wsdl']) await expect(createClient(url + path)).rejects.not.toThrow('lack')
  await expect(createClient('localhost/Echo?wsdl')).rejects.toThrow('a URL starts with http://')
})

describe('a failed connection names its cause', () => {
  it('in authentication', async () => {
    const url = await httpServer((_, response) =>
      response.writeHead(401, { 'www-authenticate': ['Negotiate', 'NTLM', 'Basic realm="a"'] }).end(),
    )
    await expect(echo(url)).rejects.toThrow('the server takes auth.type basic or ntlm')
    await expect(createClient(url)).rejects.toThrow('HTTP 401; credentials are missing or refused')
  })

  it('at a proxy', async () => {
    const url = await httpServer((_, response) => response.writeHead(407).end())
    await expect(echo(url, { proxy: url })).rejects.toThrow('the proxy wants a user name')
    const down = `127.0.0.1:${await unusedPort()}`
    for (const endpoint of [url, url.replace('http', 'https')])
      await expect(echo(endpoint, { proxy: `http://ann:pw@${down}` })).rejects.toThrow(
        `proxy ${down} cannot be reached`,
      )
  })

  it('in TLS', async () => {
    const { key, cert } = ca.server()
    const url = await secureServer({ key, cert })
    await expect(echo(url)).rejects.toThrow('give that certificate as tls.ca')
    await expect(echo(url, { tls: { ca: 'ca.pem' } })).rejects.toThrow('tls.ca must be certificates as PEM text')
    const tls = { ca: ca.cert, pfx: ca.client('ann').pfx('right'), passphrase: 'wrong' }
    await expect(echo(url, { tls })).rejects.toThrow('the option tls cannot be used')
    const plain = await httpServer(answer)
    await expect(echo(plain.replace('http', 'https'))).rejects.toThrow(
      /: TLS fails \([\w ]+\); the address may be http/,
    )
  })

  it('in a reply that is DIME', async () => {
    const reply = replying(Buffer.alloc(40, 12), 200, { 'content-type': 'application/dime' })
    await expect((await createClient(ECHO_WSDL, reply)).echo(1)).rejects.toThrow('the reply is DIME')
  })
})

describe('a transport', () => {
  it('loses no header of a response from fetch', async () => {
    const cookies = []
    const url = await httpServer(({ method, headers }, response) => {
      cookies.push(headers.cookie)
      response.writeHead(200, { 'content-encoding': 'gzip', 'set-cookie': ['a=1', 'b=2'] })
      response.end(gzipSync(method === 'GET' ? ECHO_WSDL : ECHO_REPLY))
    })
    const transport = ({ url, body, ...rest }) => fetch(url, { ...rest, body: body.length > 0 ? body : null })
    expect(await fetchAndCall(url, { transport, cookies: true })).toBe(1)
    expect(cookies).toEqual([undefined, 'a=1; b=2'])
  })

  it('that gives nothing is told what to give', async () => {
    const ws = await createClient(ECHO_WSDL, { transport: () => {} })
    await expect(ws.echo(1)).rejects.toThrow('transport must give { status, headers, body }')
  })
})

describe('WS-Security', () => {
  const { key, cert } = ca.client('ann')

  it('says that it is the reply which is refused', async () => {
    const ws = await createClient(ECHO_WSDL, {
      ...replying(ECHO_REPLY),
      security: wsSecurity({ verify: { trust: [cert] } }),
    })
    await expect(ws.echo(1)).rejects.toMatchObject({
      message: 'The client refuses the reply. The message is not signed',
      subcodes: [expect.stringMatching(/}InvalidSecurity$/)],
    })
  })

  it('does not leave the Body unsigned for a capital letter', () => {
    expect(() => wsSecurity({ sign: { key, cert, parts: ['Body', 'timestamp'] } })).toThrow('has Body; write body')
    expect(wsSecurity({ sign: { key, cert, parts: ['body', '{urn:a}Timestamp'] } }).coversBody).toBe(true)
  })
})

it.each([
  [
    'entries/castile.js',
    `const transport: castile.Transport = ({ url, headers }) => fetch(url, { headers }).then(({ status }) => ({ status }))
    await castile.createClient('a.wsdl', { endpoint: process.env.ENDPOINT, transport })`,
  ],
  ['entries/security.js', "castile.wsSecurity({ decrypt: { key: Buffer.from('') } })"],
])(
  'the declarations of %s compile in a strict project that names no types',
  { timeout: 60_000 },
  async (entry, code) => {
    const cwd = folderWith({
      'use.mts': `import * as castile from ${JSON.stringify(join(ROOT, 'dist', entry))}\n${code}`,
    })
    const flags = '--noEmit --strict --exactOptionalPropertyTypes --module nodenext use.mts'.split(' ')
    const compiler = join(ROOT, 'node_modules/typescript/bin/tsc')
    expect(await run(process.execPath, [compiler, ...flags], { cwd })).toMatchObject({ status: 0, stdout: '' })
  },
)
