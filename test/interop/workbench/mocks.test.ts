import { beforeAll, expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { bankWsdl, PAYMENT } from '../../support/bank.js'
import { soon, visit } from '../../support/browser.js'
import { envelope } from '../../support/contracts.js'
import { CLI, folderWith, freePort, startProgram } from '../../support/resources.js'

const rules = [
  { when: { text: 'untidy' }, file: 'untidy.xml' },
  { when: { text: 'refuse' }, fault: { code: 'Client', message: 'Not today' } },
  { result: 'From the mock' },
]
const start = (cwd, ...args) => startProgram(process.execPath, [CLI, ...args, '-p', '0'], { cwd })
let [endpoint, ui] = []

beforeAll(async () => {
  const cwd = folderWith({
    'large.wsdl': bankWsdl(1495),
    'answers.json': JSON.stringify({ echo: { $rules: rules } }),
    'untidy.xml': envelope('<t:echoResponse><said>a</said></t:echoResponse>', { header: '<t:Trace>t-1</t:Trace>' }),
  })
  endpoint = `${(await start(cwd, 'mock', 'large.wsdl', '--answers', 'answers.json')).url}/Test`
  const clients = {
    bank: { wsdl: `${endpoint}?wsdl`, username: 'ann', password: 'a-secret' },
    gone: { wsdl: 'gone.wsdl' },
  }
  const elsewhere = folderWith({ 'castile.config.json': JSON.stringify({ clients }) })
  ui = /http\S+/.exec((await start(elsewhere, 'ui')).printed())[0]
})

it("works through castile ui on a mock of 1,500 operations, as a config file's client", async () => {
  const { page, region, button, tab, open, send, shoot, alert } = await visit(ui, { colorScheme: 'dark' })
  await page.getByRole('link', { name: 'gone' }).click()
  await soon(alert).toMatch(/gone cannot be loaded.*gone\.wsdl/)
  await page.getByRole('link', { name: 'Contracts' }).click()
  await page.getByRole('link', { name: 'bank' }).click()
  await soon(() => page.innerText('.count')).toBe('1500 operations')
  await open('transfer1494')
  expect(await send(PAYMENT)).toMatch(/Result.*HTTP 200.*currency "EUR"/s)
  await tab('Request', 'Credentials')
  expect(await region('Request').innerText()).toMatch('HTTP basic as ann')

  await open('echo')
  await send('{"text":"untidy"}')
  await tab('Outcome', 'Headers')
  expect(await region('Outcome').innerText()).toMatch('Trace "t-1"')
  await tab('Outcome', 'Warnings')
  expect(await region('Outcome').innerText()).toMatch('wrong-namespace')
  await tab('Request', 'Credentials')
  await page.getByLabel('WS-Security').selectOption('digest')
  await shoot('ui-dark')
  await page.getByLabel('WS-Security').selectOption('')

  await page.getByLabel('Endpoint').fill('nowhere')
  await button('Send').click()
  await soon(alert).toMatch('must be an http or https URL')
  await page.getByLabel('Endpoint').fill(`http://127.0.0.1:${await freePort()}/`)
  expect(await send()).toMatch(/Error.*refused/is)
  await shoot('refused')
  await button('Reset').click()
  expect(await page.getByLabel('Endpoint').inputValue()).toBe(endpoint)
})

it("shows a mock's journal as calls come, and clears it", async () => {
  const { page, region, button, textOf, shoot } = await visit(endpoint)
  const journal = () => region('Journal').innerText()
  await page.getByRole('link', { name: 'Journal' }).click()
  await button('Clear').click()
  await soon(journal).toMatch('No calls yet')
  const ws = await createClient(`${endpoint}?wsdl`)
  await ws.echo('hello')
  await soon(journal).toMatch(/echo HTTP 200 .*by rule 3/)
  await ws.echo('refuse').catch(() => {})
  await soon(journal).toMatch(/echo Fault.*echo HTTP 200/s)
  await region('Journal').locator('summary').first().click()
  await soon(journal).toMatch(/Not today.*text "refuse".*<soap:Body>/s)
  await shoot('journal')
  await page.getByRole('link', { name: 'Edit these arguments' }).click()
  await soon(textOf).toMatch('"refuse"')

  await page.goBack()
  await soon(journal).toMatch('echo Fault')
  await fetch(new URL('/__castile/calls', endpoint), { method: 'DELETE' })
  await soon(journal).toMatch('No calls yet')
})
