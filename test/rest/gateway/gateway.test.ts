import { once } from 'node:events'
import { describe, expect, it } from 'vitest'
import { raw, SoapFault } from '../../../src/entries/castile.js'
import { wsSecurity } from '../../../src/entries/security.js'
import { gateway, publish } from '../../../src/entries/server.js'
import { boxWsdl, envelope, part, replying, wsdl } from '../../support/contracts.js'
import { sender } from '../../support/http.js'
import { freePort, httpServer, listening, memoryLogger } from '../../support/resources.js'
import { shopWsdl } from '../../support/shop.js'
import { BOOK_JSON, library } from '../library.js'

async function front(source, options = {}, appOptions = {}) {
  const logger = memoryLogger()
  const app = await gateway(source, options, { logger, ...appOptions })
  return Object.assign(sender(await listening(app)), { log: logger.lines })
}

const fault = (code, reason, detail = '') =>
  envelope(
    `<s:Fault><faultcode>s:${code}</faultcode><faultstring>${reason}</faultstring><detail>${detail}</detail></s:Fault>`,
  )

const behind = await library({ routes: false })
const LIBRARY = `${behind.url}/Library?wsdl`

describe('in front of a service', async () => {
  const send = await front(LIBRARY, { values: { long: 'number', decimal: 'number' } })

  it('takes named arguments, and gives the result as toJson does', async () => {
    expect((await send('POST /add', { a: 5, b: 10 })).json).toBe(15)
    expect((await send('POST /addBook', { book: BOOK_JSON })).json).toEqual(BOOK_JSON)
    expect((await send('POST /newest')).text).toBe('null')
    expect(await send('POST /removeBook', { id: 0 })).toMatchObject({ status: 204, text: '' })
  })

  it('loses no digit of a number', async () => {
    const { json } = await send('POST /reprice', '{"id":9223372036854775807,"price":0.10000000000000000000010}')
    expect(json).toBe('bigint 9223372036854775807 0.10000000000000000000010 undefined')
  })

  it.each([
    ['/addBook', { book: { ...BOOK_JSON, tags: ['a', 1] } }, 'book.tags[1]'],
    ['/getBook', '{"id":9223372036854775808}', 'id'],
    ['/add', { a: 1 }, 'b'],
    ['/add', { a: 1, b: 2, c: 3 }, 'c'],
    ['/add', { a: 1, b: 2, $any: ['<c/>'] }, '$any'],
    ['/echo', { value: { key: { $xml: '<c/>' } } }, 'value.key.$xml'],
    ['/add?a=1', { a: 1, b: 2 }, 'a'],
  ])('refuses a value at %s with its path, in case %#', async (path, body, place) => {
    expect(await send(`POST ${path}`, body)).toMatchObject({ status: 400, json: { path: place } })
  })

  it('refuses what is not a POST of JSON to an operation', async () => {
    expect((await send('POST /ad', {})).json).toMatchObject({
      status: 404,
      detail: 'There is no route at /ad; did you mean /add?',
    })
    expect(await send('GET /add')).toMatchObject({ status: 405, headers: { allow: 'POST, OPTIONS' } })
    expect((await send('POST /add', [5, 10])).status).toBe(400)
    expect((await send('POST /add', '<add/>', { 'content-type': 'text/xml' })).status).toBe(415)
    expect((await send('POST /add', { a: 1, b: 2 }, { accept: 'text/xml' })).status).toBe(406)
    expect((await send('GET /Library?wsdl')).status).toBe(404)
  })

  it("gives 422 for a sender's fault and 502 for any other", async () => {
    const detail = { until: '2030-01-02', fee: '1152921504606846976' }
    expect((await send('POST /removeBook', { id: 1 })).json).toMatchObject({
      status: 422,
      detail: 'It is on loan',
      fault: { code: 'Client', type: 'OnLoan', detail },
    })
    expect((await send('POST /removeBook', { id: 2 })).json).toMatchObject({
      status: 502,
      fault: { code: 'Server', detail: { shelf: '2' } },
    })
  })
})

it('offers only the listed operations', async () => {
  const send = await front(LIBRARY, { operations: ['add'] })
  expect((await send('POST /newest')).status).toBe(404)
  expect(Object.keys((await send('GET /openapi.json')).json.paths)).toEqual(['/add'])
  await expect(gateway(LIBRARY, { operations: ['ad'] })).rejects.toThrow(
    'operations names ad, which the contract lacks; did you mean add?',
  )
  await expect(gateway(LIBRARY, { operations: [] })).rejects.toThrow('at least one')
})

it('has access control and interceptors of its own', async () => {
  const verify = ({ token }) => ({ name: token, roles: [token] })
  const interceptors = [
    (call, next) => (call.args.a === 0 ? Promise.reject(new SoapFault('Not zero', { code: 'Client' })) : next()),
  ]
  const send = await front(LIBRARY, {}, { auth: { verify, roles: { 'Library.add': ['staff'] } }, interceptors })
  const statusOf = async (a, role) =>
    (await send('POST /add', { a, b: 2 }, role && { authorization: `Bearer ${role}` })).status
  expect([
    await statusOf(1),
    await statusOf(1, 'guest'),
    await statusOf(1, 'staff'),
    await statusOf(0, 'staff'),
  ]).toEqual([401, 403, 200, 422])
})

it('lets an interceptor give SOAP headers, and a strict client refuse a tolerated reply', async () => {
  const interceptors = [(call, next) => next({ ...call, soapHeaders: { session: 7 } })]
  const app = await publish({
    wsdl: shopWsdl(),
    handlers: { greet: (_, { soapHeaders }) => `Session ${soapHeaders.session}` },
  })
  expect(
    (await (await front(shopWsdl(), { transport: app.handle }, { interceptors }))('POST /greet', { name: '' })).json,
  ).toBe('Session 7')
  const sloppy = replying(envelope('<t:greetResponse><text>Hi</text></t:greetResponse>'))
  const statusWith = async (strict) =>
    (await (await front(shopWsdl(), { ...sloppy, strict }))('POST /greet', { name: '' })).status
  expect([await statusWith(false), await statusWith(true)]).toEqual([200, 502])
})

it('passes raw XML on only if that is switched on', async () => {
  const options = { transport: ({ body }) => ({ status: 200, body }) }
  const send = await front(boxWsdl('<sequence><any/></sequence>'), options, { rawXml: true })
  expect((await send('POST /echo', { $any: ['<a>1</a>'] })).json).toEqual({ $any: ['<a>1</a>'] })
})

it('picks an overload, and fails only the operation that has a flaw', async () => {
  const output = part('r', 'xsd:string')
  const operations = [
    ['find', { input: part('id', 'xsd:long'), output }],
    ['find', { input: part('name', 'xsd:string'), output }],
    ['broken', { input: part('p', 'element="t:Nowhere"'), output }],
  ]
  const contract = wsdl({ style: 'rpc', operations })
  const app = await publish({ wsdl: contract, handlers: { find: (args) => Object.entries(args).join() } })
  const send = await front(contract, { transport: app.handle })
  expect((await send('POST /find', { name: 'a' })).json).toBe('name,a')
  expect((await send('POST /find', '{"id":12345678901234567}')).json).toBe('id,12345678901234567')
  expect((await send('POST /find', {})).json.detail).toMatch(
    /^No overload takes these arguments. find\(id\): id: a required/,
  )
  expect((await send('POST /broken', {})).status).toBe(500)
  expect(send.log.at(-1).error.message).toContain('Nowhere is defined nowhere')
  const { paths } = (await send('GET /openapi.json')).json
  expect(Object.keys(paths)).toEqual(['/find'])
  expect(paths['/find'].post.requestBody.content['application/json'].schema.anyOf).toHaveLength(2)
})

it('calls the very overload that took the arguments', async () => {
  const operations = ['xsd:anyType', 'apache:Map'].map((type) => ['put', { input: part('v', type) }])
  const sent = []
  const transport = ({ body }) => sent.push(String(body)) && { status: 202 }
  const send = await front(wsdl({ style: 'rpc', operations }), { transport })
  expect((await send('POST /put', { v: { $xml: '<admin/>' } })).status).toBe(204)
  expect(sent[0]).toContain('&lt;admin/')
})

it('gives null for a nillable result that is left out, and 502 for one that holds itself', async () => {
  const schema = '<complexType name="Link"><sequence><element name="next" type="t:Link"/></sequence></complexType>'
  const contract = wsdl({
    style: 'rpc',
    use: 'encoded',
    schema,
    operations: { get: { input: '', output: part('r', 't:Link') } },
  })
  const get = async (body) => (await front(contract, replying(envelope(body))))('POST /get')
  expect((await get('<t:getResponse/>')).text).toBe('null')
  expect(
    (await get('<t:getResponse><r href="#a"/></t:getResponse><multiRef id="a"><next href="#a"/></multiRef>')).status,
  ).toBe(502)
})

describe('a service that fails', () => {
  const greet = async (options, appOptions = {}) => {
    const send = await front(shopWsdl(), options, appOptions)
    return { ...(await send('POST /greet', { name: 'Ada' })), log: send.log }
  }

  it.each([
    ['a page', replying('<html>Internal host db7</html>', 503), 'The service gave no usable SOAP reply (HTTP 503)'],
    [
      'broken XML',
      replying(envelope('<t:greetResponse>db7').slice(0, -30)),
      'The service gave no usable SOAP reply (HTTP 200)',
    ],
    [
      'a wrong value',
      replying(envelope('<t:greetResponse><t:text><db7/></t:text></t:greetResponse>')),
      "The service's reply does not fit its contract",
    ],
  ])('with %s gives 502, and tells only the log', async (_, options, detail) => {
    const { json, text, log } = await greet(options)
    expect(json).toMatchObject({ status: 502, detail })
    expect(text).not.toContain('db7')
    expect(log.at(-1)).toMatchObject({ level: 'error', requestId: json.requestId })
    expect((await greet(options, { profile: 'development' })).json.detail.length).toBeGreaterThan(detail.length)
  })

  it('with no result gives 502', async () => {
    expect((await greet(replying(envelope('')))).json).toMatchObject({ status: 502, path: 'text' })
  })

  it('shows no secret in another spelling or cut short, nor its address', async () => {
    const [password, key, endpoint] = ['Tr0ub&dor<3', 'k3y'.repeat(20), 'http://127.0.0.1:1/inner/path']
    const options = { username: 'u', password, endpoint, headers: { 'x-client': key } }
    const echo = `<![CDATA[Tr0ub&amp;dor&lt;3 ${encodeURIComponent(password)} at ${endpoint}]]>`
    expect((await greet({ ...options, ...replying(fault('Client', echo), 500) })).json.detail).toBe(
      '[hidden] [hidden] at [hidden]',
    )
    const { log } = await greet({ ...options, ...replying('.'.repeat(170) + key, 500) })
    expect(log.at(-1).error.message).toMatch(/\.\[hidden\]$/)
  })

  it("confirms no caller's guess of a secret", async () => {
    const send = await front(shopWsdl(), {
      username: 'u',
      password: 'winter',
      ...replying(fault('Client', 'No summer winter'), 500),
    })
    expect((await send('POST /greet', { name: 'summer winter' })).json.detail).toBe('No summer winter')
  })

  it('by its absence gives 502, without its address', async () => {
    const { json, text } = await greet({ endpoint: `http://127.0.0.1:${await freePort()}/` })
    expect(json).toMatchObject({ status: 502, detail: 'The service gave no reply' })
    expect(text).not.toContain('127.0.0.1')
  })

  it('by its silence gives 504', async () => {
    expect((await greet({ endpoint: await httpServer(() => {}), timeout: 50 })).json.status).toBe(504)
  })

  it('with a reply that fails WS-Security gives 502', async () => {
    const stale =
      '<w:Security xmlns:w="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"/>'
    const { cert } = (await import('../../support/certificates.js')).authority()
    const reply = replying(envelope('<t:greetResponse><t:text>forged</t:text></t:greetResponse>', { header: stale }))
    const { json } = await greet({ ...reply, security: wsSecurity({ verify: { trust: [cert] } }) })
    expect(json).toMatchObject({ status: 502, detail: "The service's reply failed the checks of WS-Security" })
  })

  it('shows no stack trace or host name, and takes a SOAP 1.2 sender', async () => {
    const { json } = await greet(
      replying(
        fault(
          'Server',
          'No',
          '<code>7</code><hostname>db7</hostname><e stackTrace="at"><StackTrace>at</StackTrace></e>',
        ),
        500,
      ),
    )
    expect(json.fault.detail).toEqual({ code: '7', e: {} })
    const greetFails = () =>
      Promise.reject(new SoapFault('No', { code: 'Client', subcodes: ['Why'], detail: raw('<a>1</a>') }))
    const app = await publish({ wsdl: shopWsdl('1.2'), handlers: { greet: greetFails } })
    const send = await front(shopWsdl('1.2'), { transport: app.handle })
    expect((await send('POST /greet', { name: 'Ada' })).json).toMatchObject({
      status: 422,
      fault: { code: 'Sender', subcodes: ['Why'], detail: { a: '1' } },
    })
  })

  it('goes through mapError first', async () => {
    const mapError = (error) => new SoapFault(`Mapped ${error.status}`, { code: 'Client' })
    expect((await greet(replying('', 503), { mapError })).json).toMatchObject({ status: 422, detail: 'Mapped 503' })
  })

  it.each([
    ['a fault', (text) => fault('Client', text, `<echo>${text}</echo>`)],
    ['a page', (text) => text],
  ])('never shows the credentials that it repeats in %s', async (_, wrap) => {
    const secrets = ['pw-1', 'ws-pass', 'key-of-the-api', 'query-token', '7654321', btoa('shop:pw-1')]
    const options = {
      username: 'shop',
      password: secrets[0],
      security: wsSecurity({ usernameToken: { username: 'shop', password: secrets[1] } }),
      headers: { 'x-client': secrets[2] },
      endpoint: `http://127.0.0.1:1/Test?sig=${secrets[3]}`,
      soapHeaders: { session: Number(secrets[4]) },
      ...replying(wrap(`Refused: ${secrets.join(' ')}`), 500, { 'set-cookie': 'sid=abcdefgh' }),
    }
    const answer = await greet(options, { profile: 'development' })
    expect(answer.json.detail).toContain('Refused: [hidden]')
    for (const secret of [...secrets, 'abcdefgh']) expect(JSON.stringify(answer)).not.toContain(secret)
  })
})

it("sends the service none of the caller's headers, and hangs up when the caller does", async () => {
  let arrive
  const arrived = new Promise((resolve) => {
    arrive = resolve
  })
  const endpoint = await httpServer((request, response) => arrive({ request, response }))
  const url = await listening(await gateway(shopWsdl(), { endpoint }))
  const caller = new AbortController()
  const headers = { 'content-type': 'application/json', authorization: 'Bearer mine', cookie: 'a=b' }
  const call = fetch(`${url}/greet`, { method: 'POST', body: '{"name":"Ada"}', headers, signal: caller.signal })
  const { request, response } = await arrived
  expect(request.headers).not.toHaveProperty('authorization')
  expect(request.headers).not.toHaveProperty('cookie')
  caller.abort()
  await Promise.all([expect(call).rejects.toThrow(), once(response, 'close')])
})

it('refuses to start without an address, or with an option that it would ignore', async () => {
  await expect(gateway(shopWsdl().replace('http://127.0.0.1:1/Test', 'TODO'))).rejects.toThrow(
    'pass the option endpoint',
  )
  await expect(gateway(shopWsdl(), {}, { security: wsSecurity({ timestamp: true }) })).rejects.toThrow(
    'Unknown option security',
  )
})
