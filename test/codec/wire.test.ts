import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { createClient, raw, SoapFault } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { ann, bank, keysOf, trusting } from '../security/parties.js'
import { boxWsdl, envelope, replying, SOAP11, XSD } from '../support/contracts.js'
import { RICH_CONTENT, RICH_TYPES, richValue } from '../support/rich-values.js'
import { el, MANY, NILLABLE, OPTIONAL, seq } from '../support/sides.js'

const WSDL = boxWsdl(
  seq(el('a', 'string', OPTIONAL), el('b', 'int', `form="unqualified" ${MANY}`), el('c', 'int', NILLABLE)),
)
const ws = await createClient(WSDL)
const request = (wire, args = {}, more = {}) => ws.$request('echo', { c: 1, ...args }, { wire, ...more })
const sent = async (...given) => String((await request(...given)).body)

// biome-ignore format: one row for each case
it.each([
  [{ prefixes: { [SOAP11]: 'SOAP-ENV', 'urn:test': 'p' } }, {}, '<SOAP-ENV:Body><p:box xmlns:p="urn:test"><p:c>1</p:c></p:box></SOAP-ENV:Body>'],
  [{ prefixes: { 'urn:test': '' } }, { b: [2] }, '<box xmlns="urn:test"><b xmlns="">2</b><c>1</c></box>'],
  [{ prefixes: { 'urn:test': '' } }, { a: raw('<x/>'), $any: ['<y/>'] }, '<a><x xmlns=""/></a><c>1</c><y xmlns=""/>'],
  [{ prefixes: { [SOAP11]: '' } }, { b: [2] }, '<Body><n:box xmlns:n="urn:test"><b xmlns="">2</b>'],
  [{ prefixes: { 'urn:test': 'soap', [`${XSD}-instance`]: 'i' } }, { c: null }, '<soap:c i:nil="true"/></soap:box></soap_:Body>'],
  [{ declareOnEnvelope: true, prefixes: { [XSD]: 'xsd' } }, {}, `xmlns:n="urn:test" xmlns:soap="${SOAP11}" xmlns:xsd="${XSD}"><soap:Body><n:box><n:c>`],
  [{ emptyHeader: true }, {}, '<soap:Header/><soap:Body>'],
  [{ emptyHeader: true, selfClosing: false }, { c: null }, /<soap:Header><\/soap:Header>.*nil="true"><\/n:c>/],
  [{ selfClosing: true }, { a: '', $any: { x: '' } }, /<n:a\/>.*<x xmlns="urn:test"\/>/],
  [{ xmlDeclaration: false }, {}, /^<soap:Envelope/],
  [{ xsiType: 'always' }, {}, /<n:box [^>]*-instance"[^>]*"><n:c xsi:type="xsd:int">/],
  [{ omitNil: true }, { a: 'x', c: undefined }, '<n:a>x</n:a></n:box>'],
  [{ omitNil: true }, { c: null }, 'xsi:nil'],
  [{ forbiddenCharacters: 'reference' }, { a: 'a\x1b\0' }, '>a&#x1B;&#x0;<'],
  [{ forbiddenCharacters: 'replace' }, { a: 'a\x1b\ud800' }, '>a\uFFFD\uFFFD<'],
])('writes with %j', async (wire, args, wanted) => expect(await sent(wire, args)).toMatch(wanted))

// biome-ignore format: one row for each case
it.each([
  [{ prefixes: { p: 'urn:test' } }, 'the key is the namespace'],
  [{ prefixes: { 'urn:a': 'p', 'urn:b': 'p' } }, 'gives one prefix to two namespaces'],
  [{ prefixes: { 'http://www.w3.org/XML/1998/namespace': 'x' } }, 'cannot be chosen'],
  [{ encoding: 'base64' }, 'must name a charset'],
  [{ encoding: 'latin1"\r\n' }, 'must name a charset'],
  [{ readEncoding: 'none' }, 'must name a charset'],
])('refuses %j', (wire, message) => expect(request(wire)).rejects.toThrow(message))

it('names the option for a character that XML cannot carry, and for what the schema refuses', async () => {
  await expect(request({}, { a: '\x1b' })).rejects.toThrow('wire.forbiddenCharacters')
  await expect(request({ forbiddenCharacters: 'reference' }, { a: '\ud800' })).rejects.toThrow('U+D800')
  await expect(request({}, { b: [null] })).rejects.toThrow('validate: false')
})

it('refuses a name without a namespace where a default one would claim it', async () => {
  const named = await createClient(boxWsdl(seq(el('q', 'QName'))), { wire: { prefixes: { 'urn:test': '' } } })
  await expect(named.$request('echo', { q: 'bare' })).rejects.toThrow('q: names bare, which has no namespace')
})

describe('the bytes match their label', () => {
  const text = 'Søren € 😀'

  it.each([
    ['wire.encoding', { wire: { encoding: 'ISO-8859-1' } }],
    ['a content type', { headers: { 'Content-Type': 'text/xml; charset=ISO-8859-1' } }],
  ])('from %s', async (_, options) => {
    const { headers, body } = await request({}, { a: text, $any: ['<x><![CDATA[ø€]]></x>'] }, options)
    expect(headers['content-type']).toBe('text/xml; charset=ISO-8859-1')
    expect(body.toString('latin1')).toMatch(/encoding="ISO-8859-1".*>Søren &#8364; &#128512;<.*CDATA\[ø]]>&#8364;</)
  })

  it('in a stream, in MTOM, and after an edit', async () => {
    async function* items() {
      yield raw('ø€')
    }
    const wire = { encoding: 'ISO-8859-1' }
    expect((await request(wire, { b: items() })).body.toString('latin1')).toContain('>ø&#8364;<')
    expect((await request(wire, { a: 'ø' }, { mtom: true })).body.toString('latin1')).toMatch(
      /charset=ISO-8859-1.*>ø</s,
    )
    const editOutgoing = (xml) => xml.replace('UTF-8', 'ISO-8859-1')
    expect(await sent({}, {}, { editOutgoing })).toContain('encoding="utf-8"')
  })

  it('or nothing is sent', async () => {
    await expect(request({ encoding: 'US-ASCII' }, { $any: ['<größe/>'] })).rejects.toThrow(
      'the charset US-ASCII lacks',
    )
    await expect(request({}, {}, { headers: { 'content-type': 'text/xml; charset=other' } })).rejects.toThrow(
      'cannot be written',
    )
  })

  it('and wire.readEncoding overrules a wrong one', async () => {
    const reply = replying(Buffer.from(envelope('<t:box><t:a>ø</t:a></t:box>')), 200, {
      'content-type': 'text/xml; charset=ISO-8859-1',
    })
    expect((await ws.$with({ ...reply, wire: { readEncoding: 'UTF-8' } }).echo({})).a).toBe('ø')
  })
})

const anyWire = fc.record(
  {
    prefixes: fc.constantFrom(
      { 'urn:test': '' },
      { [SOAP11]: '', 'urn:test': 'q1' },
      { [SOAP11]: 'n', [XSD]: '', 'urn:x': 'xsi' },
    ),
    declareOnEnvelope: fc.boolean(),
    emptyHeader: fc.boolean(),
    selfClosing: fc.boolean(),
    xmlDeclaration: fc.boolean(),
    xsiType: fc.constant('always'),
    encoding: fc.constantFrom('UTF-16', 'US-ASCII', 'windows-1252'),
  },
  { requiredKeys: [] },
)

it('no spelling changes what a message means, on either side', async () => {
  const wsdl = boxWsdl(RICH_CONTENT, RICH_TYPES)
  const call = async (wire, args) => {
    const app = await publish({ wsdl, handlers: { echo: (given) => given } }, { wire })
    const client = await createClient(wsdl, { wire, transport: app.handle, addressing: true })
    return client.$invoke('echo', args).then(
      ({ body, warnings }) =>
        JSON.stringify({ body, warnings }, (_, value) => (typeof value === 'bigint' ? `${value}` : value)),
      ({ message }) => message,
    )
  }
  await fc.assert(
    fc.asyncProperty(anyWire, richValue, async (wire, args) => {
      const [spelt, plain] = [await call(wire, args), await call({}, args)]
      // XML that is kept as text shows the declarations that it came with.
      if (!spelt.includes('which has no namespace')) expect(spelt.replaceAll(' xmlns=\\"\\"', '')).toBe(plain)
    }),
    { seed: 14, numRuns: 250 },
  )
})

it('a signed call and a fault survive any spelling', async () => {
  await fc.assert(
    fc.asyncProperty(anyWire, async (spelling) => {
      const wire = { ...spelling, forbiddenCharacters: 'reference' }
      const echo = ({ a, c }) =>
        c ? { a, c } : Promise.reject(new SoapFault('No', { code: 'Client', detail: { why: a } }))
      const security = (party) => wsSecurity({ sign: keysOf(party), verify: trusting() })
      const app = await publish({ wsdl: WSDL, handlers: { echo } }, { wire, security: security(bank) })
      const client = ws.$with({ wire, security: security(ann), transport: app.handle })
      expect(await client.echo({ a: 'ø😀\x1b', c: 1 })).toEqual({ a: 'ø😀\x1b', b: [], c: 1 })
      await expect(client.echo({ a: 'ø', c: 0 })).rejects.toMatchObject({ code: 'Client', detail: { why: 'ø' } })
    }),
    { seed: 14, numRuns: 25 },
  )
})
