import { readFileSync } from 'node:fs'
import { beforeAll, beforeEach, expect, it } from 'vitest'
import { SoapFault } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { bankHandlers, bankWsdl, MARKUP, PAYMENT } from '../../support/bank.js'
import { soon, visit } from '../../support/browser.js'
import { listening } from '../../support/resources.js'

const calls = []
const pay = ({ payment }) => {
  if (payment.currency === 'CHF')
    throw new SoapFault('Over the limit', { code: 'Client', type: 'Trouble', detail: { limit: 500 } })
  return payment
}
let url
beforeAll(async () => {
  const definition = { wsdl: bankWsdl(), handlers: bankHandlers(calls, { pay }) }
  url = `${await listening(await publish(definition, { explorer: true, logLevel: 'silent' }))}/Test`
})
beforeEach(() => void calls.splice(0))

it('opens types on demand, and shows a declared fault', async () => {
  const { page, region, button, send, shoot } = await visit(url, { viewport: { width: 1360, height: 1300 } })
  const types = () => region('Types').innerText()
  const unfold = (text) => region('Types').locator('summary', { hasText: text }).first().click()
  await soon(types).toMatch(/EUR\s+The euro.*One of these\s+iban.*maxLength 34.*card/s)
  expect(await types()).toContain(MARKUP)
  for (const text of ['payee', 'Company', 'Faults', 'Trouble']) await unfold(text)
  await soon(types).toMatch(/Abstract.*seal\s+hexBinary.*limit\s+int/s)
  await button('Enlarge').click()
  await shoot('large-types')
  expect((await region('Types').boundingBox()).height).toBeGreaterThan(1000)
  expect(await send(PAYMENT.replace('EUR', 'CHF'))).toMatch(/Fault.*Over the limit.*Trouble.*limit 500/s)
  await region('Types').evaluate((pane) => pane.scrollTo(0, 0))
  await shoot('types-and-fault')
  expect(await page.locator('#injected').count()).toBe(0)
})

it('completes keys, values and derived types, by keyboard alone', async () => {
  const { page, region, textOf, editor, shoot } = await visit(`${url}#echo`)
  const { keyboard } = page
  await editor().waitFor()
  await keyboard.press('/')
  await soon(() => page.evaluate('document.activeElement.id')).toBe('search')
  await keyboard.type('pay')
  await keyboard.press('ArrowDown')
  await keyboard.press('Enter')
  await soon(textOf).toMatch('payment')
  const focused = () => page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent')
  const tabTo = async (name) => {
    for (let presses = 0; (await focused()) !== name; presses++) {
      expect(presses).toBeLessThan(12)
      await keyboard.press('Tab')
    }
  }
  const complete = async (typed, label) => {
    await keyboard.type(typed)
    if (!typed) await keyboard.press('Control+Space')
    await soon(() => page.locator('.cm-tooltip [aria-selected] .cm-completionLabel').allTextContents()).toEqual([label])
    if (label === 'EUR') await shoot('completion')
    // The editor ignores a key that comes at the same moment as its list.
    await page.waitForTimeout(150)
    await keyboard.press('Enter')
  }
  await tabTo('Arguments, as JSON')
  await keyboard.press('Control+a')
  await keyboard.insertText('{}')
  await keyboard.press('ArrowLeft')
  await complete('', 'payment')
  await complete('"cur', 'currency')
  await complete('E', 'EUR')
  await complete(', "amount": 1, "card": 2, paye', 'payee')
  await complete('$t', '$type')
  await complete('Pe', 'Person')
  await complete(', "name": "Ann", bo', 'born')
  await keyboard.type('1990-01-02')
  expect(await textOf()).toBe(
    '{"payment": {"currency": "EUR", "amount": 1, "card": 2, "payee": {"$type": "Person", "name": "Ann", "born": "1990-01-02"}}}',
  )
  await keyboard.press('Control+Enter')
  await soon(() => calls.length).toBe(1)
  await soon(() => region('Outcome').innerText()).toMatch('HTTP 200')
  await tabTo('Result ')
  await keyboard.press('ArrowRight')
  await soon(() => region('Outcome').innerText()).toMatch('payResponse')
})

it('shows an error at its line while typing, and goes there on Send', async () => {
  const { page, button, tab, type, shoot, alert } = await visit(url)
  await type('{\n"payment": {\n"amount": 1,\n"currency": "USD",\n"card": 1\n}\n}')
  await soon(alert).toMatch(/Line 4.*payment\.currency.*EUR/)
  expect((await page.locator('.cm-lintRange-error').allTextContents()).join('')).toBe('"currency": "USD"')
  await shoot('problem')
  await type(PAYMENT)
  await tab('Request', 'SOAP headers')
  await type('{\n"Branch": {\n"code": 5\n}\n}', 'SOAP headers, as JSON')
  await tab('Request', 'Arguments')
  await button('Send').click()
  await soon(alert).toMatch(/Line 3.*Branch\.code/)
  await soon(() => page.evaluate('document.activeElement.ariaLabel')).toBe('SOAP headers, as JSON')
  expect(calls).toEqual([])
})

it('sends digits as typed, over either port, with SOAP headers that stay across operations', async () => {
  const { page, button, tab, open, send, shoot } = await visit(url)
  await tab('Request', 'SOAP headers')
  await button('Add Branch').click()
  await shoot('soap-headers')
  await tab('Request', 'Arguments')
  expect(await send(PAYMENT)).toMatch(/"12345678901234567890\.10".*"9007199254740993"/s)
  await page.getByLabel('Port', { exact: true }).selectOption('Port12')
  await page.getByText('SOAP 1.2 · document/literal').waitFor()
  for (const name of ['echo', 'list']) {
    await open(name)
    await send()
  }
  expect(calls[0].args.payment).toMatchObject({ amount: '12345678901234567890.10', card: 9007199254740993n })
  expect(calls.map(({ soapHeaders }) => soapHeaders.Branch?.code)).toEqual(['code', 'code', undefined])
  expect(calls[1].headers['content-type']).toMatch('application/soap+xml')
})

it('switches between examples, and sends an envelope as it was edited', async () => {
  const { page, button, editor, textOf, type, send, shoot, alert } = await visit(url)
  const XML = 'Envelope, as XML'
  await button('Least example').click()
  await soon(textOf).not.toMatch('payee')
  await editor().press('Control+z')
  await soon(textOf).toMatch('payee')
  await type(PAYMENT)
  await button('Indent').click()
  await soon(textOf).toMatch('\n    "amount": 12345678901234567890.10,\n')
  await type(PAYMENT)
  await button('XML').click()
  await soon(() => textOf(XML)).toMatch(/\n +<n:card>9007199254740993<\/n:card>\n/)
  await page.getByLabel('Port', { exact: true }).selectOption('Port12')
  await soon(() => textOf(XML)).toMatch('2003/05/soap-envelope')
  const envelope = await textOf(XML)
  await type(envelope.replace('</n:card>', ''), XML)
  await soon(alert).toMatch(/Line \d.*card/)
  await type(envelope.replace('9007199254740993', '7'), XML)
  await button('JSON').click()
  await soon(textOf).toBe(PAYMENT)
  await button('XML').click()
  expect(await send()).toMatch('card "7"')
  await shoot('envelope')
})

it('sends a file for a binary value, and gives a binary result as a download', async () => {
  const { page, region, button, textOf, send, shoot, alert } = await visit(`${url}#store`)
  const buffer = Buffer.concat([Buffer.from('%PDF-'), Buffer.from(Array.from({ length: 300_000 }, (_, at) => at))])
  await page.getByLabel('File for content').setInputFiles({ name: 'a "b".pdf', mimeType: 'application/pdf', buffer })
  await soon(textOf).toMatch('[file a _b_.pdf]')
  await send()
  await shoot('binary')
  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    region('Outcome').getByText('Download 300.0 KB').click(),
  ])
  expect(saved.suggestedFilename()).toBe('result.pdf')
  expect(readFileSync(await saved.path()).equals(buffer)).toBe(true)
  await page.reload()
  await button('Send').click()
  await soon(alert).toMatch('Choose this one again')
  expect(calls).toHaveLength(1)
})

it('keeps edits and a history through switching and reloading, without secrets', async () => {
  const { page, button, tab, textOf, type, open, send, shoot, alert } = await visit(url)
  await send(PAYMENT)
  await type('{"payment": "half typed')
  await open('login')
  await tab('Request', 'SOAP headers')
  await type('{"Branch":{"code":"north","sessionId":"a-secret"}}', 'SOAP headers, as JSON')
  await tab('Request', 'Credentials')
  await page.getByLabel('HTTP authentication').selectOption('basic')
  await page.getByLabel('User name').fill('ann')
  await page.getByLabel('Password').fill('b-secret')
  await page.getByLabel('HTTP headers').fill('X-Api-Key: c-secret')
  await tab('Request', 'Arguments')
  await send('{"user":"ann","password":"d-secret"}')
  expect(calls[1]).toMatchObject({ args: { password: 'd-secret' }, headers: { 'x-api-key': 'c-secret' } })

  await page.goto(url)
  await soon(textOf).toBe('{"user":"ann","password":"[hidden]"}')
  const stored = await page.evaluate('JSON.stringify([localStorage, sessionStorage, document.cookie])')
  expect(stored).toMatch('north')
  expect(stored).not.toMatch('-secret')
  await button('Send').click()
  await soon(alert).toMatch('was not stored')
  await type('{"user":"ann","password":"x"}')
  await button('Send').click()
  await soon(alert).toMatch('Type the password')
  await open('echo')
  await button('Send').click()
  await soon(alert).toMatch('was not stored')
  expect(calls).toHaveLength(2)

  await tab('Lists', 'History')
  await page.getByRole('link', { name: /^pay/ }).click()
  await soon(textOf).toBe('{"payment": "half typed')
  await shoot('history')
  await button('Restore its request').click()
  await soon(textOf).toBe(PAYMENT)
  page.on('dialog', (dialog) => dialog.accept())
  await Promise.all([page.waitForEvent('load'), button('Forget all').click()])
  expect(await page.evaluate('JSON.stringify(localStorage)')).not.toMatch(/ann|payment/)
})
