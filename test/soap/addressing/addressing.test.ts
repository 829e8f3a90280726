import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { extractServices, generateWsdl } from '../../../src/build/index.js'
import { createClient, SoapFault } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { envelope, part, replying, SOAP12, wsdl } from '../../support/contracts.js'
import { castile, folderWith, listening, memoryLogger } from '../../support/resources.js'

const WSA = 'http://www.w3.org/2005/08/addressing'
const NAMESPACES = `xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:am="http://www.w3.org/2007/05/addressing/metadata"
  xmlns:sp="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702" xmlns:rm="http://schemas.xmlsoap.org/ws/2005/02/rm/policy"`
const box = part('box', 'element="t:box"')

/** Both operations have the same Body, so only an action tells them apart. */
const contract = (assertions = '', version = '1.1') =>
  wsdl({
    version,
    top: `<p:Policy xml:id="main">${assertions}</p:Policy>`,
    schema:
      '<element name="box"><complexType><sequence><element name="v" type="string"/></sequence></complexType></element>',
    operations: { one: { input: box, output: box }, two: { input: box, output: box } },
  })
    .replace('<w:definitions', `<w:definitions ${NAMESPACES}`)
    .replace('<soap:binding', '<p:PolicyReference URI="#main"/><soap:binding')

async function serve(text) {
  const handlers = {
    one: ({ v }) => {
      if (v === 'fail') throw new SoapFault('no')
      return 'one'
    },
    two: () => 'two',
  }
  return `${await listening(await publish({ wsdl: text, handlers }, { logger: memoryLogger() }))}/Test`
}

const header = (name, content) => `<a:${name} xmlns:a="${WSA}" s:mustUnderstand="1">${content}</a:${name}>`
const post = async (url, headers, soapaction = '', v = 'x') => {
  const body = envelope(`<t:box><t:v>${v}</t:v></t:box>`, { header: headers })
  return (await fetch(url, { method: 'POST', headers: { 'content-type': 'text/xml', soapaction }, body })).text()
}
const ID = header('MessageID', 'urn:id')

test.each(['1.0', '2004'])('version %s makes the round trip', async (addressing) => {
  const ws = await createClient(contract(), { addressing, endpoint: await serve(contract()) })
  const { result, soapHeaders, exchange } = await ws.$invoke('two', { v: 'x' })
  expect(result).toBe('two')
  expect(soapHeaders.Action).toBe('urn:test:Test:twoResponse')
  expect(String(exchange.request.body)).toContain(`>${soapHeaders.RelatesTo}</wsa:MessageID>`)
  expect(String(exchange.response.body).includes(WSA)).toBe(addressing === '1.0')
})

test('the server routes by Action, and relates its faults too', async () => {
  const url = await serve(contract())
  expect(await post(url, header('Action', 'urn:two') + ID)).toContain('>two<')
  expect(await post(url, header('Action', 'urn:one') + ID, '', 'fail')).toMatch(
    /soap\/fault<.*>urn:id<\/wsa:RelatesTo>/,
  )
  expect(await post(url, '', 'urn:one')).not.toContain('Header')
})

test.each([
  ['ActionNotSupported', header('Action', 'urn:three') + ID, ''],
  ['InvalidAddressingHeader', header('Action', 'urn:one') + ID + ID, ''],
  ['InvalidAddressingHeader', header('Action', 'urn:one') + ID, 'urn:two'],
  [
    'InvalidAddressingHeader',
    header('Action', 'urn:one') + ID + header('ReplyTo', '<a:Address>urn:elsewhere</a:Address>'),
    '',
  ],
  ['MessageAddressingHeaderRequired', '', 'urn:one'],
  ['MessageAddressingHeaderRequired', header('Action', 'urn:one'), ''],
])('the fault %s (%#)', async (code, headers, action) => {
  const reply = await post(await serve(contract('<am:Addressing/>')), headers, action)
  expect(reply).toContain(`:${code}</faultcode>`)
  expect(reply).toContain(`>${WSA}/fault<`)
})

test('an optional policy turns the client on, and binds no caller', async () => {
  const text = contract('<am:Addressing p:Optional="true"/>', '1.2')
  const ws = await createClient(text, { endpoint: await serve(text) })
  expect((await ws.$invoke('one', { v: 'x' })).soapHeaders).toHaveProperty('RelatesTo')
  const plain = await ws.$invoke('one', { v: 'x' }, { addressing: false })
  expect(plain.soapHeaders).toEqual({})
  expect(String(plain.exchange.response.body)).toContain(SOAP12)
})

test("a user's header is not doubled, and a reply to another message is refused", async () => {
  const soapHeaders = { $any: [`<MessageID xmlns="${WSA}">urn:mine</MessageID>`] }
  const ws = await createClient(contract(), {
    addressing: true,
    soapHeaders,
    endpoint: 'http://me:secret@127.0.0.1:1/x',
  })
  const sent = String((await ws.$request('one', { v: 'x' })).body)
  expect(sent.match(/MessageID>/g)).toHaveLength(1)
  expect(sent).not.toContain('secret')
  const relatedTo = (id) =>
    ws.$with(replying(envelope('<t:box><t:v>y</t:v></t:box>', { header: header('RelatesTo', id) })))
  expect(await relatedTo('urn:mine').one('x')).toBe('y')
  await expect(relatedTo('urn:other').one('x')).rejects.toThrow('relates to the message urn:other')
  expect(() => ws.$with({ addressing: 'yes' })).toThrow('addressing must be')
})

test('a policy is told in plain words, and what cannot be met is warned of once', async () => {
  const text = contract(`<p:PolicyReference URI="#main"/><rm:RMAssertion/><p:ExactlyOne><sp:KerberosToken/>
    <sp:SupportingTokens><p:Policy><sp:UsernameToken/></p:Policy></sp:SupportingTokens></p:ExactlyOne>`)
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  await createClient(text)
  const { policy } = (await createClient(text)).$describe()
  expect(warn.mock.calls).toEqual([[expect.stringContaining('reliable messaging'), { code: 'CASTILE_POLICY' }]])
  warn.mockRestore()
  expect(policy).toMatchObject([
    { status: 'unsupported' },
    { status: 'unmet', option: 'security: wsSecurity({ usernameToken })' },
  ])
  const { stdout } = await castile(['describe', join(folderWith({ 'a.wsdl': text }), 'a.wsdl')])
  expect(stdout).toContain('reliable messaging (WS-ReliableMessaging)\n      Castile cannot do this.')
})

test('our own WSDL states addressing and MTOM, and a client follows it', async () => {
  const source = `/** @service { addressing: true, soapVersion: 'both' } */
export class Scans {
  /** @remote */
  echo(text: string): string { return text }
}`
  const folder = folderWith({ 'Scans.ts': source })
  const url = await listening(await publish(folder, { mtom: true, logger: memoryLogger() }))
  for (const port of ['ScansPort', 'ScansPort12']) {
    const ws = await createClient(`${url}/Scans?wsdl`, { port })
    const { result, soapHeaders, exchange } = await ws.$invoke('echo', { text: 'hi' })
    expect([result, soapHeaders.Action]).toEqual(['hi', 'http://DefaultNamespace/Scans/echoResponse'])
    expect(exchange.request.headers['content-type']).toContain('xop+xml')
    await expect(ws.$with({ addressing: false }).echo('hi')).rejects.toThrow('Action is required')
  }
  const [metadata] = extractServices([folder])
  const old = await createClient(generateWsdl({ ...metadata, addressing: undefined }, { addressing: '2004' }))
  expect(old.$describe().policy).toMatchObject([{ demand: 'WS-Addressing of 2004', status: 'met' }])
}, 60_000)
