// Replies that are not lawful HTTP, MIME or XML, and have only one reading.
import { deflateRawSync, gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { createClient, parseXml, SoapFault } from '../../../src/entries/castile.js'
import { wsSecurity } from '../../../src/entries/security.js'
import { ann, keysOf, trusting, written } from '../../security/parties.js'
import { boxWsdl, envelope, replying, SOAP11, SOAP12 } from '../../support/contracts.js'
import { el, MANY, seq } from '../../support/sides.js'

const ws = await createClient(boxWsdl(seq(el('a', 'string', MANY))))
const reply = (text = 'x', options = {}) => envelope(`<t:box><t:a>${text}</t:a></t:box>`, options)
const latin1 = (text) => Buffer.from(text, 'latin1')
const XML = { 'content-type': 'text/xml; charset=utf-8' }
const MIME = { 'content-type': 'multipart/related; boundary=b' }
const mime = (end = '\r\n--b--', line = '\r\n') => `--b${line}Content-Type: text/xml${line}${line}${reply()}${end}`
const invoke = (body, headers = XML, more = {}) => ws.$invoke('echo', {}, { ...replying(body, 200, headers), ...more })

// biome-ignore format: one row for each case
const REPAIRS = [
  ["a script's warning before it", `<br />\n<b>Notice</b>: a & b<br />\n<?xml version="1.0"?>${reply()}`, XML, 'x', ['text-around-envelope']],
  ['blank lines before its declaration', `\n\n<?xml version="1.0"?>${reply()}`, XML, 'x', ['text-around-envelope']],
  ['a second byte order mark', `\uFEFF\uFEFF\uFEFF${reply()}`, XML, 'x', ['text-around-envelope']],
  ['NULs after it', `${reply()}\r\n\0\0\x1a`, XML, 'x', ['text-around-envelope']],
  ['a raw control character', reply('a\x02b'), XML, 'a\x02b', ['forbidden-character']],
  ['a reference to a control character', reply('&#x1B;'), XML, '\x1b', ['forbidden-character']],
  ['references to surrogates', reply('&#xD83D;&#xDE00;'), XML, '😀', ['forbidden-character']],
  ['HTML entities', reply('&uuml;&period;'), XML, 'ü.', ['entity', 'entity']],
  ['a bare &', reply('R&D & a=1&b=2 &#; &amp;'), XML, 'R&D & a=1&b=2 &#; &', ['entity']],
  ['a prefix that is not declared', envelope('<t:box><u:a>x</u:a></t:box>'), XML, 'x', ['undeclared-prefix', 'wrong-namespace']],
  ['an envelope whose prefix is not declared', reply().replace(`xmlns:s="${SOAP11}"`, ''), XML, 'x', ['undeclared-prefix', 'wrong-namespace']],
  ['no final slash in the namespace', reply('x', { namespace: SOAP11.slice(0, -1) }), XML, 'x', ['wrong-namespace']],
  ["a final slash in SOAP 1.2's namespace", reply('x', { namespace: `${SOAP12}/` }), XML, 'x', ['wrong-namespace']],
  ['a charset that only its declaration has right', latin1(`<?xml version="1.0" encoding="ISO8859_1"?>${reply('ß')}`), XML, 'ß', ['charset']],
  ['a label of UTF-16 on UTF-8', `<?xml version="1.0" encoding="UTF-8"?>${reply('ß')}`, { 'content-type': 'text/xml; charset=utf-16' }, 'ß', ['charset']],
  ['a charset that nobody knows', `<?xml version="1.0" encoding="UTF-8"?>${reply('ß')}`, { 'content-type': 'text/xml; charset=null' }, 'ß', ['charset']],
  ['raw deflate', deflateRawSync(reply()), { 'content-encoding': 'deflate' }, 'x', ['content-encoding']],
  ['a charset as its content encoding', latin1(reply('ß')), { 'content-encoding': 'ISO-8859-1' }, 'ß', ['content-encoding']],
  ['a charset beside gzip', gzipSync(reply()), { 'content-encoding': 'UTF-8, gzip' }, 'x', ['content-encoding']],
  ['MIME that is labelled as XML', mime(), XML, 'x', ['mime']],
  ['MIME with another boundary than its label', mime(), { 'content-type': 'multipart/related; boundary=c' }, 'x', ['mime']],
  ['MIME with LF line ends', mime('\n--b--\n', '\n'), MIME, 'x', ['mime']],
  ['MIME that closes without dashes', mime('\r\n--b\r\n'), MIME, 'x', ['mime']],
  ['MIME that closes on the line of its content', mime('--b--'), MIME, 'x', ['mime']],
]

describe.each(REPAIRS)('a reply with %s', (_, body, headers, text, codes) => {
  it('is read, and reported', async () => {
    const { result, warnings, exchange } = await invoke(body, headers)
    expect([result, warnings.map(({ code }) => code)]).toEqual([[text], codes])
    expect(exchange.warnings).toEqual(warnings)
  })

  it('is refused by strict', () =>
    expect(invoke(body, headers, { strict: true })).rejects.toMatchObject({ code: 'unreadable' }))

  it.skipIf(headers['content-type']?.startsWith('multipart/')).each([1, 7, 10_000])(
    'is streamed in chunks of %i',
    async (size) => {
      const bytes = Buffer.from(body)
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
      }
      const items = []
      let seen
      const onExchange = ({ warnings }) => (seen = warnings.map(({ code }) => code))
      for await (const item of ws.$stream('echo', {}, { ...replying(chunks(), 200, headers), onExchange }))
        items.push(item)
      expect([items, seen]).toEqual([[text], codes])
    },
  )
})

it('says so where UTF-8 comes under the label of another charset', async () => {
  const { result, warnings } = await invoke(reply('ü'), { 'content-type': 'text/xml; charset=ISO-8859-1' })
  expect([result, warnings[0].message]).toEqual([['Ã¼'], expect.stringContaining('wire.readEncoding')])
})

it('names soapVersion where the content type is refused', () =>
  expect(ws.$with(replying('', 415)).echo([])).rejects.toThrow('option soapVersion'))

it('has no warning for a lawful reply', async () => {
  expect((await invoke(`<?xml version="1.0"?>\n<!-- <s:Envelope> -->${reply()}\n`)).warnings).toEqual([])
  expect((await invoke(mime(), MIME)).warnings).toEqual([])
})

// biome-ignore format: one row for each case
it.each([
  ['a page that quotes an envelope', `<html><body><pre>${reply()}</pre></body></html>`, XML, 'an HTML page'],
  ['a page that ends with an envelope', `<!DOCTYPE html><p>${reply()}`, XML, 'an HTML page'],
  ['a DOCTYPE', `<!DOCTYPE x>${reply()}`, XML, 'a DOCTYPE is not allowed'],
  ['two envelopes', reply() + reply('y'), XML, /content after the root element.*editIncoming/],
  ['an envelope that is cut short', `Notice ${reply().slice(0, -5)}`, XML, 'ends inside'],
  ['MIME that is cut short', mime(''), MIME, 'ends before its closing boundary'],
  ['an entity that HTML lacks too', reply('&own;'), XML, /&own; is not supported.*editIncoming/],
  ['a code point that is no character', reply('\x02\uFFFF'), XML, 'U+FFFF'],
  ['bytes that no label fits', latin1(reply('aß')), XML, /not valid UTF-8 at byte \d+, after <t:a>.*wire\.readEncoding/],
])('refuses %s', (_, body, headers, message) => expect(invoke(body, headers)).rejects.toThrow(message))

it('mends what it keeps as XML, so that it can be parsed and sent on', async () => {
  const { body } = await invoke(envelope('<t:box><t:a/><u:b c="&eacute;&">R&D<![CDATA[&]]></u:b></t:box>'))
  expect(parseXml(body.$any[0])).toEqual({ b: { $value: 'R&D&', '@c': 'é&' } })
})

it('takes an empty body whatever its content encoding says', async () => {
  const oneWay = await createClient(boxWsdl(''), replying('', 202, { 'content-encoding': 'gzip' }))
  expect(await oneWay.echo()).toBeUndefined()
})

it.each(['ISO8859_1', '8859_1', 'Cp1252', 'Cp850', 'UTF8'])("knows Java's charset %s", async (charset) => {
  const bytes = { Cp850: latin1(reply('\x81')), UTF8: Buffer.from(reply('ü')) }[charset] ?? latin1(reply('ü'))
  const { result, warnings } = await invoke(bytes, { 'content-type': `text/xml; charset=${charset}` })
  expect([result, warnings]).toEqual([['ü'], []])
})

it('repairs no byte before a signature is verified, and tolerates content after that', async () => {
  const signed = await written({ sign: keysOf(ann) }, envelope('<t:box><a>x</a></t:box>'))
  const verified = (body) => invoke(body, XML, { security: wsSecurity({ verify: trusting() }) })
  expect((await verified(signed)).warnings).toMatchObject([{ code: 'wrong-namespace' }])
  await expect(verified(`Notice ${signed}`)).rejects.toThrow('not SOAP')
  await expect(verified(`${signed}\0`)).rejects.toThrow('not SOAP')
  await expect(verified(`${signed}<more/>`)).rejects.toThrow('content after the root')
})

describe('a fault stays a fault', () => {
  const fault = (reason, more = '') =>
    envelope(`<s:Fault><faultcode>s:Client</faultcode><faultstring>${reason}</faultstring>${more}</s:Fault>`)
  const thrown = (body) => invoke(body).catch((error) => error)

  // biome-ignore format: one row for each case
  it.each([
    ['in another charset', latin1(fault('Größe', '<detail><n>1</n></detail>')), 'Größe', { n: '1' }],
    ['cut inside a character', Buffer.concat(fault('Größe|').split('|').map((text) => Buffer.from(text)).toSpliced(1, 0, Buffer.of(0xc3))), 'Größe\uFFFD', undefined],
    ['with < in its reason', fault('List<int> & a < b &own;', '<detail>at <init></detail>'), 'List<int> & a < b &own;', 'at <init>'],
    ['of SOAP 1.2', envelope('<s:Fault><s:Code><s:Value>s:Client</s:Value></s:Code><s:Reason><s:Text>a < b</s:Text></s:Reason></s:Fault>', { namespace: SOAP12 }), 'a < b', undefined],
  ])('%s', async (_, body, message, detail) => {
    const error = await thrown(body)
    expect(error).toBeInstanceOf(SoapFault)
    expect([error.code, error.message, error.detail]).toEqual(['Client', message, detail])
  })

  it.each([
    ['is cut short', fault('a < b').slice(0, -13)],
    ['is quoted by a page', `<html>${fault('a < b')}`],
    ['is followed by more than padding', `${fault('a < b')} and more`],
  ])('unless it %s', async (_, body) => expect((await thrown(body)).name).toBe('TransportError'))
})
