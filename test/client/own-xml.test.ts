// The ways through for a party that no option fits: edits, $send and send.
import { describe, expect, it } from 'vitest'
import { createClient, SoapFault, send } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { ann, keysOf, trusting } from '../security/parties.js'
import { boxWsdl, envelope, replying, SOAP12 } from '../support/contracts.js'
import { listening, memoryLogger } from '../support/resources.js'
import { el, MANY, seq } from '../support/sides.js'

const WSDL = boxWsdl(seq(el('a', 'string', MANY)))
const BOX = '<box xmlns="urn:test"><a>x</a></box>'
const seen = []
const echo = ({ a }, context) => {
  seen.push(context)
  if (a[0] === 'fail') throw new SoapFault('No', { code: 'Client' })
  return a
}
const serve = (options = {}) => publish({ wsdl: WSDL, handlers: { echo } }, options)
const app = await serve()
const ws = await createClient(WSDL, { transport: app.handle })

describe('edits', () => {
  it('change what a client sends and reads, and are told of the call', async () => {
    const infos = []
    const edit = (from, to) => async (content, info) => infos.push(info) && String(content).replace(from, to)
    expect(await ws.$with({ editOutgoing: edit('>x<', '>y<'), editIncoming: edit('>y<', '>ÿ<') }).echo(['x'])).toEqual([
      'ÿ',
    ])
    expect(infos).toMatchObject([
      { operation: 'echo' },
      { operation: 'echo', status: 200, headers: { 'content-type': expect.any(String) } },
    ])
  })

  it('change what a server reads and sends, a fault too, but not app.invoke', async () => {
    const edited = await serve({
      editIncoming: (bytes) => Buffer.from(String(bytes).replace('>x<', '>ÿ<')),
      editOutgoing: (xml, { operation }) => xml.replace(/>(ÿ|No)</, `>$1 ${operation}<`),
    })
    const client = ws.$with({ transport: edited.handle })
    expect(await client.echo(['x'])).toEqual(['ÿ echo'])
    await expect(client.echo(['fail'])).rejects.toThrow('No echo')
    expect(await edited.invoke('Test', 'echo', { a: ['x'] })).toEqual(['x'])
  })

  it('come before the signature, and before all else in a reply', async () => {
    const guarded = await serve({ security: wsSecurity({ verify: trusting() }) })
    const options = { transport: guarded.handle, security: wsSecurity({ sign: keysOf(ann) }) }
    expect(await ws.$with({ ...options, editOutgoing: (xml) => xml.replace('>x<', '>y<') }).echo(['x'])).toEqual(['y'])
    expect(await ws.$with({ ...replying(''), editIncoming: () => envelope(BOX) }).echo([])).toEqual(['x'])
  })

  it('leave a server able to say that one has failed', async () => {
    const logger = memoryLogger()
    const broken = await serve({ logger, editOutgoing: () => 5 })
    await expect(ws.$with({ transport: broken.handle }).echo(['x'])).rejects.toMatchObject({ code: 'Server' })
    expect(logger.lines[0].error.message).toBe('editOutgoing must give the envelope as a string')
    await expect(ws.$with({ editIncoming: () => 5 }).echo([])).rejects.toThrow(
      'editIncoming must give bytes or a string',
    )
  })

  it('say that they cannot work on a stream', async () => {
    async function* items() {
      yield 'x'
    }
    await expect(ws.$with({ editOutgoing: (xml) => xml }).echo(items())).rejects.toThrow(
      'editOutgoing needs the whole message',
    )
    await expect(ws.$stream('echo', {}, { editIncoming: (bytes) => bytes }).next()).rejects.toThrow(
      'editIncoming needs the whole message',
    )
  })
})

describe('$send', () => {
  it.each([
    ["a Body's content", `<?xml version="1.0"?>\n${BOX}`],
    [
      'a Body',
      /<s:Body>.*<\/s:Body>/
        .exec(envelope(BOX))[0]
        .replace('>', ' xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">'),
    ],
    ['an envelope', envelope(BOX)],
    ['bytes', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${envelope(BOX)}<!--ø-->`, 'latin1')],
  ])('takes %s', async (_, xml) => expect(await ws.$send('echo', xml)).toMatchObject({ result: ['x'], warnings: [] }))

  it('sends an envelope as it is, in its own version', async () => {
    const xml = ` ${envelope(BOX, { namespace: SOAP12 })}\r\n`
    const { request } = (await ws.$send('echo', xml, replying(envelope(BOX)))).exchange
    expect([String(request.body), request.headers['content-type']]).toEqual([
      xml,
      expect.stringMatching(/soap\+xml.*urn:echo/),
    ])
  })

  it("adds those of the client's headers that an envelope lacks", async () => {
    const soapHeaders = { $any: ['<one>ours</one>', '<two>ours</two>'] }
    await ws.$send('echo', envelope(BOX, { header: '<one>own</one>' }), {
      soapHeaders,
      addressing: { mustUnderstand: true },
    })
    expect(seen.at(-1).soapHeaders).toMatchObject({ one: 'own', two: 'ours', Action: 'urn:echo' })
  })

  it.each([
    ['<a>\n</b>', /closes <a> at line 2.*editOutgoing/],
    [{ a: 1 }, 'must be XML'],
  ])('refuses %j', (xml, message) => expect(ws.$send('echo', xml)).rejects.toThrow(message))
})

describe('send', async () => {
  const endpoint = `${await listening(app)}/Test`

  it('calls a service without its contract', async () => {
    const attachments = { one: Buffer.of(1), two: { content: Buffer.of(2), contentType: 'image/png' } }
    const { xml, body, exchange, warnings } = await send({ endpoint, action: 'urn:echo', body: BOX, attachments })
    expect([xml, body, warnings]).toEqual(['<n:box xmlns:n="urn:test"><n:a>x</n:a></n:box>', { box: { a: 'x' } }, []])
    expect(exchange.request.headers.soapaction).toBe('"urn:echo"')
    expect([...seen.at(-1).attachments]).toEqual([
      ['one', Buffer.of(1)],
      ['two', Buffer.of(2)],
    ])
  })

  it('throws a fault, and takes an empty reply', async () => {
    await expect(send({ endpoint, body: BOX.replace('>x<', '>fail<') })).rejects.toMatchObject({ code: 'Client' })
    expect(await send({ endpoint, body: BOX, ...replying('', 202) })).toMatchObject({ xml: '', body: {} })
  })

  it('speaks the version that it is given, as a client does', async () => {
    await expect(send({ endpoint, body: BOX, soapVersion: '1.2' })).rejects.toMatchObject({ code: 'VersionMismatch' })
    const other = ws.$with({ soapVersion: '1.2' })
    expect([String((await other.$request('echo')).body), other.$describe().soapVersion]).toEqual([
      expect.stringContaining(SOAP12),
      '1.2',
    ])
    expect(ws.$describe().soapVersion).toBe('1.1')
  })

  it.each([
    [{ body: BOX }, 'endpoint is missing'],
    [{ endpoint, body: BOX, attachments: { 'a\r\nb': Buffer.of(1) } }, 'content id'],
  ])('refuses %j', (options, message) => expect(send(options)).rejects.toThrow(message))
})
