import { request } from 'node:http'
import { beforeAll, describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { startUi } from '../../src/workbench/index.js'
import { bankHandlers, bankWsdl } from '../support/bank.js'
import { authority } from '../support/certificates.js'
import { envelope } from '../support/contracts.js'
import { atEnd, castile, folderWith, httpServer, listening } from '../support/resources.js'

const ECHO = { args: '{"text":"a"}' }

/** `fetch` would not send a `Host` of our choice. */
const send = (url, headers = {}, body = undefined) =>
  new Promise((done, fail) => {
    const options = { method: body ? 'POST' : 'GET', headers: { 'content-type': 'application/json', ...headers } }
    request(url, options, async (response) =>
      done({ status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() }),
    )
      .on('error', fail)
      .end(body && JSON.stringify(body))
  })

async function uiFor(client, others = {}, files = {}) {
  const clients = { bank: { wsdl: 'bank.wsdl', ...client }, ...others }
  const folder = folderWith({ ...files, 'bank.wsdl': bankWsdl(), 'castile.config.json': JSON.stringify({ clients }) })
  const clientOptions = { config: `${folder}/castile.config.json` }
  const { url, close } = await startUi({ sources: Object.keys(clients), clientOptions, loadsAtStart: false, port: 0 })
  atEnd(close)
  const { origin, search } = new URL(url)
  const at = (step, name = 'bank') => `${origin}/${name}${search}&explorer=${step}`
  const ask = async (step, body = undefined, connection = {}) =>
    JSON.parse((await send(at(step), { 'x-castile-credentials': JSON.stringify(connection) }, body)).text)
  return { url, origin, at, ask }
}

const bank = async (calls, options = {}) =>
  `${await listening(await publish({ wsdl: bankWsdl(), handlers: bankHandlers(calls) }, { logLevel: 'silent', ...options }))}/Test`

describe('the guard', () => {
  const calls = []
  let ui
  beforeAll(async () => {
    ui = await uiFor({ endpoint: await bank(calls) })
  })

  it('listens on loopback, and lets its own page call', async () => {
    expect(ui.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/bank\?token=[\w-]{32}$/)
    const { status } = await send(ui.at('call&id=echo'), { origin: ui.origin, 'sec-fetch-site': 'same-origin' }, ECHO)
    expect([status, calls.splice(0).length]).toEqual([200, 1])
  })

  it.each([
    ['no token', (url) => url.replace(/token=[^&]*/, ''), {}],
    ['a wrong token', (url) => url.replace('token=', 'token=x'), {}],
    ['a foreign Host', String, { host: 'localhost.example.test' }],
    ["another site's Origin", String, { origin: 'http://example.test' }],
    ['the Origin of another port', String, { origin: 'http://127.0.0.1:1' }],
    ['a request that the browser calls foreign', String, { 'sec-fetch-site': 'same-site' }],
  ])('refuses %s', async (_, change, headers) => {
    expect((await send(change(ui.at('call&id=echo')), headers, ECHO)).status).toBe(403)
    for (const url of [ui.url, ui.url.replace('/bank', '/'), ui.at('contract')])
      expect((await send(change(url), headers)).status).toBe(403)
    expect(calls).toEqual([])
  })
})

it("calls with a client's credentials and WS-Security, and shows the page none of them", async () => {
  const calls = []
  const endpoint = await bank(calls, {
    auth: { verify: ({ username, password }) => (password === 'http-secret' ? { name: username } : undefined) },
    security: wsSecurity({ usernameToken: () => 'token-secret' }),
  })
  const { ask } = await uiFor({
    endpoint,
    username: 'ann',
    password: 'http-secret',
    headers: { 'X-Api-Key': 'header-secret' },
    soapHeaders: { Branch: { code: 'b', sessionId: 'session-secret' } },
    security: { usernameToken: { username: 'ann', password: 'token-secret' } },
  })
  const outcome = await ask('call&id=echo', ECHO)
  expect(outcome).toMatchObject({ kind: 'result', value: 'a', request: { text: expect.stringContaining('Security') } })
  expect(calls[0].soapHeaders.Branch.sessionId).toBe('session-secret')
  const seen = [outcome, await ask('contract'), await ask('copy&id=echo', ECHO), await ask('envelope&id=echo', ECHO)]
  expect(JSON.stringify(seen)).not.toMatch(new RegExp(`-secret|${btoa('ann:http-secret')}`))
  expect(await ask('call&id=echo', ECHO, { auth: { type: 'none' } })).toMatchObject({ kind: 'error', status: 401 })
  const usernameToken = { username: 'ann', password: 'wrong', digest: true, timestamp: false }
  expect(await ask('call&id=echo', ECHO, { usernameToken })).toMatchObject({ kind: 'fault' })
})

it("calls with a client's certificate, and signs what was typed as XML", async () => {
  const ca = authority()
  const [server, ann] = [ca.server(), ca.client('ann')]
  const security = wsSecurity({ verify: { trust: [ca.cert] } })
  const app = await publish({ wsdl: bankWsdl(), handlers: bankHandlers() }, { logLevel: 'silent', security })
  const tls = { key: server.key, cert: server.cert, ca: ca.cert, clientCertificates: 'require' }
  const { url, close } = await app.listen({ port: 0, tls })
  atEnd(close)
  const own = { key: 'ann.key', cert: 'ann.pem' }
  const client = { endpoint: `${url}/Test`, tls: { ...own, ca: 'ca.pem' }, security: { sign: own } }
  const { ask } = await uiFor(client, {}, { 'ann.key': ann.key, 'ann.pem': ann.cert, 'ca.pem': ca.cert })
  const { body: xml } = await ask('envelope&id=echo', ECHO)
  expect(await ask('call&id=echo', { xml })).toMatchObject({ kind: 'result', value: 'a' })
})

it('sends once, whatever the client says of retries', async () => {
  let requests = 0
  const endpoint = await httpServer((_, response) => response.writeHead(503).end(`Busy ${++requests}`))
  const { ask } = await uiFor({ endpoint, retry: { attempts: 3, delay: 0 } })
  expect(await ask('call&id=echo', ECHO)).toMatchObject({ kind: 'error', status: 503, reply: { text: 'Busy 1' } })
})

it('gives warnings, and says what is wrong with a connection before it sends', async () => {
  const reply = envelope('<t:echoResponse><said>a</said></t:echoResponse>')
  const { ask } = await uiFor({ endpoint: await httpServer((_, response) => response.end(reply)) })
  expect((await ask('call&id=echo', ECHO)).warnings).toMatchObject([{ code: 'wrong-namespace' }])
  expect((await ask('call&id=echo', ECHO, { endpoint: 'ftp://x' })).problem.part).toBe('endpoint')
  expect((await ask('call&id=echo', ECHO, { auth: { type: 'bearer', password: 'a b' } })).problem.part).toBe(
    'connection',
  )
})

it('serves one client while another cannot be loaded', async () => {
  const { ask, at, url } = await uiFor({}, { gone: { wsdl: 'gone.wsdl' } })
  expect(new URL(url).pathname).toBe('/')
  expect(await send(at('contract', 'gone'))).toMatchObject({ status: 502, text: expect.stringContaining('gone.wsdl') })
  expect((await ask('contract')).ports.map(({ id }) => id)).toEqual(['TestPort', 'Port12'])
})

it('ends at once without a contract, or with a wrong one', async () => {
  const cwd = folderWith()
  expect(await castile(['ui'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('name a WSDL') })
  expect(await castile(['ui', 'gone.wsdl'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('gone.wsdl'),
  })
})
