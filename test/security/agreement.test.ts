import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { createClient, raw } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { boxWsdl, envelope, part, replying, wsdl } from '../support/contracts.js'
import { complex, el, extension, MANY, NILLABLE, OPTIONAL, seq } from '../support/sides.js'
import { ann, BOX, bank, keysOf, opened, trusting, WSDL, written } from './parties.js'

const contract = boxWsdl(
  `${seq(el('text', 'string', MANY), el('base', 't:Base', `${OPTIONAL} ${NILLABLE}`), el('name', 'QName', OPTIONAL), el('loose', 'anyType', OPTIONAL), el('bytes', 'base64Binary', OPTIONAL))}<attribute name="note" type="string"/>`,
  complex('Base', seq(el('n', 'int'))) + complex('Derived', extension('t:Base', seq(el('d', 'decimal')))),
)
const login = { username: 'ann', password: 'secret' }
const covering = (own, cert, order) => ({
  sign: keysOf(own),
  verify: trusting(),
  encrypt: { cert, order },
  decrypt: { key: own.key },
})
const SETUPS = {
  none: [],
  tokens: [
    { usernameToken: { ...login, digest: true }, timestamp: true },
    { usernameToken: login, timestamp: true },
  ],
  signed: [ann, bank].map((own) => ({ sign: keysOf(own), verify: trusting() })),
  signThenEncrypt: [covering(ann, bank.cert, 'signThenEncrypt'), covering(bank, undefined, 'signThenEncrypt')],
  encryptThenSign: [covering(ann, bank.cert, 'encryptThenSign'), covering(bank, undefined, 'encryptThenSign')],
}

const text = fc
  .array(fc.constantFrom(...'a <>&"\'\t\r\né😀\u0085', ']]>'), { maxLength: 6 })
  .map((pieces) => pieces.join(''))
const value = fc.record(
  {
    text: fc.array(text, { maxLength: 3 }),
    note: text,
    base: fc.constantFrom(
      null,
      { n: 1 },
      { $type: 'Derived', n: 2, d: '1.50' },
      { n: 'wrong' },
      raw('<n xmlns="urn:test"><!-- c -->3<?pi x?></n>'),
    ),
    name: fc.constantFrom('plain', '{urn:elsewhere}name'),
    loose: fc.constantFrom(5n, [true, 'x'], { key: 1.5 }),
    bytes: fc.uint8Array({ maxLength: 5 }),
  },
  { requiredKeys: [] },
)

it('a call has the same outcome with security as without', async () => {
  const clients = await Promise.all(
    Object.values(SETUPS).map(async ([own, servers]) => {
      const app = await publish(
        { wsdl: contract, path: '/Test', handlers: { echo: (args) => args } },
        { security: servers && wsSecurity(servers) },
      )
      return createClient(contract, { transport: app.handle, security: own && wsSecurity(own) })
    }),
  )
  await fc.assert(
    fc.asyncProperty(value, fc.boolean(), async (args, mtom) => {
      const outcomeOf = (ws) =>
        ws.$invoke('echo', args, { mtom }).then(
          ({ body, soapHeaders }) => ({ body, soapHeaders }),
          ({ message }) => message,
        )
      const [plain, ...others] = await Promise.all(clients.map(outcomeOf))
      for (const other of others) expect(other).toEqual(plain)
    }),
    { seed: 13, numRuns: 60 },
  )
})

describe('a client with security is as tolerant as one without', () => {
  const read = async (security, reply) =>
    (await createClient(WSDL, { ...replying(reply), security: wsSecurity(security) })).echo('x')

  it.each([
    ['a&#x1B;b', 'a\x1Bb'],
    ['&#xD83D;&#xDE00;', '😀'],
  ])('of %s', async (xml, expected) => {
    const reply = envelope(`<t:box><t:a>${xml}</t:a></t:box>`)
    expect(await read({ usernameToken: login }, await written({ timestamp: true }, reply))).toBe(expected)
    expect(await read({ verify: trusting() }, await written({ sign: keysOf(bank) }, reply))).toBe(expected)
  })
})

it.each([
  ['the prefix SOAP-ENV', (xml) => xml.replace(/(?<=<|<\/|xmlns:)s\b/g, 'SOAP-ENV')],
  ['no prefix', (xml) => xml.replace(/(?<=<|<\/)s:|(?<=xmlns):s\b/g, '')],
  ['an empty Header', (xml) => xml.replace('<s:Body>', '<s:Header />$&')],
  ['an empty Body', (xml) => xml.replace(/<s:Body>.*<\/s:Body>/, '<s:Body/>')],
  ['another meaning for wsu', (xml) => xml.replace('<s:Body>', '<s:Body xmlns:wsu="urn:other">')],
])('an envelope with %s is signed and verified', async (_, respell) => {
  const xml = respell(envelope(BOX))
  const { text: read } = await opened({ verify: trusting() }, await written({ sign: keysOf(ann) }, xml))
  expect(read.includes('pay 1')).toBe(xml.includes('pay 1'))
})

it("a signer's id is no part of a header's value", async () => {
  const body = part('box', 'element="t:box"')
  const headed = wsdl({
    schema: `<element name="box"><complexType/></element><element name="Session"><complexType>${seq(el('id'))}</complexType></element>`,
    top: `<w:message name="h">${part('Session', 'element="t:Session"')}</w:message>`,
    operations: {
      echo: { input: body, output: body, inputHeader: '<soap:header message="t:h" part="Session" use="literal"/>' },
    },
  })
  const seen = []
  const handlers = { echo: (_, context) => void seen.push(context.soapHeaders) }
  const app = await publish(
    { wsdl: headed, path: '/Test', handlers },
    { strict: true, security: wsSecurity({ verify: trusting() }) },
  )
  const security = wsSecurity({ sign: keysOf(ann, { parts: ['body', 'timestamp', 'Session', 'Loose'] }) })
  const soapHeaders = { Session: { id: '1' }, $any: ['<Loose xmlns="urn:x">2</Loose>'] }
  await (await createClient(headed, { transport: app.handle, security, soapHeaders })).echo()
  expect(seen).toEqual([{ Session: { id: '1' }, Loose: '2' }])
})

it("an object of the user's own with the two text methods still serves", async () => {
  const reversed = (xml) => [...xml].reverse().join('')
  const security = {
    coversBody: true,
    features: [],
    protect: async (xml) => reversed(xml),
    open: async (payload) => ({ payload: { text: reversed(payload.text) }, proof: { username: 'own' } }),
  }
  const app = await publish(
    { wsdl: WSDL, path: '/Test', handlers: { echo: (_, context) => context.security.username } },
    { security },
  )
  const { result, exchange } = await (await createClient(WSDL, { transport: app.handle, security })).$invoke('echo', {
    a: 'x',
  })
  expect([result, String(exchange.request.body).slice(0, 9)]).toEqual(['own', '>epolevnE'])
})
