// Causes each error, so that the page quotes only texts that a user can meet.
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createClient, raw } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { authority } from '../support/certificates.js'
import { secureServer, unusedPort } from '../support/echo.js'
import { folderWith, httpServer, listening } from '../support/resources.js'
import { page } from './pages.mjs'
import { stub } from './stub.js'
import { BILLING, CONTRACTS } from './vendors.js'

const wsdl = CONTRACTS['billing.wsdl']
const ws = await createClient(wsdl)
const ca = authority()

const callAt = async (endpoint, options = {}) => ws.$with({ endpoint: await endpoint, ...options }).Authorize('a', [])
const answering = (status, body = '', headers = {}) =>
  httpServer((_, response) => response.writeHead(status, headers).end(body))
const envelope = (body) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`
const overTls = ({ key, cert }, more = {}) => secureServer({ key, cert, ...more })
const trusting = { tls: { ca: ca.cert } }
const billing = (content) =>
  stub(BILLING, { Authorize: () => `<m:AuthorizeResult><m:Accepted>true</m:Accepted>${content}</m:AuthorizeResult>` })
const approving = async (total) =>
  (await billing(`<m:Approvals><m:Approval><m:Total>${total}</m:Total></m:Approval></m:Approvals>`)).url

function failing() {
  throw new Error('The database is away')
}
const appWith = (options = {}) =>
  publish({ wsdl, path: '/billing', handlers: { Authorize: failing } }, { logLevel: 'silent', ...options })
const serving = async (options = {}) => `${await listening(await appWith(options))}/billing`
const secured = () => serving({ security: wsSecurity({ timestamp: true, usernameToken: () => 'right' }) })
const withPassword = (password, more = {}) => ({
  security: wsSecurity({ timestamp: true, usernameToken: { username: 'ann', password }, ...more }),
})
const publishing = (source) => publish(join(folderWith({ 'A.ts': source }), 'A.ts'))
const IMPORTING =
  '<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"><import namespace="b" location="b.wsdl"/></definitions>'

const CAUSES = {
  'this is an HTML page, not a WSDL': async () => createClient(await answering(200, '<html><body/></html>')),
  'answers with HTTP 404': async () => createClient(await answering(404)),
  'there is no such file': () => createClient('absent.wsdl'),
  'the import of … failed': () => createClient(join(folderWith({ 'a.wsdl': IMPORTING }), 'a.wsdl')),
  'this is WSDL 2.0': () => createClient('<description xmlns="http://www.w3.org/ns/wsdl"/>'),
  'the contract gives no address': () => ws.Authorize('a', []),
  ECONNREFUSED: async () => callAt(`http://127.0.0.1:${await unusedPort()}`),
  'socket hang up': () => callAt(httpServer((request) => request.resume().on('end', () => request.socket.destroy()))),
  'The call timed out': () =>
    callAt(
      httpServer(() => {}),
      { timeout: 20 },
    ),
  'HTTP 407': () => callAt(answering(407)),
  'self-signed certificate': () => {
    const { key, cert } = ca.server()
    return callAt(overTls({ key, cert: cert + ca.cert }))
  },
  'unable to verify the first certificate': () => callAt(overTls(ca.server())),
  "does not match certificate's altnames": () => callAt(overTls(ca.server('other.test')), trusting),
  'certificate has expired': () => callAt(overTls(ca.expired('old')), trusting),
  'certificate required': () => callAt(overTls(ca.server(), { requestCert: true, ca: ca.cert }), trusting),
  'wrong version number': async () => callAt((await answering(200)).replace('http', 'https')),
  'mac verify failure': () =>
    callAt(overTls(ca.server()), { tls: { pfx: ca.client('ann').pfx('a'), passphrase: 'b' } }),
  'is not a name that the schema has here': () =>
    ws.$with({ endpoint: 'http://127.0.0.1' }).$request('Authorize', { customer: 'a' }),
  'a required value is missing': () => ws.$with({ endpoint: 'http://127.0.0.1' }).$request('Authorize', { Lines: [] }),
  'expected an array, got an object': () =>
    ws.$with({ endpoint: 'http://127.0.0.1' }).$request('Authorize', { Customer: 'a', Lines: { Line: [] } }),
  'which XML cannot carry': () =>
    ws.$with({ endpoint: 'http://127.0.0.1' }).$request('Authorize', { Customer: '\x1b', Lines: [] }),
  'is not a header of this binding': () => callAt(answering(200), { soapHeaders: { Other: {} } }),
  'Method not found or not accessible': () => ws.AuthorizeAsync({}),
  'Unknown option': () => createClient(wsdl, { wsdl_options: {} }),
  'HTTP 401': () => callAt(answering(401, '', { 'www-authenticate': 'NTLM' })),
  'HTTP 415': () => callAt(answering(415)),
  VersionMismatch: () => callAt(serving(), { soapVersion: '1.2' }),
  'redirects (HTTP 302)': async () => callAt(answering(302, '', { location: await answering(200) })),
  MustUnderstand: () => callAt(serving(), withPassword('right')),
  InvalidSecurity: () => callAt(secured()),
  FailedAuthentication: () => callAt(secured(), withPassword('wrong')),
  MessageExpired: () => callAt(secured(), withPassword('right', { now: () => Date.now() - 3_600_000 })),
  'the reply is an HTML page, not SOAP': () => callAt(answering(200, '<html>Sign in</html>')),
  'the bytes are not valid UTF-8': () => callAt(answering(200, Buffer.from(envelope('<a>ü</a>'), 'latin1'))),
  'expected a decimal number, got': () => callAt(approving('19,90')),
  'The Body holds': () => callAt(answering(200, envelope('<other/>'))),
  'limits.replyBytes': () => callAt(approving('1'), { limits: { replyBytes: 10 } }),
  'The message is not signed': () => callAt(approving('1'), { security: wsSecurity({ verify: { trust: [ca.cert] } }) }),
  'Do not know how to serialize a BigInt': async () =>
    JSON.stringify(
      await callAt((await billing('<m:Approvals><m:Approval><m:Number>1</m:Number></m:Approval></m:Approvals>')).url),
    ),
  'has a method marked @remote': () => publishing('export class A { a(): void {} }'),
  'because it is not exported': () => publishing('class A {\n/** @remote */\na(): void {} }'),
  'has no XML Schema form': () => publishing('export class A {\n/** @remote */\na(b: string | number): void {} }'),
  EADDRINUSE: async () => (await appWith()).listen({ port: Number(new URL(await answering(200)).port) }),
  'There is no service at this path': async () => callAt(`${await serving()}2`),
  'Internal error (request id': () => callAt(serving()),
  'limits.requestBytes': () => callAt(serving({ limits: { requestBytes: 10 } })),
}

it('quotes just the errors that are caused here', () => {
  const firstCells = page('troubleshooting')
    .prose.match(/^\| `[^|]*/gm)
    .join('')
  expect([...firstCells.matchAll(/`(.*?)`/g)].map(([, text]) => text)).toEqual(Object.keys(CAUSES))
})

it.each(Object.entries(CAUSES))('%s', async (text, cause) => {
  const said = await cause().catch(({ code, message }) => `${code} ${message}`)
  for (const part of text.split(' … ')) expect(said).toContain(part)
})

it('sends and reads CDATA as the page says', async () => {
  const { url, calls } = await billing(
    '<m:Approvals><m:Approval><m:Code><![CDATA[<7>]]></m:Code></m:Approval></m:Approvals>',
  )
  const { Approvals } = await ws.$with({ endpoint: url }).Authorize(raw('<![CDATA[<order/>]]>'), [])
  expect(calls[0].xml).toContain('Customer><![CDATA[<order/>]]></')
  expect(Approvals).toEqual([{ Code: '<7>' }])
})
