import { gzipSync } from 'node:zlib'
import { bodyParser } from '@koa/bodyparser'
import express from 'express'
import Koa from 'koa'
import { describe, expect, it } from 'vitest'
import { generateWsdl } from '../../src/build/index.js'
import { SoapFault } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { sender } from '../support/http.js'
import { httpServer } from '../support/resources.js'
import { BOOK_JSON, Library, library, metadata } from './library.js'

describe('access control', async () => {
  const ROLES = { ada: ['staff', 'admin'], bob: ['staff'], eve: [] }
  const verify = ({ token }) => ROLES[token] && { name: token, roles: ROLES[token] }
  const auth = { verify, roles: { Library: ['staff'], 'Library.removeBook': ['admin'], 'Library.add': ['admin'] } }
  const { send } = await library({ auth, urlCalls: true })
  const as = (name, request) => send(request, undefined, { authorization: `Bearer ${name}` })

  it.each(['GET /api/me', 'GET /openapi.json', 'GET /Library?method=whoAmI'])('guards %s', async (request) => {
    const refused = await send(request)
    expect(refused).toMatchObject({ status: 401, json: { status: 401 } })
    expect(refused.headers['www-authenticate']).toContain('Bearer')
    expect((await as('eve', request)).status).toBe(403)
    expect((await as('bob', request)).status).toBe(200)
  })

  it("applies an operation's rule", async () => {
    for (const request of ['DELETE /api/books/0', 'GET /Library?method=ADD&a=1&b=2']) {
      expect((await as('bob', request)).json.status).toBe(403)
      expect((await as('ada', request)).status).toBeLessThan(300)
    }
    expect((await as('ada', 'GET /api/me')).json).toBe('ada')
  })

  it('names no route to a stranger', async () => {
    expect((await send('GET /api/boks')).json.detail).toBe('There is no route at /api/boks')
  })

  it('shows a caller only the services that it may use', async () => {
    const other = {
      wsdl: generateWsdl({ ...metadata, name: 'Annex', path: '/Annex' }),
      basePath: '/annex',
      service: {},
    }
    const app = await publish([{ wsdl: generateWsdl(metadata), service: {} }, other], { auth })
    const pathsFor = async (name) => {
      const { body } = await app.handle({
        method: 'GET',
        url: '/openapi.json',
        headers: { authorization: `Bearer ${name}` },
      })
      return new Set(Object.keys(JSON.parse(body).paths).map((path) => path.split('/')[1]))
    }
    expect([await pathsFor('bob'), await pathsFor('eve')]).toEqual([new Set(['api', 'annex']), new Set(['annex'])])
  })
})

it('lets no route bypass WS-Security', async () => {
  const security = wsSecurity({ timestamp: true })
  await expect(library({ security })).rejects.toThrow('cannot carry WS-Security')
  await expect(library({ security, routes: false, urlCalls: true })).rejects.toThrow('cannot carry WS-Security')
  expect((await (await library({ security, routes: false })).send('GET /api/me')).status).toBe(404)
})

it('runs interceptors on typed arguments, and mapError', async () => {
  const calls = []
  const interceptors = [
    (call, next) => {
      calls.push([call.operation, call.args, call.endpoint])
      return next()
    },
  ]
  const mapError = (_, context) => {
    context.status = 503
    return new SoapFault('Try later')
  }
  const { send } = await library({ interceptors, mapError, publicUrl: 'https://library.example/v1' })
  await send('GET /api/books/5')
  expect(calls).toEqual([['getBook', { id: 5n }, 'https://library.example/v1/api/books/5']])
  expect((await send('DELETE /api/books/3')).json).toMatchObject({ status: 503, detail: 'Try later' })
})

it("passes over unknown names with unknown: 'keep'", async () => {
  const { send } = await library({ unknown: 'keep' })
  expect((await send('PATCH /api/books/1?utm=x', { price: '1', more: 1 })).json).toBe('bigint 1 1 undefined')
})

describe('limits', async () => {
  const { send } = await library({ limits: { requestBytes: 2000, depth: 20, digits: 30, jsonValues: 100 } })

  it.each([
    ['requestBytes', 413, JSON.stringify('x'.repeat(2000))],
    ['depth', 400, '['.repeat(50)],
    ['digits', 400, '1'.repeat(31)],
    ['digits', 400, '1e999999999'],
    ['jsonValues', 413, `[${Array(60).fill('1e25')}]`],
    ['jsonValues', 413, JSON.stringify(Array(101).fill(0))],
  ])('hold %s', async (limit, status, body) => {
    expect((await send('POST /api/anything', body)).json).toMatchObject({
      status,
      detail: expect.stringContaining(`limits.${limit}`),
    })
  })

  it('give only files the room of attachments', async () => {
    const long = 'x'.repeat(3000)
    const upload = (name) => {
      const form = new FormData()
      form.set('image', new Blob(['']), 'a')
      form.set(name, new Blob([long]), 'a')
      return send('POST /api/covers/a.b', form)
    }
    expect([(await upload('image')).status, (await upload('cover_note')).status]).toEqual([200, 413])
    expect((await send('POST /api/anything', `"${long}"`, { 'content-type': 'multipart/x+json' })).status).toBe(415)
  })

  it('let no XML body name a value twice', async () => {
    const body = '<a><item id="x"><key>a</key><value>1</value></item></a>'
    const shared = '<b><id>1</id><title id="t">T</title><price>1</price><tags><item href="#t"/></tags></b>'
    expect((await send('POST /api/counts', body, { 'content-type': 'text/xml' })).json).toEqual({ a: 1 })
    expect((await send('POST /api/books', shared, { 'content-type': 'text/xml' })).json.detail).toContain(
      'shared reference',
    )
  })

  it('count an inflated body, the fields of a form, and what is filled in', async () => {
    expect(
      (await send('POST /api/anything', gzipSync(`"${'x'.repeat(5000)}"`), { 'content-encoding': 'gzip' })).status,
    ).toBe(413)
    expect((await send(`GET /api/books?${'tags=A001&'.repeat(101)}`)).status).toBe(413)
    expect((await send('POST /api/payments', Array(45).fill({ kind: 'cash' }))).status).toBe(413)
  })
})

describe('CORS', () => {
  const origin = 'https://app.example'
  const preflight = { origin, 'access-control-request-method': 'PUT', 'access-control-request-headers': 'x-token' }
  const corsOf = ({ headers }) =>
    Object.fromEntries(
      Object.entries(headers).flatMap(([name, value]) =>
        name.startsWith('access-control-') ? [[name.slice(15), value]] : [],
      ),
    )

  it('is off by default', async () => {
    expect(corsOf(await (await library()).send('OPTIONS /api/books/1', undefined, preflight))).toEqual({})
  })

  it('answers a preflight without credentials, and marks refusals too', async () => {
    const { send } = await library({
      cors: { origins: [origin], credentials: true },
      auth: { verify: () => undefined },
    })
    expect(corsOf(await send('OPTIONS /api/books/1', undefined, preflight))).toMatchObject({
      'allow-origin': origin,
      'allow-credentials': 'true',
      'allow-methods': 'GET, HEAD, PUT, PATCH, DELETE, OPTIONS',
      'allow-headers': 'x-token',
      'max-age': '600',
    })
    expect(await send('GET /api/me', undefined, { origin })).toMatchObject({
      status: 401,
      headers: { 'access-control-allow-origin': origin, vary: 'origin' },
    })
    expect(corsOf(await send('OPTIONS /api/books/1', undefined, { ...preflight, origin: `${origin}.evil` }))).toEqual(
      {},
    )
  })

  it("with '*', refuses a foreign form that carries the browser's credentials", async () => {
    const { send } = await library({ cors: { origins: '*' } })
    const foreign = { origin, 'sec-fetch-site': 'cross-site' }
    const form = new URLSearchParams({ id: '1', title: 'T', price: '1' })
    const answers = [
      await send('POST /api/books', form, { ...foreign, cookie: 'a=b' }),
      await send('POST /api/books', form, { ...foreign, authorization: `Basic ${btoa('a:b')}` }),
      await send('POST /api/books', form, foreign),
      await send('POST /api/books', BOOK_JSON, { ...foreign, authorization: `Basic ${btoa('a:b')}` }),
    ]
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 201, 201])
  })

  it('takes lists of headers', async () => {
    const { send } = await library({ cors: { origins: '*', headers: ['a'], exposeHeaders: ['b'], maxAge: 5 } })
    expect(corsOf(await send('OPTIONS /api/me', undefined, preflight))).toMatchObject({
      'allow-origin': '*',
      'allow-headers': 'a',
      'expose-headers': 'b',
      'max-age': '5',
    })
  })

  it.each([
    [{ origins: '*', credentials: true }, 'needs a list of origins'],
    [{ origins: ['https://app.example/'] }, 'with no path'],
    [{ origin }, 'did you mean origins'],
    [true, 'cors'],
  ])('refuses %j', (cors, message) => expect(library({ cors })).rejects.toThrow(message))
})

describe.each([
  [
    'Koa',
    (app) =>
      new Koa()
        .use(app.koa({ prefix: '/in' }))
        .use((ctx) => ctx.throw(418))
        .callback(),
  ],
  [
    'Koa, behind a body parser',
    (app) =>
      new Koa()
        .use(bodyParser())
        .use(app.koa({ prefix: '/in' }))
        .use((ctx) => ctx.throw(418))
        .callback(),
  ],
  [
    'Express, behind its parsers',
    (app) =>
      express()
        .use(express.json(), express.urlencoded())
        .use('/in', app.handler)
        .use((_, response) => response.sendStatus(418)),
  ],
])('mounted in %s', (_, host) => {
  it('serves its routes below the prefix, and passes other paths on', async () => {
    const url = await httpServer(host(await publish({ wsdl: generateWsdl(metadata), service: new Library() })))
    const send = sender(`${url}/in`)
    expect(await send('POST /api/books', BOOK_JSON)).toMatchObject({ status: 201, json: BOOK_JSON })
    expect((await send('PATCH /api/books/1', new URLSearchParams({ price: '1.50' }))).json).toBe(
      'bigint 1 1.50 undefined',
    )
    expect((await send('GET /api/books/a%2Fb%2541')).json).toBe('slug a/b%41')
    expect((await send('DELETE /api/books/0')).status).toBe(204)
    expect((await send('GET /openapi.json')).json.servers).toEqual([{ url: `${url}/in` }])
    expect((await send('GET /other')).status).toBe(418)
    // A parser that keeps no text has rounded this already.
    expect((await send('POST /api/anything', '[9007199254740993]')).text).toMatch(
      /^\["9007199254740993"\]$|before that parser/,
    )
  })
})

describe('a call by URL', async () => {
  const { send } = await library({ urlCalls: true, profile: 'development' })

  it('is off by default', async () => {
    expect((await (await library()).send('GET /Library?method=add&a=5&b=10')).text).toContain('is a SOAP service')
  })

  it.each([
    ['GET /Library?method=add&a=5&b=10'],
    ['GET /Library?METHOD=Add&A=5&b=10&returnFormat=json&_cf_nocache=true'],
    ['GET /Library?method=add&argumentCollection={"A":5}&b=10'],
    ['POST /Library?method=add&a=5&b=10'],
    ['POST /Library?a=5', new URLSearchParams({ method: 'add', B: '10' })],
    ['POST /Library', new URLSearchParams({ method: 'add', a: '5', argumentCollection: '{"b":10}' })],
    ['POST /Library?method=add', { a: 5, b: 10 }],
  ])('takes %s', async (request, body = undefined) => {
    expect(await send(request, body, { accept: 'text/html, */*' })).toMatchObject({ status: 200, json: 15 })
  })

  it.each([
    ['method=multiply&a=1&b=2', 404, 'Method not found or not accessible: multiply'],
    ['method=constructor', 404, 'Method not found or not accessible: constructor'],
    ['method=add&a=1', 400, 'b: a required value is missing'],
    ['method=add&a=1&A=2&b=3', 400, 'a: is given twice'],
    ['method=add&a=1&b=2&returnformat=wddx', 406, 'returnformat can be json or plain'],
  ])('refuses %s', async (query, status, detail) => {
    expect((await send(`GET /Library?${query}`)).json).toMatchObject({ status, detail })
  })

  it('gives plain text if asked, and leaves SOAP and the contract alone', async () => {
    expect((await send('GET /Library?method=findBook&slug=x&returnformat=plain')).text).toBe('slug x')
    expect((await send('GET /Library?wsdl&method=add')).text).toContain('<wsdl:definitions')
    expect((await send('POST /Library?method=add', '<a/>', { 'content-type': 'text/xml' })).text).toContain(
      '<soap:Fault>',
    )
  })
})
