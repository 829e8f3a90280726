import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { extractServices, generateWsdl } from '../../src/build/index.js'
import { ContractError, remote } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { diff } from '../../src/entries/testing.js'
import { writeProject } from '../build/project.js'
import { folderWith, ROOT } from '../support/resources.js'

const extract = (members, head = '') =>
  extractServices(
    writeProject({ 'A.ts': `import { remote, service } from 'castile'\n${head}\nexport class A {\n${members}\n}` }),
  )[0]

const plain = extract('@remote one(a: string, b: string) { return a }\n@remote two(a: string, b: string) { return a }')
const wsdlWith = (one, two = undefined, more = {}) =>
  generateWsdl({
    ...plain,
    operations: plain.operations.map((operation, index) => ({ ...operation, route: [one, two][index] })),
    ...more,
  })
const service = { one: (a, b) => `one ${a} ${b}`, two: (a, b) => `two ${a} ${b}` }
const serve = (one, two = undefined, options = {}) =>
  publish({ wsdl: wsdlWith({ http: one }, two && { http: two }), service }, options)
const get = async (app, url, method = 'GET') => (await app.handle({ method, url })).body

describe('the marker', () => {
  it('says the same as a decorator and in JSDoc', () => {
    const { operations } = extract(`
      @remote({ http: 'GET /a/{id:\\\\d{2}}', from: { key: 'header K' } }) a(id: string, key: string) {}
      /** @remote { http: 'GET /b/{id:\\\\d{2}}', from: { key: 'header K' } } Gets (the) b */
      b(id: string, key: string) {}
      /**
       * @remote({
       *   http: 'GET /c' })
       * (Really) gets c
       */
      c() {}
      /** @remote {@link b} and (more) prose */
      d() {}`)
    expect(operations.map(({ route, documentation }) => [route, documentation])).toEqual([
      [{ http: 'GET /a/{id:\\d{2}}', from: { key: 'header K' } }, undefined],
      [{ http: 'GET /b/{id:\\d{2}}', from: { key: 'header K' } }, 'Gets (the) b'],
      [{ http: 'GET /c' }, '(Really) gets c'],
      [undefined, '{@link b} and (more) prose'],
    ])
  })

  it('leaves its method unchanged at run time', () => {
    expect(remote({ http: 'GET /a' })(() => 1, { kind: 'method' })).toBeUndefined()
  })

  it.each([
    ["@remote({ http: 'GET /a/{ib}' })", "the route 'GET /a/{ib}': there is no parameter ib; did you mean id?"],
    ["@remote({ htp: 'GET /a' })", '@remote has no option htp; did you mean http?'],
    ["@remote({ http: 'GET /a/{id:\\d+}' })", 'http: a string drops the backslash of \\d; write \\\\d'],
    ["@remote({ from: { id: 'header' } })", 'the option from needs the option http'],
    ["@remote({ http: 'GET /a', from: { id: 1 } })", 'must give each parameter a constant string'],
    ['/** @remote GET /a */\n', '@remote takes an object literal'],
    ["/** @remote { http: 'GET /a' from } */\n", 'must give each parameter|must be a constant'],
    ["other = 1; /** @remote { http: 'GET /a' } */", 'must start its line'],
  ])('refuses %s, with its place', (marker, message) => {
    const attempt = () => extract(`${marker} a(id: string) {}`)
    expect(attempt).toThrow(/A\.ts:[45]: /)
    expect(attempt).toThrow(message.includes('|') ? new RegExp(message) : message)
  })
})

describe('a route', () => {
  it.each([
    [{ http: '/a' }, 'must be a verb and a path'],
    [{ http: 'get /a' }, 'the verb must be one of'],
    [{ http: 'GET /a/:b' }, 'write a parameter as {b}'],
    [{ http: 'GET /a?b={b}' }, 'cannot hold "?"'],
    [{ http: 'GET /a//b' }, 'no empty segment'],
    [{ http: 'GET /{a' }, 'never closed'],
    [{ http: 'GET /{a}{b}' }, 'some text between them'],
    [{ http: 'GET /{a:(}' }, 'the pattern of {a} cannot be used'],
    [{ http: 'GET /{a}/{a}' }, 'a is given two places'],
    [{ http: 'GET /a', from: { a: 'body' } }, 'a GET has no body'],
    [{ http: 'GET /a', from: { a: 'head X' } }, "from.a must be 'body'"],
    [{ http: 'GET /a', from: { a: 'query b' } }, 'two parameters come from the query b'],
    [{ http: 'GET /a', from: { a: 'header x', b: 'header X' } }, 'two parameters come from the header x'],
    [{ http: 'POST /a', from: { a: 'form', b: 'body' } }, "both 'body' and 'form'"],
  ])('%j is refused at start', async (route, message) => {
    const error = await publish({ wsdl: wsdlWith(route), service }).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(ContractError)
    expect(error.message).toContain(message)
  })

  it.each([
    ['GET /x/{a}', 'GET /x/{b}/', 'The routes of A.one (GET /x/{a}) and A.two (GET /x/{b}) clash'],
    ['GET /x/{a:[0-9]+}', 'GET /x/{b:^[0-9]+$}', 'clash'],
    ['POST /A', undefined, 'The SOAP service A and the route of A.one are both at /A'],
    ['GET /health/live', undefined, 'A health route and the route of A.one'],
    ['GET /openapi.json', undefined, 'the OpenAPI document'],
  ])('%s clashes with %s', (one, two, message) => expect(serve(one, two)).rejects.toThrow(message))

  it('clashes with that of another service, unless basePath moves it', async () => {
    const first = { wsdl: wsdlWith({ http: 'GET /x/{a}/{b}' }), service }
    await expect(publish([first, { ...first, path: '/B' }])).rejects.toThrow('clash')
    expect(await get(await publish([first, { ...first, path: '/B', basePath: '/v2/' }]), '/v2/x/1/2')).toBe('"one 1 2"')
  })

  it('may be the root, have a verb of its own for OPTIONS, and a pattern with braces or a slash', async () => {
    expect(await get(await serve('GET /'), '/?a=1&b=2')).toBe('"one 1 2"')
    expect(await get(await serve('OPTIONS /{a}/{b}'), '/1/2', 'OPTIONS')).toBe('"one 1 2"')
    const app = await serve('GET /{a:\\d{2}|x}-{b:[^/}]+}.csv', 'GET /{a}-{b}.csv')
    expect([await get(app, '/12-a.b.csv'), await get(app, '/123-a-b.csv')]).toEqual(['"one 12 a.b"', '"two 123 a-b"'])
  })

  it('ends a parameter at the whole text that follows it', async () => {
    expect(await get(await serve('GET /{a}-to-{b}'), '/new-york-to-rome')).toBe('"one new-york rome"')
  })

  it('leaves the other parameters in the query once one is placed in the body', async () => {
    const app = await publish({ wsdl: wsdlWith({ http: 'DELETE /x', from: { a: 'body' } }), service })
    const send = async (url, body) =>
      (await app.handle({ method: 'DELETE', url, body, headers: { 'content-type': 'application/json' } })).body
    expect(await send('/x?b=2', '{"a":"1"}')).toBe('"one 1 2"')
    expect(await send('/x', '{"a":"1","b":"2"}')).toContain('b: belongs in the query')
  })

  it('is kept in the attributes that built WSDLs have, which every later release must read', () => {
    const built = wsdlWith({ http: 'GET /x', from: { a: 'header X-A', b: 'query' } }, undefined, { basePath: '/v1' })
    expect(built).toContain('<wsdl:portType name="A" castile:basePath="/v1">')
    expect(built).toContain('castile:http="GET /x" castile:from="a: header X-A, b: query"/>')
  })

  it("survives a user's own template", async () => {
    const template = readFileSync(join(ROOT, 'wsdl-templates/document-literal.wsdl'), 'utf8')
    const templates = folderWith({ 'document-literal.wsdl': template.replace('name="{{name}}"', 'name="Own"') })
    const routed = {
      ...plain,
      basePath: '/v1',
      operations: [{ ...plain.operations[0], route: { http: 'GET /{a:[&<"]}/{b}' } }],
    }
    const app = await publish({ wsdl: generateWsdl(routed, { templates }), service })
    expect(await get(app, '/v1/%26/2')).toBe('"one & 2"')
  })
})

it('a diff counts a route that changes or goes as breaking, and a new one as compatible', async () => {
  const old = wsdlWith({ http: 'GET /v1/x' })
  expect(await diff(old, wsdlWith({ http: 'GET /x' }, undefined, { basePath: '/v1' }))).toEqual([])
  expect(await diff(old, wsdlWith({ http: 'GET /v1/x', from: { a: 'header' } }, { http: 'GET /y' }))).toEqual([
    { breaking: true, path: 'one', message: 'The route changes from GET /v1/x to GET /v1/x (a: header)' },
    { breaking: false, path: 'two', message: 'The route changes from none to GET /y' },
  ])
  expect(await diff(old, generateWsdl(plain))).toMatchObject([{ breaking: true }])
})

it('an app without routes has no document', async () => {
  const app = await publish({ wsdl: generateWsdl(plain), service })
  expect((await app.handle({ method: 'GET', url: '/openapi.json' })).status).toBe(404)
  expect(app.openApi).toThrow('No method has a route')
})
