// What holds for Send in both places: in a service's explorer, and through castile ui.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { publish } from '../../../src/entries/server.js'
import { bankHandlers, bankWsdl, PAYMENT } from '../../support/bank.js'
import { soon, visit } from '../../support/browser.js'
import { CLI, folderWith, listening, output, ROOT, startProgram } from '../../support/resources.js'

const calls = []
const waiting = []
const echo = ({ text }, { signal }) =>
  text === 'wait' ? new Promise((answer) => waiting.push({ answer, signal })) : text
const addresses = {}
const cwd = folderWith({ 'bank.wsdl': bankWsdl() })

beforeAll(async () => {
  const definition = { wsdl: bankWsdl(), handlers: bankHandlers(calls, { echo }) }
  addresses.explorer = `${await listening(await publish(definition, { explorer: true, logLevel: 'silent' }))}/Test`
  const args = [CLI, 'ui', 'bank.wsdl', '-p', '0', '--endpoint', addresses.explorer]
  addresses.ui = /http\S+/.exec((await startProgram(process.execPath, args, { cwd })).printed())[0]
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(ROOT, join(cwd, 'node_modules/castile'))
})
beforeEach(() => {
  calls.splice(0)
  for (const { answer } of waiting.splice(0)) answer('')
})

describe.each(['explorer', 'ui'])('%s', (host) => {
  it('makes one call for a double click, a held key, and a click while it waits', async () => {
    const { page, region, button, type } = await visit(`${addresses[host]}#echo`)
    const clickAs = (clickCount) => button('Send').dispatchEvent('click', { detail: clickCount })
    await clickAs(1)
    await soon(() => region('Outcome').innerText()).toMatch('HTTP 200')
    await clickAs(2)
    await page.dispatchEvent('body', 'keydown', { key: 'Enter', ctrlKey: true, repeat: true })
    await type('{"text":"wait"}')
    await clickAs(1)
    await clickAs(1)
    await soon(() => waiting.length).toBe(1)
    waiting[0].answer('done')
    await soon(() => region('Outcome').innerText()).toMatch('"done"')
    expect(calls.map(({ args }) => args.text)).toEqual(['text', 'wait'])
  })

  it('shows progress, cancels, and keeps a result that arrives after a switch', async () => {
    const { page, region, button, type, open, shoot } = await visit(`${addresses[host]}#echo`)
    await type('{"text":"wait"}')
    await button('Send').click()
    await soon(() => waiting.length).toBe(1)
    expect(await page.getByRole('progressbar').count()).toBe(1)
    await shoot('waiting')
    await button('Cancel').click()
    await soon(() => waiting[0].signal.aborted).toBe(true)
    await soon(() => region('Outcome').innerText()).toMatch('Cancelled')

    await button('Send').click()
    await soon(() => waiting.length).toBe(2)
    await open('list')
    waiting[1].answer('late')
    const arrival = page.getByRole('link', { name: 'echo: Result' })
    await arrival.waitFor()
    expect(await region('Outcome').innerText()).not.toMatch('late')
    await shoot('arrival')
    await arrival.click()
    await soon(() => region('Outcome').innerText()).toMatch('"late"')
  })

  it('draws only what is in view of a reply of 6 MB', async () => {
    const { page, region, tab, send, shoot } = await visit(`${addresses[host]}#list`)
    const elements = () => page.evaluate('document.querySelectorAll("*").length')
    expect(await send('{"count":100000}')).toMatch(/6\.\d MB.*100,000 items.*Row number 99"/s)
    expect(await elements()).toBeLessThan(3000)
    await shoot('large-result')
    await region('Outcome').getByText('Show more').click()
    await soon(() => region('Outcome').innerText()).toMatch('Row number 199"')
    await tab('Outcome', 'Reply')
    await page.getByRole('textbox', { name: "The reply's XML" }).press('Control+End')
    await soon(() => region('Outcome').innerText()).toMatch('Row number 99999')
    expect(await elements()).toBeLessThan(3000)
  })

  it.each(['JSON', 'XML'])(
    'copies %s as curl, castile call and TypeScript, which make the same call',
    async (format) => {
      const options = { permissions: ['clipboard-read', 'clipboard-write'] }
      const { page, button, editor, tab, type, send, shoot } = await visit(`${addresses[host]}#pay@Port12`, options)
      // biome-ignore lint/suspicious/noTemplateCurlyInString: it must stay text in the program that is copied
      await type(PAYMENT.replace('}}', ',"tags":["it\'s $(exit 1) `x` \\\\ ${y} é"]}}'))
      await tab('Request', 'SOAP headers')
      await button('Add Branch').click()
      await tab('Request', 'Credentials')
      await page.getByLabel('HTTP authentication').selectOption('basic')
      await page.getByLabel('User name').fill('ann')
      await page.getByLabel('Password').fill('a-secret')
      await page.getByLabel('HTTP headers').fill('X-Trace: a b\nX-Api-Key: b-secret')
      await tab('Request', 'Arguments')
      await button(format).click()
      await editor(format === 'XML' ? 'Envelope, as XML' : undefined).waitFor()
      await send()
      await button('Copy as…').click()
      const env = { ...process.env, CASTILE_PASSWORD: 'a-secret', HEADER_X_API_KEY: 'b-secret', no_proxy: '*' }
      for (const form of ['curl', 'castile call', 'TypeScript']) {
        await tab('Form', form)
        await editor(`As ${form}`).waitFor()
        await page.getByRole('dialog').getByRole('button', { name: /^Cop/ }).click()
        const text = await page.evaluate('navigator.clipboard.readText()')
        expect(text).not.toMatch('-secret')
        await shoot(`copy-${format}-${form}`)
        writeFileSync(join(cwd, 'call.mjs'), text)
        const script = form === 'TypeScript' ? 'node call.mjs' : `castile() { node '${CLI}' "$@"; }\n${text}`
        await output('sh', ['-c', script], { cwd, env })
      }
      const seen = calls.map(({ headers, ...call }) => [
        call,
        ...['authorization', 'x-trace', 'x-api-key', 'content-type'].map((name) => headers[name]),
      ])
      expect(seen).toEqual(Array(4).fill(seen[0]))
    },
  )
})
