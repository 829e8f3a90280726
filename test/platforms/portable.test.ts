import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { decodeHTMLStrict } from 'entities/decode'
import { describe, expect, it } from 'vitest'
import * as node from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { loadSchema } from '../../src/entries/xml.js'
import { htmlEntities } from '../../src/platforms/portable/libraries.js'
import { inBareHost } from '../support/bare-host.js'
import { envelope, part, wsdl } from '../support/contracts.js'
import { freePort, httpServer, listening } from '../support/resources.js'
import { shop, shopWsdl } from '../support/shop.js'

const portable = await inBareHost('castile/client', 'castile/xml')
const { createClient } = portable
const XML = { 'content-type': 'text/xml' }
const greeted = (text) => envelope(`<t:greetResponse><t:text>${text}</t:text></t:greetResponse>`)
const calling = async (answer, options = {}) =>
  createClient(shopWsdl(), { endpoint: await httpServer(answer), ...options })

const BOX = `<element name="box"><complexType><sequence><element name="data" type="base64Binary"/>
  <element name="hex" type="hexBinary"/><element name="row" type="string" maxOccurs="unbounded"/></sequence></complexType></element>`
const boxed = part('p', 'element="t:box"')
const ECHO = wsdl({ schema: BOX, operations: { echo: { input: boxed, output: boxed } } })
const echoUrl = `${await listening(await publish({ wsdl: ECHO, handlers: { echo: (box) => box } }, { compression: true }))}/Test?wsdl`

describe('a call', () => {
  it.each([{}, { mtom: true }, { addressing: true }])('gives plain bytes, with %j', async (options) => {
    const box = { data: new Uint8Array(5000).fill(200), hex: Uint8Array.of(1, 255), row: ['é😀'.repeat(3000)] }
    const { result, attachments } = await (await createClient(echoUrl, options)).$invoke('echo', box)
    expect(result).toStrictEqual(box)
    expect(Object.values(attachments)).toStrictEqual(options.mtom ? [box.data] : [])
  })

  it('takes and gives streams', async () => {
    async function* rows() {
      for (let count = 0; count < 3000; count++) yield `row ${count}`
    }
    const ws = await createClient(echoUrl)
    const seen = []
    for await (const row of ws.$stream('echo', { data: '', hex: '', row: rows() }, { path: 'row' })) seen.push(row)
    expect([seen.length, seen.at(-1)]).toEqual([3000, 'row 2999'])
  })

  it('ends the connection of a stream that is left early', async () => {
    let onClose
    const closed = new Promise((done) => (onClose = done))
    const start = envelope('<t:box><t:data/><t:hex/><t:row>a</t:row><t:row>b</t:row>|').split('|')[0]
    const endpoint = await httpServer((_, response) => response.on('close', onClose).writeHead(200, XML).write(start))
    const ws = await createClient(ECHO, { endpoint })
    for await (const row of ws.$stream('echo', { data: '', hex: '', row: ['a'] }, { path: 'row' })) {
      expect(row).toBe('a')
      break
    }
    await closed
  })

  it('sends and shows all that the Node client does', async () => {
    const options = { endpoint: 'http://127.0.0.1/', username: 'Zoë', password: 'é', soapHeaders: { session: 7 } }
    const [ours, theirs] = await Promise.all([portable, node].map((one) => one.createClient(shopWsdl(), options)))
    expect(ours.$describe()).toEqual(theirs.$describe())
    for (const encoding of ['utf-8', 'iso-8859-1', 'us-ascii', 'iso-8859-15', 'windows-1251']) {
      const [one, other] = await Promise.all(
        [ours, theirs].map((ws) => ws.$request('greet', { name: 'é€Ж😀' }, { wire: { encoding } })),
      )
      expect({ ...one, body: Buffer.from(one.body) }).toEqual(other)
    }
  })

  it('throws a fault with its detail', async () => {
    const { app } = await shop(() => {
      throw new node.SoapFault('No', { type: 'Trouble', detail: { left: 2 } })
    })
    const ws = await createClient(`${await listening(app)}/Test?wsdl`)
    const error = await ws.greet('Ada').catch((thrown) => thrown)
    expect(error).toMatchObject({ name: 'SoapFault', detail: { left: 2 } })
    expect([ws.$isFault(error), ws.$isFault(error, 'Trouble'), ws.$isFault(error, 'Other')]).toEqual([
      true,
      true,
      false,
    ])
    expect(ws.$isFault(Object.assign(new Error(), { type: 'Trouble' }), 'Trouble')).toBe(false)
    expect(error.exchange.toText()).toContain('>Ada<')
  })

  it("inflates what a user's transport gives, within the limit", async () => {
    const transport = () => ({
      status: 200,
      headers: { ...XML, 'content-encoding': 'gzip' },
      body: gzipSync(greeted('a'.repeat(9000))),
    })
    const ws = await createClient(shopWsdl(), { transport })
    expect(await ws.greet('Ada')).toHaveLength(9000)
    await expect(ws.$with({ limits: { replyBytes: 5000 } }).greet('Ada')).rejects.toMatchObject({ code: 'limit' })
  })

  it("reads HTML's common entities as the Node client does", async () => {
    const text = '&nbsp;&eacute;&Yacute;&yuml;&euro;&rdquo;&#233;&#x20AC;&nothing;'
    expect(htmlEntities().decodeHTMLStrict(text)).toBe(decodeHTMLStrict(text))
    expect(
      await (await calling((_, response) => response.writeHead(200, XML).end(greeted('caf&eacute;')))).greet('A'),
    ).toBe('café')
  })
})

describe('fetch', () => {
  it('follows a redirect on the same origin, and sends no call to another', async () => {
    const ws = await calling(async (request, response) => {
      const isAway = String(await buffer(request)).includes('away')
      if (request.url === '/new') response.writeHead(200, XML).end(greeted('moved'))
      else response.writeHead(307, { location: isAway ? echoUrl : '/new' }).end()
    })
    expect(await ws.greet('Ada')).toBe('moved')
    await expect(ws.greet('away')).rejects.toThrow('which is not followed')
  })

  it('times out, and tries again where no connection was made', async () => {
    await expect((await calling(() => {}, { timeout: 50 })).greet('Ada')).rejects.toMatchObject({ code: 'timeout' })
    let attempts = 0
    const options = {
      endpoint: `http://127.0.0.1:${await freePort()}`,
      retry: { delay: 1 },
      onExchange: () => attempts++,
    }
    await expect((await createClient(shopWsdl(), options)).greet('Ada')).rejects.toMatchObject({ code: 'refused' })
    expect(attempts).toBe(3)
  })
})

describe('what needs Node', () => {
  const login = { username: 'a', password: 'b' }
  it.each([
    ['tls', { tls: {} }],
    ['proxy', { proxy: 'http://127.0.0.1:1' }],
    ['keepAlive: false', { keepAlive: false }],
    ['cookies', { cookies: true }],
    ['telemetry', { telemetry: true }],
    ['security', { security: { features: [], protect() {}, open() {} } }],
    ...['digest', 'ntlm', 'negotiate'].map((type) => [`auth.type ${type}`, { auth: { type, ...login } }]),
  ])('is an error: %s', async (name, options) => {
    const message = `The option ${name} needs Node`
    await expect(createClient('http://127.0.0.1:1/?wsdl', options)).rejects.toThrow(message)
    const ws = await createClient(shopWsdl())
    expect(() => ws.$with(options)).toThrow(message)
  })

  it('is an error: a file, a name and a charset of several bytes', async () => {
    await expect(createClient('shop.wsdl')).rejects.toThrow('Reading the file shop.wsdl needs Node; give a whole URL')
    await expect(createClient('billing')).rejects.toThrow('config file needs Node')
    const ws = await createClient(shopWsdl(), { wire: { encoding: 'shift_jis' } })
    await expect(ws.greet('Ada')).rejects.toThrow('Writing shift_jis needs Node')
  })
})

it('castile/xml writes, reads, validates and streams, and makes examples that fit patterns', async () => {
  const patterned = (pattern, index) =>
    `<element name="p${index}"><simpleType><restriction base="string"><pattern value="${pattern}"/></restriction></simpleType></element>`
  const schemaOf = (content) => `<schema xmlns="http://www.w3.org/2001/XMLSchema">${content}</schema>`
  const patterns = ['[A-Z]{2}\\d{2}[a-z0-9]{1,30}', '(ab|cd)+-\\p{Lu}?\\.', '[0-9]{44}', '\\+\\d{1,3}( \\d{3})*']
  const types = `<element name="codes"><complexType><sequence>${patterns.map(patterned).join('')}</sequence></complexType></element>`
  const source = {
    text: schemaOf('<include schemaLocation="a/b/../types.xsd"/>'),
    imports: { 'a/types.xsd': schemaOf(types + BOX) },
  }
  const [ours, theirs] = [await portable.loadSchema(source), await loadSchema(source)]
  expect(ours.validate(ours.write('codes', ours.example('codes')))).toEqual([])
  expect(ours.validate('<codes><p0>x</p0></codes>')).toEqual(theirs.validate('<codes><p0>x</p0></codes>'))
  const box = { data: Uint8Array.of(1), hex: Uint8Array.of(2), row: ['a', 'é'] }
  const xml = ours.write('box', box)
  expect(ours.read(new TextEncoder().encode(xml))).toStrictEqual(box)
  const rows = []
  for await (const row of ours.stream(new Response(xml).body, 'box.row')) rows.push(row)
  expect(rows).toEqual(box.row)
  await expect(ours.stream('box.xml', 'box.row').next()).rejects.toThrow('needs Node')
})
