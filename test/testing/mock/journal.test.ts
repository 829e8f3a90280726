import { expect, it, vi } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { mock } from '../../../src/entries/testing.js'
import { hashToken } from '../../../src/server/index.js'
import { MOST_CALLS, MOST_CHARACTERS } from '../../../src/testing/mock/journal.js'
import { envelope, part, wsdl } from '../../support/contracts.js'
import { PARTNER, served } from '../partner.js'

async function inMemory(appOptions = {}, source = PARTNER) {
  const app = await mock(source, {}, { logLevel: 'silent', ...appOptions })
  const ask = (method, headers) => app.handle({ method, url: '/__castile/calls', headers })
  const post = (body) => app.handle({ method: 'POST', url: '/Test', headers: { 'content-type': 'text/xml' }, body })
  const ws = await createClient(source, { transport: app.handle })
  return { ask, post, ws, journal: async () => JSON.parse((await ask('GET')).body) }
}

it('lists calls oldest first with how each ended, and is cleared', async () => {
  const $rules = [
    { when: { a: 1 }, result: 1 },
    { when: { a: 2 }, reset: true },
    { when: { a: 3 }, fault: { message: 'No' } },
    { when: { a: 4 }, status: 503 },
  ]
  const { url, ws, journal } = await served({ answers: { add: { $rules }, scan: '' }, handlers: { notify() {} } })
  for (const a of [1, 2, 3, 4, 5])
    await ws
      .$with({ soapHeaders: { quota: a } })
      .add(a, 0)
      .catch(String)
  await ws.scan(1)
  await ws.notify('a')
  await fetch(`${url}/Test?wsdl`)
  await fetch(`${url}/Test`, { method: 'POST', body: envelope('<t:add><a>many</a></t:add>') })
  const calls = await journal()
  expect(calls).toMatchObject([
    { id: 1, port: 'TestPort', operation: 'add', args: { a: 1, b: 0 }, soapHeaders: { quota: 1 }, status: 200 },
    { answeredBy: 'rule', rule: 1, reset: true },
    { status: 500, fault: 'No' },
    { status: 503 },
    { answeredBy: 'example' },
    { answeredBy: 'answer' },
    { answeredBy: 'handler', status: 202 },
    {
      operation: 'add',
      args: {},
      refused: expect.stringContaining('many'),
      request: expect.stringContaining('<a>many'),
    },
  ])
  expect([calls[1].status, calls[3].fault]).toEqual([undefined, undefined])
  expect((await journal('?after=6')).map(({ id }) => id)).toEqual([7, 8])
  expect((await fetch(`${url}/__castile/calls?after=x`)).status).toBe(400)
  expect((await fetch(`${url}/__castile/calls`, { method: 'POST' })).status).toBe(405)
  expect((await fetch(`${url}/__castile/calls`, { method: 'DELETE' })).status).toBe(204)
  expect(await journal()).toEqual([])
})

it('lists a call that still waits, and stops waiting for a caller that hangs up', async () => {
  const { ws, journal } = await served({ answers: { add: { $rules: [{ delay: 600_000 }] } } })
  const controller = new AbortController()
  const call = ws.$with({ signal: controller.signal }).add(1, 2).catch(String)
  await vi.waitFor(async () => expect(await journal()).toHaveLength(1), 30_000)
  expect((await journal())[0].status).toBeUndefined()
  controller.abort()
  await call
  await vi.waitFor(async () => expect((await journal())[0].status).toBe(499), 30_000)
})

it('hides secrets, also where a text is cut', async () => {
  const { ws, journal } = await inMemory()
  await ws.place({ order: { password: 'hush' } })
  await ws.notify(`<a><token>${'hush'.repeat(100_000)}</token></a>`)
  const [first, second] = await journal()
  expect(first.args.order.password).toBe('[hidden]')
  expect(JSON.stringify([first, second.args])).not.toContain('hush')
})

it('forgets the oldest calls beyond its count', async () => {
  const { ws, journal } = await inMemory()
  for (let a = 0; a < MOST_CALLS + 2; a++) await ws.add(a, 0)
  const calls = await journal()
  expect([calls.length, calls[0].args.a]).toEqual([MOST_CALLS, 2])
})

it('forgets the oldest calls beyond its size, and cuts large arguments', async () => {
  const { ws, journal } = await inMemory()
  const count = MOST_CHARACTERS / 200_000
  for (let sent = 0; sent <= count; sent++) await ws.notify('a'.repeat(200_000))
  await ws.place({ order: { note: 'a'.repeat(300_000), line: Array(200).fill({ sku: 'A' }) } })
  const calls = await journal()
  expect(calls.length).toBeLessThan(count)
  expect([calls[0].args.text.length, calls[0].truncated]).toEqual([200_000, undefined])
  const { args, truncated, request } = calls.at(-1)
  expect([args.order.note.length, args.order.line.length, truncated]).toEqual([1001, 100, true])
  expect(request.length).toBeLessThanOrEqual(16_000)
})

it('keeps only an excerpt of arguments that refer to themselves', async () => {
  const link = (name) => `<element name="${name}" type="t:Node" minOccurs="0"/>`
  const source = wsdl({
    style: 'rpc',
    use: 'encoded',
    schema: `<complexType name="Node"><sequence>${link('left')}${link('right')}</sequence></complexType>`,
    operations: { walk: { input: part('node', 't:Node') } },
  })
  const { post, journal } = await inMemory({}, source)
  const body = '<t:walk><node href="#n"/></t:walk><multiRef id="n"><left href="#n"/><right href="#n"/></multiRef>'
  expect((await post(envelope(body))).status).toBe(202)
  expect(await journal()).toMatchObject([{ operation: 'walk', truncated: true }])
})

it.each([
  [{ host: '127.0.0.1:1', origin: 'https://other.example' }, 403],
  [{ host: '127.0.0.1:1', origin: 'http://127.0.0.1:2' }, 403],
  [{ host: '127.0.0.1:1', origin: 'null' }, 403],
  [{ host: '127.0.0.1:1', 'sec-fetch-site': 'cross-site' }, 403],
  [{ host: '127.0.0.1:1', 'sec-fetch-site': 'same-site' }, 403],
  [{ host: 'rebound.example:1', origin: 'http://rebound.example:1', 'sec-fetch-site': 'same-origin' }, 403],
  [{ host: 'localhost.rebound.example', 'x-forwarded-host': 'localhost' }, 403],
  [{ host: '127.0.0.1:1', origin: 'http://127.0.0.1:1', 'sec-fetch-site': 'same-origin' }, 200],
  [{ host: '[::1]:1' }, 200],
  [{ host: 'partner-mock:8080' }, 200],
  [{ host: 'host.docker.internal' }, 200],
  [{ host: 'mock.example', origin: 'https://mock.example' }, 200],
])('answers %j with %i, whatever the option cors allows', async (headers, status) => {
  const options = { cors: { origins: '*' }, trustProxy: true, publicUrl: 'https://mock.example' }
  const { ask, ws, journal } = await inMemory(options)
  await ws.add(1, 2)
  const read = await ask('GET', headers)
  expect([read.status, read.headers['access-control-allow-origin']]).toEqual([status, undefined])
  expect((await ask('OPTIONS', { ...headers, 'access-control-request-method': 'DELETE' })).status).toBeGreaterThan(400)
  await ask('DELETE', headers)
  expect(await journal()).toHaveLength(status === 200 ? 0 : 1)
})

it("needs the credentials and roles of the mock's services", async () => {
  const user = (name, roles) => ({ name, roles, tokenHash: hashToken(name.repeat(32)) })
  const auth = { wsdl: 'open', users: [user('a', ['tester']), user('b', [])], roles: { Test: ['tester'] } }
  const { ask } = await inMemory({ auth })
  const statusOf = async (name) => (await ask('GET', name && { authorization: `Bearer ${name.repeat(32)}` })).status
  expect([await statusOf(), await statusOf('b'), await statusOf('a')]).toEqual([401, 403, 200])
})
