import { expect, it } from 'vitest'
import { SoapFault } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { hashToken } from '../../src/server/index.js'
import { soon, visit } from '../support/browser.js'
import { part, wsdl } from '../support/contracts.js'
import { httpServer, listening } from '../support/resources.js'

const TOKEN = 'a-long-token-for-this-test'
const MARKUP = '<b id="injected">bold</b>'
const operation = { input: part('text', 'xsd:string'), output: part('result', 'xsd:string') }
const contractOf = (names) => wsdl({ style: 'rpc', operations: names.map((name) => [name, operation]) })
const names = Array.from({ length: 500 }, (_, index) => `echo${index}`)
const contract = contractOf(names).replace(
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
const addressWith = async (options) => `${await listening(await appWith({ explorer: true, ...options }))}/Test`

it('is on in development or when asked for, and leaves the WSDL alone', async () => {
  const typeWith = async (options, url) => (await browse(await appWith(options), url)).headers['content-type']
  expect(await typeWith({})).toMatch('text/plain')
  expect(await typeWith({}, '/Test?explorer=service')).toMatch('text/plain')
  expect(await typeWith({ profile: 'development', explorer: false })).toMatch('text/plain')
  expect(await typeWith({ profile: 'development' })).toMatch('text/html')
  expect(await typeWith({ explorer: true }, '/Test?wsdl')).toMatch('text/xml')
})

it('does real work on a class, from the root address on', async () => {
  const app = await publish(['services/Calculator.ts', 'services/Orders.ts'], { explorer: true, logLevel: 'silent' })
  const { page, region, tab, open, send, shoot } = await visit(await listening(app))
  await shoot('root')
  await page.getByRole('link', { name: 'Orders' }).click()
  await soon(() => region('Types').innerText()).toMatch(/lines\s+OrderLine\[\]\s+required.*standard\s+express/s)
  const placed = await send(`{
  "order": {
    "customer": {
      "name": "Ada Lovelace",
      "address": { "street": "12 Mill Lane", "city": "Leeds", "postcode": "LS1 4AP" }
    },
    "lines": [{ "sku": "G7", "quantity": 2, "price": 19.90 }],
    "delivery": "express"
  }
}`)
  expect(placed).toMatch(/Result.*HTTP 200 · .*price "19.90"/s)
  await shoot('explorer')
  await tab('Outcome', 'Reply')
  await soon(() => region('Outcome').innerText()).toMatch(/Content-Type: text\/xml.*\n {2}<soap:Body>/s)
  await open('findOrder')
  expect(await send(`{"id":${/id ("[^"]+")/.exec(placed)[1]}}`)).toMatch('Ada Lovelace')
})

it('tries calls among 500 operations on a narrow, dark screen, and keeps text as text', async () => {
  const options = { viewport: { width: 380, height: 700 }, colorScheme: 'dark' }
  const { page, region, button, tab, textOf, type, send, shoot, alert } = await visit(await addressWith(), options)
  const isInView = async (locator) => {
    const { y, height } = await locator.boundingBox()
    return y >= 0 && y + height <= 700
  }
  await soon(() => page.locator('article > .prose').innerText()).toBe(MARKUP)
  expect(JSON.parse(await textOf())).toEqual({ text: expect.any(String) })
  expect(await send(JSON.stringify({ text: `${MARKUP}é` }))).toContain(`${MARKUP}é`)
  await soon(() => isInView(region('Outcome').getByRole('tabpanel'))).toBe(true)
  await shoot('phone-result')
  expect(await page.locator('#injected').count()).toBe(0)
  expect(
    await page.evaluate('[document.documentElement.scrollWidth, document.querySelector("main").scrollWidth]'),
  ).toEqual([380, 380])
  expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(18, 21, 26)')

  await button('Operations').click()
  await page.getByLabel('Search operations').fill('ECHO499')
  await soon(() => page.innerText('.count')).toBe('1 of 500 operations')
  await shoot('phone-list')
  await page.getByRole('link', { name: 'echo499' }).click()
  await page.waitForSelector('h2:text("echo499")')
  expect(await send('{"text":"refuse"}')).toMatch(/Fault.*HTTP 500.*Not today/s)
  await tab('Outcome', 'Reply')
  await soon(() => region('Outcome').innerText()).toMatch('faultstring')
  await page.reload()
  for (const [args, problem] of [
    ['{,', 'not valid JSON'],
    ['{"txt":"a"}', 'txt'],
  ]) {
    await type(args)
    await button('Send').click()
    await soon(alert).toMatch(problem)
    await soon(() => isInView(page.getByRole('alert'))).toBe(true)
  }
  await shoot('phone-problem')
})

it('stands behind the access control of the service', async () => {
  const auth = { verify: ({ username }) => ({ name: username, roles: [username] }), roles: { 'Test.echo0': ['admin'] } }
  const app = await appWith({ explorer: true, auth })
  expect((await browse(app)).status).toBe(401)
  expect((await browse(app, '/Test?explorer=service')).status).toBe(401)
  const { send } = await visit(await addressWith({ auth }), {
    httpCredentials: { username: 'ann', password: 'secret' },
  })
  expect(await send('{"text":"a"}')).toMatch(/HTTP 403.*no role/s)
})

it('sends a bearer token and a UsernameToken that were typed', async () => {
  const auth = { wsdl: 'open', users: [{ name: 'ann', tokenHash: hashToken(TOKEN) }] }
  const security = wsSecurity({ usernameToken: () => 'my-password' })
  const { page, region, button, tab, send, alert } = await visit(await addressWith({ auth, security }))
  await button('Send').click()
  await soon(alert).toMatch('credentials are missing')
  await page.getByLabel('HTTP authentication').selectOption('bearer')
  await page.getByLabel('Token', { exact: true }).fill(TOKEN)
  await page.getByLabel('WS-Security').selectOption('text')
  await page.getByLabel("Token's user name").fill('ann')
  await page.getByLabel("Token's password").fill('my-password')
  expect(await send()).toMatch(/Result.*HTTP 200/s)
  await tab('Outcome', 'Request')
  await soon(() => region('Outcome').innerText()).toMatch(/Authorization: \[hidden\].*>\[hidden\]<\/wsse:Password>/s)
})

it('runs the operation that it shows after the server has reloaded, or none', async () => {
  const ran = []
  const versionWith = (all) =>
    publish(
      { wsdl: contractOf(all), handlers: Object.fromEntries(all.map((name) => [name, () => String(ran.push(name))])) },
      { explorer: true, logLevel: 'silent' },
    )
  let app = await versionWith(['getAccount', 'listAccounts'])
  const url = await httpServer((request, response) => app.handler(request, response))
  const { page, button, send, shoot, alert } = await visit(`${url}/Test#getAccount`)
  await button('Send').waitFor()
  app = await versionWith(['deleteAccount', 'getAccount'])
  await send()
  app = await versionWith(['deleteAccount', 'getAccounts'])
  await button('Send').click()
  await soon(alert).toMatch(/no operation named getAccount; did you mean getAccounts/i)
  await shoot('unknown-operation')
  expect(ran).toEqual(['getAccount'])
  await page.goto(`${url}/Test#%E0`)
  await soon(alert).toMatch('no operation named %E0')
})

it('does not let the browser repeat a call whose connection breaks', async () => {
  const app = await appWith({ explorer: true })
  let calls = 0
  const url = await httpServer((request, response) => {
    if (request.headers.soapaction && ++calls > 1) request.socket.destroy()
    else app.handler(request, response)
  })
  const { send } = await visit(`${url}/Test`)
  await send()
  expect(await send()).toMatch('The connection broke')
  expect(calls).toBe(2)
})
