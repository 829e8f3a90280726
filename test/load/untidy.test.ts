// Contracts that cannot be loaded as they stand.
import { pathToFileURL } from 'node:url'
import { describe, expect, it } from 'vitest'
import { createClient, parseXml } from '../../src/entries/castile.js'
import { check, mock } from '../../src/entries/testing.js'
import { ann, keysOf, written } from '../security/parties.js'
import { authority } from '../support/certificates.js'
import { boxWsdl, envelope, XSD } from '../support/contracts.js'
import { ECHO_WSDL, secureServer } from '../support/echo.js'
import { castile, folderWith, httpServer } from '../support/resources.js'
import { answered, el, seq } from '../support/sides.js'

const importing = (location) =>
  boxWsdl(
    seq('<element name="a" xmlns:o="urn:other" type="o:Count"/>'),
    `<import namespace="urn:other" schemaLocation="${location}"/>`,
  )
const FILES = {
  'copies/main.xsd': `<schema xmlns="${XSD}" targetNamespace="urn:other"><include schemaLocation="more.xsd"/></schema>`,
  'copies/more.xsd': `<schema xmlns="${XSD}"><simpleType name="Count"><restriction base="int"/></simpleType></schema>`,
}
const isTyped = async (ws) => (await answered(ws, envelope('<t:box><t:a>1</t:a></t:box>'))).result === 1

it('loads with a comment before its declaration, and is served well-formed', async () => {
  const app = await mock({
    text: `<!-- a <licence> -->\n<!-- more -->\n<?xml version="1.0" encoding="ISO-8859-1"?>${ECHO_WSDL}`,
  })
  expect(app.wsdl()).toMatch(/^<\?xml version="1.0" encoding="UTF-8"\?><!-- a/)
  expect(parseXml(app.wsdl())).toHaveProperty('definitions')
})

it('loads in the encoding that it declares, where its HTTP charset cannot be right', async () => {
  const bytes = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><!-- ß -->${ECHO_WSDL}`, 'latin1')
  const url = await httpServer((_, response) =>
    response.setHeader('content-type', 'text/xml; charset=UTF-8').end(bytes),
  )
  expect(await isTyped(await createClient(url))).toBe(true)
})

it('loads with prefixes that it does not declare, and check names them', async () => {
  const text = boxWsdl(seq(el('a', 'xs:int'))).replace(/xmlns:soap="[^"]*"/, '')
  expect(await isTyped(await createClient(text))).toBe(true)
  expect(JSON.stringify(await check(text))).toContain('the type xs:int has a prefix that is not declared')
})

describe('rewriteUrl', () => {
  // Nothing listens on this port.
  const remote = 'http://127.0.0.1:1/'
  const text = importing(`${remote}main.xsd`)
  const folder = folderWith({
    ...FILES,
    'a.wsdl': text,
    'castile.config.json': JSON.stringify({ clients: { a: { wsdl: 'a.wsdl', rewriteUrl: { [remote]: 'copies/' } } } }),
  })

  it.each([
    ['a function', (url) => (url.endsWith('.xsd') ? pathToFileURL(`${folder}/copies/main.xsd`) : undefined)],
    ['an object', { 'http://': 'http://127.0.0.1:1/', [remote]: `${folder}/copies/` }],
  ])('leads to local files as %s, and leaves the address a URL', async (_, rewriteUrl) => {
    for (const source of [text, await httpServer((_, response) => response.end(text))]) {
      const ws = await createClient(source, { rewriteUrl })
      expect([await isTyped(ws), ws.$describe().endpoint]).toEqual([true, `${remote}Test`])
    }
  })

  it('lets a contract reach no file outside the folder that it names', async () => {
    const rewriteUrl = { [`${remote}in/`]: `${folder}/copies/empty/` }
    await expect(createClient(importing(`${remote}in/..%2Fmain.xsd`), { rewriteUrl })).rejects.toThrow('failed')
    await expect(createClient(importing(`${folder}/copies/main.xsd`), { rewriteUrl })).rejects.toThrow('reads no files')
  })

  it.each([[['a']], [['a.wsdl', '--rewrite-url', `${remote}=copies/`]]])(
    'works from the command line: %j',
    async (args) => {
      const { status, stdout } = await castile(['types', ...args, '--arrays', 'wrapped'], { cwd: folder })
      expect([status, stdout]).toEqual([0, expect.stringContaining('type Count = number')])
    },
  )
})

describe('an import from another origin says what was withheld', () => {
  const load = async (location, options) =>
    createClient(await httpServer((_, response) => response.end(importing(location))), options)

  it('credentials, also after a redirect', async () => {
    const guarded = await httpServer((_, response) => response.writeHead(401, { 'www-authenticate': 'Basic' }).end())
    const redirecting = await httpServer((_, response) => response.writeHead(302, { location: guarded }).end())
    const withheld = /your credentials were not used, since this is another origin.*rewriteUrl/
    await expect(load(guarded, { username: 'ann' })).rejects.toThrow(withheld)
    await expect(createClient(redirecting, { username: 'ann' })).rejects.toThrow(withheld)
    await expect(load(guarded, {})).rejects.toThrow('credentials are missing')
  })

  it('TLS options', async () => {
    const ca = authority()
    await expect(load(await secureServer(keysOf(ca.server())), { tls: { ca: ca.cert } })).rejects.toThrow(
      'your TLS options were not used',
    )
  })
})

it("knows the W3C's signature schema without fetching it", async () => {
  const ds = 'http://www.w3.org/2000/09/xmldsig#'
  const signature = /<ds:Signature.*<\/ds:Signature>/s.exec(
    await written({ sign: keysOf(ann, { keyReference: 'issuerSerial' }) }),
  )[0]
  const wsse = /xmlns:wsse="[^"]*"/.exec(await written({ timestamp: true }))[0]
  for (const location of ['http://www.w3.org/TR/xmldsig-core/xmldsig-core-schema.xsd', 'xmldsig-core-schema.xsd']) {
    const text = boxWsdl(
      seq(`<element xmlns:ds="${ds}" ref="ds:Signature"/>`),
      `<import namespace="${ds}" schemaLocation="${location}"/>`,
    )
    const transport = () => Promise.reject(new Error('nothing may be fetched'))
    const ws = await createClient(text, { strict: true, transport })
    const { result } = await answered(ws, envelope(`<t:box ${wsse}>${signature}</t:box>`))
    expect([result.SignatureValue.$value.length, result.SignedInfo.Reference[0].DigestValue.length]).toEqual([256, 32])
    expect(String((await ws.$request('echo', { Signature: result })).body)).toContain('X509IssuerSerial')
  }
})
