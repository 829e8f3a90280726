// A server for callers that cannot be changed.
import { request as httpRequest } from 'node:http'
import express from 'express'
import Koa from 'koa'
import { describe, expect, it } from 'vitest'
import { createClient, SoapFault } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { mock } from '../../src/entries/testing.js'
import { boxWsdl, envelope, part, wsdl } from '../support/contracts.js'
import { httpServer, listening, memoryLogger } from '../support/resources.js'
import { el, MANY, OPTIONAL, restricted, seq } from '../support/sides.js'

const WSDL = boxWsdl(
  `${seq(el('a', 't:Small'), el('b', 'int', OPTIONAL), el('c', 'int', MANY))}<attribute name="n" type="int" use="required"/>`,
  restricted('Small', 'int', '<maxInclusive value="9"/>'),
).replace('<w:input message=', '<w:input xmlns:castile="urn:castile" castile:http="POST /Echo/{n:[0-9]+}x" message=')
const box = (content = '<t:a>1</t:a>', attributes = 'n="1"') => envelope(`<t:box ${attributes}>${content}</t:box>`)
const serve = (echo, options = {}) => publish({ wsdl: WSDL, handlers: { echo } }, { logLevel: 'silent', ...options })
const post = (app, body = box(), url = '/Test', more = {}) => app.handle({ method: 'POST', url, body, ...more })
const JSON_TYPE = { headers: { 'content-type': 'application/json' } }

describe.each([false, true])("missing: 'allow', with strict %s", async (strict) => {
  const calls = []
  const app = await serve((args) => calls.push(args) && args, { missing: 'allow', strict })

  it('gives the method what came, and sends what it returns', async () => {
    expect((await post(app, box('<t:b>2</t:b>', ''))).status).toBe(200)
    expect(String((await post(app, box('<t:a xsi:nil="true"/>'))).body)).toContain('<n:a xsi:nil="true"/>')
    expect((await post(app, '{}', '/Echo/1x', JSON_TYPE)).status).toBe(200)
    expect(await app.invoke('Test', 'echo')).toEqual({ c: [] })
    expect(calls).toStrictEqual([{ b: 2, c: [] }, { n: 1, a: null, c: [] }, { n: 1, c: [] }, { c: [] }])
  })

  it('still holds facets, and gives no null where none is required', async () => {
    expect(String((await post(app, box('<t:a>10</t:a>'))).body)).toContain('at most 9')
    expect(String((await post(app, box('<t:b xsi:nil="true"/>'))).body)).not.toContain('xsi:nil')
  })
})

it('takes paths in any letter case on request', async () => {
  const statuses = async (options) => {
    const app = await serve((args) => args, options)
    return [(await post(app, box(), '/tEST')).status, (await post(app, '{"a":1}', '/echo/1X', JSON_TYPE)).status]
  }
  expect([await statuses({}), await statuses({ caseInsensitivePaths: true })]).toEqual([
    [404, 404],
    [200, 200],
  ])
})

describe('context.request', () => {
  let seen
  const echo = (args, { request }) => {
    seen = request
    return args
  }
  const expected = {
    url: '/soap/Test?x=1&x=2&y=3',
    query: { x: ['1', '2'], y: '3' },
    body: Buffer.from(box()),
    state: { user: 'ann' },
  }
  const call = (url, headers = {}) => fetch(url + expected.url, { method: 'POST', body: box(), headers })

  it("has Koa's state, and the caller's address", async () => {
    const koa = new Koa().use((ctx, next) => Object.assign(ctx.state, expected.state) && next())
    await call(await httpServer(koa.use((await serve(echo)).koa({ prefix: '/soap' })).callback()), {
      'x-forwarded-for': '192.0.2.1',
    })
    expect(seen).toEqual({ ...expected, remoteAddress: '127.0.0.1' })
  })

  it("has Express's locals, and with trustProxy the address that the proxy saw", async () => {
    const host = express().use((_, response, next) => Object.assign(response.locals, expected.state) && next())
    await call(await httpServer(host.use('/soap', (await serve(echo, { trustProxy: true })).handler)), {
      'x-forwarded-for': '192.0.2.1, 192.0.2.2',
    })
    expect(seen).toEqual({ ...expected, remoteAddress: '192.0.2.2' })
  })
})

it('answers with context.soapStatus, for a result, a fault and a one-way call', async () => {
  const statusWith = async (soapStatus, name) => {
    const answer = (error) => (_, context) => Object.assign(context, { soapStatus }) && error && Promise.reject(error)
    const operations = { echo: { input: '', output: '' }, fail: { input: '', output: '' }, tell: { input: '' } }
    const handlers = { echo: answer(), fail: answer(new SoapFault('No')), tell: answer() }
    const app = await publish({ wsdl: wsdl({ style: 'rpc', operations }), handlers }, { logLevel: 'silent' })
    return (await post(app, envelope(`<t:${name}/>`))).status
  }
  for (const name of ['echo', 'fail', 'tell'])
    expect([await statusWith(201, name), await statusWith(42, name)]).toEqual([201, 500])
})

describe('onExchange', () => {
  it('sees each call with its warnings, refused ones and routes too, but no WSDL', async () => {
    const seen = []
    const app = await serve((args) => args, { onExchange: (exchange) => seen.push(exchange) })
    await post(app, box('<a>1</a>'), '/Test?x=1', { headers: { authorization: 'Basic c2VjcmV0' } })
    await post(app, 'no XML')
    await post(app, '{"a":1}', '/Echo/1x', JSON_TYPE)
    await app.handle({ method: 'GET', url: '/Test?wsdl' })
    expect(seen.map(({ response }) => response.status)).toEqual([200, 500, 200])
    expect(seen[0].toText()).toMatch(
      /^POST http:\/\/localhost\/Test\?x=1.*authorization: \[hidden\].*<a>1<.*HTTP 200.*<n:a>1</s,
    )
    expect(seen[0].warnings).toMatchObject([{ code: 'wrong-namespace', path: 'a' }])
  })

  it('sees the start of a streamed answer, and cannot fail a call', async () => {
    async function* items() {
      yield 7
    }
    const logger = memoryLogger()
    const onExchange = async ({ response }) => Promise.reject(new Error(String(response.body)))
    const { status, body } = await post(await serve(() => ({ a: 1, n: 1, c: items() }), { onExchange, logger }))
    await new Promise((resolve) => setImmediate(resolve))
    expect([status, logger.lines[0].error.message]).toEqual([200, String(body)])
  })
})

it('keeps the letter case of header names, and the charset that a method names', async () => {
  const echo = (args, { responseHeaders }) =>
    Object.assign(responseHeaders, { 'X-SAP-Id': '1', 'content-type': 'text/xml; charset=UTF-16' }) && args
  const url = await listening(await serve(echo))
  const response = await new Promise((resolve) => httpRequest(`${url}/Test`, { method: 'POST' }, resolve).end(box()))
  expect(response.rawHeaders).toEqual(expect.arrayContaining(['X-SAP-Id', 'Content-Type']))
  expect(Buffer.concat(await response.toArray()).toString('utf16le')).toContain('encoding="UTF-16"')
})

describe('a contract with several ports', () => {
  const single = wsdl({ style: 'rpc', operations: { echo: { input: '', output: part('v', 'xsd:int') } } })
  const address = '<soap:address location="http://vendor.invalid/S"/>'
  const reference =
    '<EndpointReference xmlns="http://www.w3.org/2005/08/addressing"><Address>http://vendor.invalid/S</Address></EndpointReference>'
  const binding = /<w:binding.*<\/w:binding>/s
    .exec(single)[0]
    .replace('TestBinding', 'Second')
    .replace('namespace="urn:test"', 'namespace="urn:second"')
  const text = single
    .replace('<w:service', `${binding}$&`)
    .replace(
      '</w:service>',
      `<w:port name="Two" binding="t:Second">${address}${reference}</w:port><w:port name="Get" binding="t:Http">${address}</w:port>$&
      <w:service name="Other"><w:port name="Three" binding="t:Second">${address}</w:port>$&`,
    )
    .replace(
      'elementFormDefault="qualified">',
      '$&<import namespace="urn:unused" schemaLocation="vendor.invalid.xsd"/>',
    )

  it.each([
    ['published', () => publish({ wsdl: text, port: 'Two', handlers: { echo: () => 1 } }, { strict: true })],
    [
      'published by its binding',
      () => publish({ wsdl: text, binding: 'Second', handlers: { echo: () => 1 } }, { strict: true }),
    ],
    ['mocked', () => mock(text, { port: 'Two' })],
  ])('is %s at any of them, and names no other address', async (_, make) => {
    const app = await make()
    const url = await listening(app)
    const served = await (await fetch(`${url}/Test?wsdl`)).text()
    expect(served + app.wsdl()).not.toMatch(/vendor\.invalid|127\.0\.0\.1:1\/|Other|"Get"/)
    expect(served).toContain(`<Address>${url}/Test</Address>`)
    const { result, exchange } = await (await createClient(served)).$invoke('echo')
    expect([result, String(exchange.request.body)]).toEqual([expect.any(Number), expect.stringContaining('urn:second')])
  })
})
