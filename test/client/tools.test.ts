import { inspect } from 'node:util'
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { createClient, TransportError } from '../../src/entries/castile.js'
import { envelope, part, replying, wsdl } from '../support/contracts.js'
import { httpServer } from '../support/resources.js'

const header = (name) => `<soap:header message="t:Headers" part="${name}" use="literal"/>`
const WSDL = wsdl({
  top: `<w:message name="Headers">${part('password', 'element="t:Password"')}${part('page', 'element="t:Page"')}</w:message>`,
  schema: `<element name="Password" type="string"/><element name="Page" type="int"/>
    <element name="box"><complexType><sequence><element name="v" type="int"/></sequence></complexType></element>`,
  operations: {
    echo: {
      input: part('p', 'element="t:box"'),
      output: part('p', 'element="t:box"'),
      inputHeader: header('password') + header('page'),
      outputHeader: header('page'),
    },
    plain: { input: part('p', 'element="t:box"') },
  },
})
const REPLY = envelope('<t:box><t:v>1</t:v></t:box>')
const mirror = { transport: ({ body }) => ({ status: 200, body }) }

it('$invoke gives the result, the whole body, headers and the exact bytes', async () => {
  const reply = envelope('<t:box><t:v>1</t:v></t:box>', { header: '<t:Page>2</t:Page><t:Other>x</t:Other>' })
  const ws = await createClient(WSDL, replying(reply))
  const { exchange, ...rest } = await ws.$invoke('echo', { v: 1 })
  expect(rest).toEqual({
    result: 1,
    body: { v: 1 },
    soapHeaders: { page: 2, Other: 'x' },
    attachments: {},
    warnings: [],
  })
  expect(exchange.request).toEqual(await ws.$request('echo', { v: 1 }))
  expect(exchange.response.body).toEqual(Buffer.from(reply))
})

it('$with merges headers by key, and leaves the original alone', async () => {
  const ws = await createClient(WSDL, { headers: { A: '1', B: '1' }, soapHeaders: { password: 'x', page: 1 } })
  const copy = await ws.$with({ headers: { b: '2' }, soapHeaders: { page: 2 } }).$request('echo', { v: 1 })
  expect(copy.headers).toMatchObject({ a: '1', b: '2' })
  expect(String(copy.body)).toMatch(/Password[^>]*>x<.*Page[^>]*>2</)
  expect(String((await ws.$request('echo', { v: 1 })).body)).toMatch(/Page[^>]*>1</)
})

it('sends a SOAP header only where the binding has it, and refuses one that it has nowhere', async () => {
  const ws = await createClient(WSDL, { soapHeaders: { page: 1 } })
  expect(String((await ws.$request('plain', { v: 1 })).body)).not.toContain('Header')
  await expect(ws.$request('echo', { v: 1 }, { soapHeaders: { pgae: 1 } })).rejects.toThrow(
    /^soapHeaders\.pgae.*did you mean page\?/,
  )
})

describe('interceptors', () => {
  it('nest, change the call and the result, and may go again with fresh headers', async () => {
    let page = 0
    const ws = await createClient(WSDL, {
      ...mirror,
      soapHeaders: async () => ({ page: ++page }),
      interceptors: [
        async (call, next) => (await next(call)) + (await next({ ...call, args: { v: 20 } })),
        async (_, next) => (await next()) * 2,
      ],
    })
    expect(await ws.$invoke('echo', { v: 1 })).toMatchObject({ result: 42, soapHeaders: { page: 2 } })
  })

  it('may answer without sending', async () => {
    expect(await (await createClient(WSDL, { interceptors: [() => 7] })).echo(1)).toBe(7)
  })
})

it('an error carries its exchange, unseen by logs, and toText hides secrets', async () => {
  const page = '<html><body><h1>Bad Gateway</h1><br></body></html>'
  const ws = await createClient(WSDL, {
    ...replying(page, 502),
    username: 'u',
    password: 'p',
    soapHeaders: { password: 'hunter2' },
  })
  const error = await ws.echo(1).catch((error) => error)
  expect(error).toBeInstanceOf(TransportError)
  expect(error).toMatchObject({
    status: 502,
    body: page,
    message: expect.stringMatching(/502.*HTML page.*Bad Gateway/),
  })
  expect(Object.keys(error)).not.toContain('exchange')
  expect(String(error.exchange.request.body)).toContain('hunter2')
  expect(error.exchange.toText() + inspect(error.exchange) + JSON.stringify(error.exchange)).not.toMatch(/hunter2|dTpw/)
})

it.each([200, 400, 500, 503])('reads a fault that comes with HTTP %i', async (status) => {
  const fault = envelope('<s:Fault><faultcode>s:Client.Auth</faultcode><faultstring>No</faultstring></s:Fault>')
  await expect((await createClient(WSDL, replying(fault, status))).echo(1)).rejects.toMatchObject({
    code: 'Client.Auth',
    status,
  })
})

it.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('inflates %s', async (encoding, compress) => {
  const endpoint = await httpServer((_, response) =>
    response.writeHead(200, { 'content-encoding': encoding }).end(compress(REPLY)),
  )
  expect(await (await createClient(WSDL, { endpoint })).echo(1)).toBe(1)
})
