import { describe, expect, it } from 'vitest'
import { publish } from '../../src/entries/server.js'
import { bankHandlers, bankWsdl, PAYMENT } from '../support/bank.js'
import { envelope, part, wsdl } from '../support/contracts.js'
import { httpServer } from '../support/resources.js'

const HTML = { accept: 'text/html' }

async function explorer(options = {}, definition = { wsdl: bankWsdl(), handlers: bankHandlers() }) {
  const app = await publish(definition, { explorer: true, logLevel: 'silent', ...options })
  const raw = (query, body = undefined, headers = {}) =>
    app.handle({
      method: body ? 'POST' : 'GET',
      url: `/Test?explorer=${query}`,
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    })
  const browse = (url, headers = {}) => app.handle({ method: 'GET', url, headers: { ...HTML, ...headers } })
  return {
    app,
    raw,
    browse,
    ask: async (query, body = undefined, headers = {}) => JSON.parse(String((await raw(query, body, headers)).body)),
  }
}

const settingsIn = ({ body }) => JSON.parse(/id="settings"[^>]*>(.*?)<\/script>/.exec(body)[1])

describe('the tree of types', () => {
  it('gives what is required, values, facets, choices and documentation', async () => {
    const { members } = await (await explorer()).ask('type&id=pay&step=input&step=payment')
    expect(members).toMatchObject([
      { key: 'amount', type: 'decimal', isRequired: true, opens: false },
      { key: 'currency', values: [{ value: 'EUR', documentation: 'The euro' }, { value: 'CHF' }] },
      {
        isRequired: true,
        branches: [[{ key: 'iban', notes: ['string', 'maxLength 34', 'pattern [A-Z]{2}\\d+'] }], [{ key: 'card' }]],
      },
      { key: 'payee', isRequired: false, opens: true },
      { key: 'tags', arrays: 1, notes: ['0 to 3 items'] },
      { key: 'urgent', notes: ['attribute', 'default false'] },
    ])
  })

  it('leads into derived types, and into a type that contains itself', async () => {
    const { ask } = await explorer()
    const payee = 'type&id=pay&step=input&step=payment&step=payee'
    expect(await ask(payee)).toMatchObject({ isAbstract: true, derived: [{ label: 'Person' }, { label: 'Company' }] })
    const { members } = await ask(`${payee}&step=$type=Company${'&step=parent'.repeat(50)}`)
    expect(members.map(({ key }) => key)).toEqual(['name', 'parent', 'seal'])
    expect(await ask(`${payee}&step=nothing`)).toBeNull()
    expect(await ask('type&id=pay&step=constructor')).toBeNull()
  })

  it('comes with headers, faults and both examples', async () => {
    const { sections, examples } = await (await explorer()).ask('signature&id=pay')
    const keys = Object.values(sections).map(({ members }) => members[0].key)
    expect(keys).toEqual(['payment', 'Branch', 'booked', 'Trace', 'Trouble'])
    expect(Object.keys(JSON.parse(examples.least).payment)).toEqual(['amount', 'currency', 'iban'])
    expect(JSON.parse(examples.full).payment).toHaveProperty('payee.$type')
    expect(JSON.parse(examples.headers.Branch)).toHaveProperty('code')
  })
})

describe('a draft', () => {
  it.each([
    [{ args: '{"payment":{"amount":"x","currency":"EUR","card":1}}' }, { part: 'args', path: 'payment.amount' }],
    [{ args: '{"a":1,"a":2}' }, { part: 'args', message: expect.stringContaining('twice') }],
    [
      { args: PAYMENT, soapHeaders: '{"Branch":{"cod":"a"}}' },
      { part: 'soapHeaders', path: 'Branch.cod' },
    ],
    [{ args: PAYMENT, soapHeaders: '[]' }, { part: 'soapHeaders' }],
    [{ xml: '<pay>\n<a>\n</pay>' }, { part: 'xml', line: 3 }],
    [
      { xml: envelope('\n<t:login/>') },
      { part: 'xml', line: 2, message: expect.stringContaining('of login, not of pay') },
    ],
    [
      { xml: '<t:login xmlns:t="urn:test"/>' },
      { part: 'xml', message: expect.stringContaining('of login, not of pay') },
    ],
  ])('%j has its problem at its cause', async (draft, problem) => {
    const { ask } = await explorer()
    expect((await ask('check&id=pay', draft)).problem).toMatchObject(problem)
    expect((await ask('write&id=pay', draft)).problem).toMatchObject(problem)
  })

  it('that breaks a facet can still become an envelope, as its problem says', async () => {
    const { ask } = await explorer()
    const args = PAYMENT.replace('EUR', 'USD')
    expect((await ask('check&id=pay', { args })).problem.message).toMatch(/USD"; as XML it can be sent/)
    const { body: xml } = await ask('envelope&id=pay', { args })
    expect((await ask('write&id=pay', { xml })).body).toMatch('>USD<')
  })

  it('of XML needs no arguments, even where they would have to name a type', async () => {
    const schema = '<element name="find" type="t:Search"/><complexType name="Search" abstract="true"/>'
    const contract = wsdl({ schema, operations: { find: { input: part('in', 'element="t:find"') } } })
    const { ask } = await explorer({}, { wsdl: contract, handlers: { find: () => {} } })
    expect((await ask('write&id=find', { xml: '<find xmlns="urn:test"/>' })).body).toMatch('<find ')
  })

  it('keeps its digits, in either version of SOAP', async () => {
    const { headers, body } = await (await explorer()).ask('write&id=pay&port=Port12', { args: PAYMENT })
    expect(headers['Content-Type']).toMatch('application/soap+xml')
    expect(body).toMatch(/>12345678901234567890\.10<.*>9007199254740993</)
  })

  it('has its binary values found, also within a derived type', async () => {
    const args = '{"payment":{"payee":{"$type":"Company","name":"a","parent":{"seal":""}}}}'
    expect((await (await explorer()).ask('check&id=pay', { args })).binaries).toEqual([
      ['payment', 'payee', 'parent', 'seal'],
    ])
  })

  it('is written as the overload that is named, whatever else its arguments fit', async () => {
    const overload = (type) => ['add', { input: part('a', type), output: part('r', type) }]
    const contract = wsdl({ style: 'rpc', use: 'encoded', operations: [overload('xsd:int'), overload('xsd:double')] })
    const { ask } = await explorer({}, { wsdl: contract, handlers: { add: () => 1 } })
    expect((await ask('contract')).operations.map(({ id }) => id)).toEqual(['add(a:int)', 'add(a:double)'])
    expect((await ask('write&id=add(a:double)', { args: '{"a":1}' })).body).toMatch('xsd:double')
  })

  it('is checked without using up the rate limit, and only up to a size', async () => {
    const { raw } = await explorer({ rateLimit: { calls: 1, per: 60_000 } })
    for (const _ of [1, 2, 3]) expect((await raw('check&id=pay', { args: PAYMENT })).status).toBe(200)
    expect((await raw('check&id=pay', { args: ' '.repeat(600_000) })).status).toBe(413)
  })
})

it('refuses what names nothing, and what a form of another site could send', async () => {
  const { raw } = await explorer()
  for (const query of ['signature&id=gone', 'signature', 'contract&port=Other', 'toString'])
    expect((await raw(query)).status).toBe(404)
  expect((await raw('write&id=pay', {}, { 'content-type': 'text/plain' })).status).toBe(415)
  expect((await raw('write&id=pay', { args: 5 })).status).toBe(400)
  expect((await raw('write&id=pay', {}, { 'x-castile-credentials': '%' })).status).toBe(400)
})

it('never calls another address', async () => {
  let requests = 0
  const endpoint = await httpServer((_, response) => response.end(String(++requests)))
  const { raw } = await explorer()
  const headers = { 'x-castile-credentials': JSON.stringify({ endpoint }) }
  expect((await raw('call&id=pay', { args: PAYMENT }, headers)).status).toBe(404)
  for (const step of ['write', 'copy', 'check', 'envelope'])
    expect((await raw(`${step}&id=pay`, { args: PAYMENT }, headers)).status).toBe(200)
  expect(requests).toBe(0)
})

it('keeps the routes that go by position', async () => {
  const { ask, raw, app } = await explorer()
  expect(await ask('service')).toEqual({
    name: 'Test',
    soapVersion: '1.1',
    operations: ['pay', 'echo', 'login', 'store', 'list'],
  })
  expect(await ask('operation&operation=1')).toMatchObject({
    name: 'echo',
    soapHeaders: ['Branch'],
    example: { text: 'text' },
  })
  const request = await ask('request&operation=1', { args: '{"text":"é"}', soapHeaders: '{}' })
  expect(Object.keys(request.headers)).toEqual(['content-type', 'soapaction'])
  const decode = async (sent) => {
    const { status, body } = await app.handle({ method: 'POST', url: '/Test', ...sent })
    return ask('reply&operation=1', {
      status: String(status),
      type: 'text/xml',
      body: Buffer.from(body).toString('base64'),
    })
  }
  expect(await decode(request)).toEqual({ kind: 'Result', value: 'é' })
  expect(await decode({ body: envelope('<t:echo/>') })).toMatchObject({ kind: 'Fault', value: { code: 'Client' } })
  expect(await ask('reply&operation=1', { status: '502', type: '', body: '' })).toMatchObject({ kind: 'Error' })
  expect(await raw('request&operation=1', { args: '{', soapHeaders: '{}' })).toMatchObject({
    status: 400,
    body: expect.stringContaining('valid JSON'),
  })
  expect(await raw('request&operation=1', { args: '{"txt":1}', soapHeaders: '{}' })).toMatchObject({
    status: 400,
    body: expect.stringContaining('txt'),
  })
  expect((await raw('operation&operation=9')).status).toBe(404)
})

describe('the root address', () => {
  const classes = ['services/Calculator.ts', 'services/Orders.ts']

  it('lists to a browser the services that its user may use, also beside routes', async () => {
    const auth = { verify: ({ username }) => ({ name: username, roles: [username] }), roles: { Orders: ['clerk'] } }
    const { app, browse } = await explorer({ auth }, classes)
    const as = (name) => ({ authorization: `Basic ${btoa(`${name}:secret`)}` })
    const namesFor = async (name) => settingsIn(await browse('/', as(name))).services.map((one) => one.name)
    expect(await namesFor('clerk')).toEqual(['Calculator', 'Orders'])
    expect(await namesFor('guest')).toEqual(['Calculator'])
    expect((await browse('/')).status).toBe(401)
    expect((await app.handle({ method: 'GET', url: '/', headers: as('clerk') })).status).toBe(404)
  })

  it('is left to a service that lies there, and says nothing without the explorer', async () => {
    const there = await explorer({}, { wsdl: bankWsdl(), handlers: bankHandlers(), path: '/' })
    expect(settingsIn(await there.browse('/'))).toEqual({
      host: 'explorer',
      depth: 0,
      hasRoot: false,
      hasJournal: false,
    })
    expect((await (await explorer({ explorer: false })).browse('/')).status).toBe(404)
  })

  it('is left to a host that has routes of its own', async () => {
    const { app } = await explorer()
    const url = await httpServer((request, response) => app.handler(request, response, () => response.end('mine')))
    expect(await (await fetch(url, { headers: HTML })).text()).toBe('mine')
  })

  it("keeps a contract's text out of the page's markup", async () => {
    const text = '</script><script>alert(1)</script>'
    const contract = bankWsdl().replace(
      '<w:service name="TestService">',
      `$&<w:documentation><![CDATA[${text}]]></w:documentation>`,
    )
    const page = await (await explorer({}, { wsdl: contract, handlers: bankHandlers() })).browse('/')
    expect(settingsIn(page).services[0].summary).toBe(text)
    expect(page.headers['content-security-policy']).toMatch(
      /default-src 'none'; script-src 'nonce-.*connect-src 'self'/,
    )
  })
})
