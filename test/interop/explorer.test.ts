import { chromium } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { SoapFault } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { part, wsdl } from '../support/contracts.js'
import { atEnd } from '../support/resources.js'

const MARKUP = '<b id="injected">bold</b>'
const names = Array.from({ length: 500 }, (_, index) => `echo${index}`)
const operation = { input: part('text', 'xsd:string'), output: part('result', 'xsd:string') }
const contract = wsdl({ style: 'rpc', operations: names.map((name) => [name, operation]) }).replace(
  '<w:operation name="echo0">',
  `$&<w:documentation><![CDATA[${MARKUP}]]></w:documentation>`,
)
const echo = ({ text }) => {
  if (text === 'refuse') throw new SoapFault('Not today', { code: 'Client' })
  return text
}
const handlers = Object.fromEntries(names.map((name) => [name, echo]))
const appWith = (options) => publish({ wsdl: contract, handlers }, { logLevel: 'silent', ...options })
const browse = (app, url = '/Test') => app.handle({ method: 'GET', url, headers: { accept: 'text/html' } })

let browser
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--no-proxy-server'] })
}, 60_000)
afterAll(() => browser.close())

async function visit(options, pageOptions) {
  const server = await (await appWith({ explorer: true, ...options })).listen({ port: 0 })
  atEnd(() => server.close())
  const page = await browser.newPage(pageOptions)
  await page.goto(new URL('/Test', server.url).href)
  const send = async (args, shown = '#outcome') => {
    await page.fill('#args', args)
    await page.click('#send')
    return page.locator(`${shown}:visible`).innerText()
  }
  return { page, send }
}

it('is on in development or when asked for, and leaves the WSDL alone', async () => {
  const typeWith = async (options, url) => (await browse(await appWith(options), url)).headers['content-type']
  expect(await typeWith({})).toMatch('text/plain')
  expect(await typeWith({}, '/Test?explorer=service')).toMatch('text/plain')
  expect(await typeWith({ profile: 'development', explorer: false })).toMatch('text/plain')
  expect(await typeWith({ profile: 'development' })).toMatch('text/html')
  expect(await typeWith({ explorer: true }, '/Test?wsdl')).toMatch('text/xml')
}, 60_000)

it('tries calls among 500 operations on a narrow screen, and keeps text as text', async () => {
  const { page, send } = await visit({}, { viewport: { width: 380, height: 800 } })
  expect(await page.locator('#documentation:visible').innerText()).toBe(MARKUP)
  expect(JSON.parse(await page.inputValue('#args'))).toEqual({ text: expect.any(String) })
  expect(await send(JSON.stringify({ text: `${MARKUP}é` }))).toMatch(/Result · HTTP 200 · \d+ ms/)
  expect(JSON.parse(await page.innerText('#value'))).toBe(`${MARKUP}é`)
  expect(await page.locator('#injected').count()).toBe(0)
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(380)

  await page.fill('#filter', 'ECHO499')
  expect(await page.innerText('#count')).toBe('1 of 500 operations')
  await page.click('nav a:visible')
  await page.waitForSelector('h2:text("echo499")')
  expect(await send('{"text":"refuse"}')).toMatch(/Fault · HTTP 500.*Not today.*echo499.*faultstring/s)
  expect(await send('{', '#problem')).toMatch('The arguments must be valid JSON')
  expect(await send('{"txt":"a"}', '#problem')).toMatch('txt')
}, 60_000)

it('stands behind the access control of the service', async () => {
  const auth = { verify: ({ username }) => ({ name: username, roles: [] }), roles: { 'Test.echo0': ['admin'] } }
  const app = await appWith({ explorer: true, auth })
  expect((await browse(app)).status).toBe(401)
  expect((await browse(app, '/Test?explorer=service')).status).toBe(401)
  const { send } = await visit({ auth }, { httpCredentials: { username: 'ann', password: 'secret' } })
  expect(await send('{"text":"a"}')).toMatch(/HTTP 403.*no role/s)
}, 60_000)
