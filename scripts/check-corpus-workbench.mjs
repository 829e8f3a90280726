// Opens the largest contracts of a manifest, [{ name, entry, bytes }], in `castile ui`, each against its own
// mock. Chromium then unfolds types and sends both examples, as JSON and as XML, for operations from all over the list.
// With SCREENSHOTS set to a folder, a picture of each contract is saved there.
import { spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { chromium } from 'playwright-core'

const CONTRACTS = 6
const OPERATIONS_EACH = 3

const [manifest] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-workbench.mjs <manifest.json>')
const all = JSON.parse(readFileSync(manifest, 'utf8'))
const contracts = all.sort((one, other) => other.bytes - one.bytes).slice(0, CONTRACTS)
const children = []

/** Starts a command of Castile's, and gives the address that it prints. */
function start(pattern, ...args) {
  const child = spawn(process.execPath, ['dist/cli/main.js', ...args, '-p', '0'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  children.push(child)
  return new Promise((done, fail) => {
    child.stdout.on('data', (text) => pattern.test(text) && done(pattern.exec(text)[0]))
    child.on('exit', () => fail(new Error(`castile ${args[0]} has ended`)))
  })
}

async function tryOperation(page, link) {
  const button = (name) => page.getByRole('button', { name, exact: true })
  const name = await link.textContent()
  await link.click()
  await page.locator(`article:has(h2:text-is("${name}")) .request`).waitFor()
  for (const fold of (await page.locator('.types details:not([open]) > summary').elementHandles()).slice(0, 4))
    await fold.click()
  await page.locator('.types').getByText('Loading…').first().waitFor({ state: 'detached' })
  for (const choice of ['Least example', 'Full example', 'XML']) {
    await button(choice).click()
    if (choice === 'XML') await page.getByLabel('Envelope, as XML').waitFor()
    const [response] = await Promise.all([page.waitForResponse(/explorer=call/), button('Send').click()])
    const { kind, message, problem } = await response.json()
    if (kind !== 'result') throw new Error(`${name}, ${choice}: ${message ?? problem.message}`)
    await page.locator('.outcome .pill.result').waitFor()
  }
}

const browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--no-proxy-server'] })
let passed = 0
for (const { name, entry } of contracts) {
  const wsdl = resolve(dirname(manifest), entry)
  const page = await browser.newPage({ viewport: { width: 1360, height: 820 } })
  const errors = []
  page.on('pageerror', (error) => errors.push(error))
  try {
    const endpoint = await start(/http\S+(?=\?wsdl)/, 'mock', wsdl)
    await page.goto(await start(/http\S+/, 'ui', wsdl, '--endpoint', endpoint))
    const links = page.locator('nav .list a')
    await links.first().waitFor()
    const count = await links.count()
    for (let index = 0; index < Math.min(OPERATIONS_EACH, count); index++)
      await tryOperation(page, links.nth(Math.floor((index * count) / Math.min(OPERATIONS_EACH, count))))
    if (errors.length > 0) throw errors[0]
    passed++
  } catch (error) {
    console.error(`${name}: ${error}`)
  }
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` })
  await page.close()
  for (const child of children.splice(0)) child.kill()
}
await browser.close()
console.log(`${passed} of ${contracts.length} large contracts work in the workbench.`)
if (passed === 0 || passed < contracts.length) process.exitCode = 1
