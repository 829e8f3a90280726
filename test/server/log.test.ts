import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { SoapFault } from '../../src/entries/castile.js'
import { BOOK_JSON, library } from '../rest/library.js'
import { envelope } from '../support/contracts.js'
import { DEPOT_WSDL, depot, order } from '../support/depot.js'
import { folderWith, startProgram } from '../support/resources.js'

describe('a refused request is logged with its reason and path, without values', () => {
  const box = (content) => envelope(`<t:box>${content}</t:box>`)

  it.each([
    [box('<t:docs/><t:docs><t:size>hush</t:size></t:docs>'), /^expected .*int/, 'docs[1].size'],
    [box('<t:size>7700770077007700</t:size>'), /^expected/, 'size'],
    [box('<t:extra>hush</t:extra>'), /is not an element/, 'extra'],
    [box('<t:text>a&hush;</t:text>'), /entity/],
    [box('<t:text a=hush/>'), /expected .* at line/],
    [envelope('<t:other>hush</t:other>'), /other/],
    [order('hush'.repeat(500)), /limits.requestBytes/],
  ])('over SOAP: %#', async (body, reason, path = undefined) => {
    const { post, log } = await depot(() => ({}), { limits: { requestBytes: 1500 } })
    const { status } = await post(body)
    expect(log).toMatchObject([{ level: 'info', status, url: '/Test', reason: expect.stringMatching(reason), path }])
    expect(JSON.stringify(log)).not.toMatch(/hush|770077/)
  })

  it.each([
    ['POST /api/books?', { ...BOOK_JSON, price: 'hush' }, { url: '/api/books', path: expect.stringMatching(/price$/) }],
    ['POST /api/books', '{ "title": hush }', { reason: expect.stringMatching(/^expected JSON/) }],
    ['GET /api/books/hush%00', undefined, { url: '/api/books/{slug}', path: 'slug' }],
    ['GET /api/nothing?a=hush', undefined, { url: '/api/nothing', status: 404 }],
  ])('on a route: %s', async (request, body, line) => {
    const { send, log } = await library()
    await send(request, body)
    expect(log).toMatchObject([{ message: 'request refused', ...line }])
    expect(JSON.stringify(log)).not.toMatch(/hush|'h'/)
  })

  it('but a fault of the method is no refusal', async () => {
    const { post, log } = await depot(({ text }) => Promise.reject(new SoapFault(text, { code: 'Client' })))
    expect([(await post(order('hush'))).status, log]).toEqual([500, []])
  })
})

const fail = () => {
  throw new Error('broken')
}
const revoked = Proxy.revocable({}, {})
revoked.revoke()

describe.each([
  ['null', () => null],
  ['undefined', () => undefined],
  ['a symbol', () => Symbol('odd')],
  ['an object with no prototype', () => Object.create(null)],
  ['an object whose every member throws', () => new Proxy({}, { get: fail })],
  ['a revoked proxy', () => revoked.proxy],
  ['an error whose message throws', () => Object.defineProperty(new Error(), 'message', { get: fail })],
  ['an error whose cause throws', () => Object.defineProperty(new Error(), 'cause', { get: fail })],
  ['an error whose message is a symbol', () => Object.assign(new Error(), { message: Symbol('odd') })],
])('throwing %s', (_, make) => {
  const throwing = () => {
    throw make()
  }

  it('in a method is a logged failure', async () => {
    const { url, post, log } = await depot(throwing, { profile: 'development', limits: { concurrentCalls: 1 } })
    const [soap, json] = [await post(), await fetch(`${url}/Test?method=echo`)]
    expect([soap.status, json.status]).toEqual([500, 500])
    expect(await soap.text()).toMatch(/request id/)
    expect(log.filter(({ message }) => message === 'call failed')).toHaveLength(2)
  })

  it('in a generator breaks the reply', async () => {
    async function* rows() {
      yield 'first'
      throwing()
    }
    const { post, log } = await depot(() => ({ rows: rows() }))
    await expect(post().then((response) => response.text())).rejects.toThrow()
    expect(log).toMatchObject([{ message: 'reply broken off' }])
  })
})

describe.each([
  ['throws', fail],
  ['rejects', async () => fail()],
])('a call is answered although', (how, observer) => {
  it(`onExchange and a subscriber ${how}`, async () => {
    const { post, log } = await depot(() => ({}), { onExchange: observer })
    subscribe('castile:server:start', observer)
    const { status } = await post()
    unsubscribe('castile:server:start', observer)
    expect([status, ...log.map(({ message }) => message)]).toEqual([200, 'subscriber failed', 'onExchange failed'])
  })

  it(`the logger ${how}`, async () => {
    const logger = { debug: observer, info: observer, warn: observer, error: observer }
    const { post } = await depot(({ text }) => (text ? fail() : {}), { logger, logLevel: 'debug' })
    expect((await post()).status).toBe(200)
    expect(await (await post(order('fail'))).text()).toContain('Internal error')
  })
})

it('a server outlives the reader of its log', async () => {
  const program = `import { publish } from './dist/entries/server.js'
    const app = await publish({ wsdl: process.argv[1], handlers: {} }, { auth: { verify() {} } })
    console.log((await app.listen({ port: 0 })).url)`
  const wsdl = `${folderWith({ 'depot.wsdl': DEPOT_WSDL })}/depot.wsdl`
  const { url, child } = await startProgram(process.execPath, ['--input-type=module', '-e', program, wsdl])
  child.stderr.destroy()
  for (let count = 0; count < 5; count++) expect((await fetch(`${url}/Test?wsdl`)).status).toBe(401)
})

it('drops lines rather than pile them up for a reader that has stalled', async () => {
  const { url } = await depot(() => ({}), { logger: undefined })
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  onTestFinished(() => void vi.restoreAllMocks())
  await fetch(`${url}/first`)
  vi.spyOn(process.stderr, 'writableLength', 'get').mockReturnValue(1e8)
  await fetch(`${url}/second`)
  expect(write.mock.calls.map(([line]) => JSON.parse(line).url)).toEqual(['/first'])
})
