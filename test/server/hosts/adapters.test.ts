import { bodyParser } from '@koa/bodyparser'
import Router from '@koa/router'
import express from 'express'
import Koa from 'koa'
import mount from 'koa-mount'
import { describe, expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { httpServer } from '../../support/resources.js'
import { greeting, shop } from '../../support/shop.js'

const teapot = (ctx) => Object.assign(ctx, { status: 418 })
const koa = (...middleware) => [...middleware, teapot].reduce((app, one) => app.use(one), new Koa()).callback()
const inExpress = (app, ...parsers) =>
  express()
    .use('/soap', ...parsers, app.handler)
    .use((_, response) => response.sendStatus(418))

describe.each([
  ['Koa, by the prefix option', (app) => koa(app.koa({ prefix: '/soap' }))],
  ['Koa, by koa-mount', (app) => koa(mount('/soap', app.koa()))],
  ["Koa, in the user's router", (app) => koa(new Router().use('/soap', app.koa()).routes())],
  ['Koa, behind a body parser', (app) => koa(bodyParser({ enableTypes: ['json', 'xml'] }), mount('/soap', app.koa()))],
  ['Express', (app) => inExpress(app)],
  ['Express, behind a parser that leaves XML alone', (app) => inExpress(app, express.json())],
  ['Express, behind a text parser', (app) => inExpress(app, express.text({ type: '*/*' }))],
  ['Express, behind a raw parser', (app) => inExpress(app, express.raw({ type: '*/*' }))],
])('mounted in %s', (_, host) => {
  it('honours its prefix, and passes other paths on', async () => {
    const url = await httpServer(host((await shop()).app))
    const ws = await createClient(`${url}/soap/Test?wsdl`)
    expect(ws.$describe().endpoint).toBe(`${url}/soap/Test`)
    expect(await ws.greet('Zoë')).toBe('Hello, Zoë')
    for (const path of ['/soap/Other', '/Test']) expect((await fetch(url + path)).status).toBe(418)
  })
})

describe('app.fetch', () => {
  const post = (path) => new Request(`https://shop.example${path}`, { method: 'POST', body: greeting() })

  it.each(['/api/soap', '/api/soap/', 'api/soap'])('serves under the prefix %s', async (prefix) => {
    const { app } = await shop()
    const contract = await app.fetch(new Request('https://shop.example/api/soap/Test?wsdl'), { prefix })
    expect(await contract.text()).toContain('location="https://shop.example/api/soap/Test"')
    expect(await (await app.fetch(post('/api/soap/Test'), { prefix })).text()).toContain('Hello, Ada')
    for (const path of ['/Test', '/api/other/Test', '/api/soapy/Test', '/api/soap'])
      expect((await app.fetch(post(path), { prefix })).status).toBe(404)
  })

  it("hands a method the host's state and the caller's address", async () => {
    const { app } = await shop((_, { request }) => `${request.url} ${request.state.user} ${request.remoteAddress}`)
    const options = { prefix: '/größe', state: { user: 'ada' }, remoteAddress: '192.0.2.1' }
    expect(await (await app.fetch(post('/größe/Test'), options)).text()).toContain(
      '/gr%C3%B6%C3%9Fe/Test ada 192.0.2.1',
    )
  })

  it('takes no notice of a second argument that a host passes for its own ends', async () => {
    const { app } = await shop()
    for (const other of [0, null, { prefix: {} }]) expect((await app.fetch(post('/Test'), other)).status).toBe(200)
  })
})

it('says so when a parser has used the body up', async () => {
  const consume = (request, _, next) => request.resume().on('end', next)
  const url = await httpServer(inExpress((await shop()).app, consume))
  expect(await (await fetch(`${url}/soap/Test`, { method: 'POST', body: greeting() })).text()).toContain(
    'mount the app before that parser',
  )
})

it('is a handler for node:http', async () => {
  const url = await httpServer((await shop()).app.handler)
  expect(await (await createClient(`${url}/Test?wsdl`)).greet('Ada')).toBe('Hello, Ada')
  expect((await fetch(`${url}/Other`)).status).toBe(404)
})

it('turns a web Request into a Response', async () => {
  const { fetch } = (await shop()).app
  const reply = await fetch(new Request('https://shop.example/Test', { method: 'POST', body: greeting('Zoë') }))
  expect([reply.status, await reply.text()]).toEqual([200, expect.stringContaining('Hello, Zoë')])
  expect(await (await fetch(new Request('https://shop.example/Test?wsdl'))).text()).toContain(
    '"https://shop.example/Test"',
  )
})
