import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, it } from 'vitest'
import { bankWsdl } from '../support/bank.js'
import { folderWith, output, ROOT } from '../support/resources.js'

const SERVER = `import { publish } from ${JSON.stringify(join(ROOT, 'dist/entries/server.js'))}
  const handlers = Object.fromEntries(['pay', 'echo', 'login', 'store', 'list'].map((name) => [name, () => {}]))
  publish({ wsdl: ${JSON.stringify(bankWsdl())}, handlers }, { explorer: true, logLevel: 'silent' })
    .then((app) => app.handle({ method: 'GET', url: '/Test', headers: { accept: 'text/html' } }))
    .then(({ status, body }) => console.log(status, body))`

async function pageOfBundle(external) {
  const cwd = folderWith()
  const stdin = { contents: SERVER, resolveDir: ROOT }
  await build({ stdin, outfile: join(cwd, 'server.cjs'), bundle: true, platform: 'node', external })
  return output(process.execPath, ['server.cjs'], { cwd })
}

it("travels in a user's bundled server, with the licences of its libraries", async () => {
  expect(await pageOfBundle([])).toMatch(/^200 <!doctype html>.*preact\n\nThe MIT License.*Search operations/s)
})

it('says what to do where a bundler has left it out', async () => {
  expect(await pageOfBundle(['#workbench-bundle'])).toMatch(/^500 The page's script is missing.*bundler/)
})
