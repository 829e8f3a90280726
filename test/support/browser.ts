import { chromium } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'

let browser
const pages = []
const complaints = []
beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: '/usr/bin/chromium',
    args: ['--no-proxy-server', '--disable-background-networking'],
  })
})
afterEach(async () => {
  for (const page of pages.splice(0)) await page.close()
  expect(complaints.splice(0)).toEqual([])
})
afterAll(() => browser.close())

/** Waits until `read` gives what is expected of it. */
export const soon = (read) => expect.poll(read, { timeout: 20_000 })

/**
 * Opens the workbench, and gives what a user does there. An error of the page, or a request to another site, fails the
 * test. With SCREENSHOTS set to a folder, `shoot` saves a picture there.
 */
export async function visit(url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 820 }, ...options })
  pages.push(page)
  page.on('pageerror', (error) => complaints.push(error.stack))
  page.on(
    'console',
    (line) => /(script|Connecting|Loading).*Content Security|Trusted/.test(line.text()) && complaints.push(line.text()),
  )
  page.on(
    'request',
    (sent) =>
      /^http/.test(sent.url()) && new URL(sent.url()).origin !== new URL(url).origin && complaints.push(sent.url()),
  )
  await page.goto(url)
  const region = (name) => page.getByRole('region', { name, exact: true })
  const button = (name) => page.getByRole('button', { name, exact: true })
  const editor = (name = 'Arguments, as JSON') => page.getByRole('textbox', { name, exact: true })
  const tab = (list, name) => page.getByRole('tablist', { name: list }).getByRole('tab', { name }).click()
  const textOf = async (name = undefined) => (await editor(name).locator('.cm-line').allTextContents()).join('\n')
  async function type(text, name = undefined) {
    await editor(name).press('Control+a')
    await page.keyboard.insertText(text)
    await soon(() => textOf(name)).toBe(text)
  }
  async function open(name) {
    await page.keyboard.press('Control+k')
    await page.getByLabel('Search operations').fill(name)
    await page.getByRole('link', { name, exact: true }).click()
    await page.locator(`article:has(h2:text-is("${name}")) .request`).waitFor()
  }
  /** Gives the text of the outcome. */
  async function send(args = undefined) {
    if (args !== undefined) await type(args)
    const count = () => page.locator('nav [role=tab]').last().textContent()
    const before = await count()
    await button('Send').click()
    await soon(count).not.toBe(before)
    await region('Outcome').locator('.pill:not(.running)').waitFor()
    return region('Outcome').innerText()
  }
  async function shoot(name) {
    if (!process.env.SCREENSHOTS) return
    await page.waitForTimeout(600)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` })
  }
  const alert = () => page.getByRole('alert').innerText()
  return { page, region, button, editor, tab, textOf, type, open, send, shoot, alert }
}
