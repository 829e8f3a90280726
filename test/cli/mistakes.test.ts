import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { castile, folderWith, httpServer, output, ROOT } from '../support/resources.js'

const shop = (top = '', body = '') => `${top}\nexport class Shop {\n${body}\n/** @remote */\nopen(): void {} }`
const commonJs = (files) => folderWith({ 'package.json': '{ "type": "commonjs" }', ...files })
const serve = (files, port = '0') => castile(['serve', 'Shop.ts', '--port', port], { cwd: commonJs(files) })

it('a mistake in the settings is one line, without a stack', { timeout: 60_000 }, async () => {
  const { port } = new URL(await httpServer(() => {}))
  expect(await serve({ 'Shop.ts': shop() }, port)).toMatchObject({
    status: 1,
    stderr: `Error: Cannot listen on port ${port} of 127.0.0.1: the port is in use (EADDRINUSE)\n`,
  })
  const { stderr } = await serve({ 'Shop.ts': shop(), 'castile.config.json': '{ "publicUrl": "shop" }' })
  expect(stderr).toMatch(/^.*publicUrl.*\n$/)
})

it.each([
  [{ 'Shop.ts': shop('', "constructor() { throw new Error('no database') }") }, /no database\n.*Shop\.ts:3:\d+\)\n$/],
  [{ 'Shop.ts': shop("import './db.js'"), 'db.ts': "\nthrow new Error('no database')" }, /no database\n.*db\.ts:2:/],
  [{ 'Shop.ts': shop('await 1') }, /Shop\.ts:1:.*"type": "module"/],
])('mistake %# in a service shows its place, and no other', { timeout: 60_000 }, async (files, words) => {
  const { stderr } = await serve(files)
  expect(stderr).toMatch(words)
  expect(stderr).not.toMatch(/dist|node_modules|node:/)
})

it("a CommonJS service throws the program's own classes of error", { timeout: 60_000 }, async () => {
  const cwd = commonJs({
    'Shop.ts': `import { remote, TransportError } from 'castile'
      export class Shop { @remote open(): void { throw new TransportError('down') } }`,
    'main.mjs': `import { TransportError } from 'castile'
      import { publish } from 'castile/server'
      const mapError = (error) => console.log(error instanceof TransportError)
      await (await publish('Shop.ts', { mapError })).invoke('Shop', 'open', {}).catch(() => {})`,
  })
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(ROOT, join(cwd, 'node_modules/castile'), 'junction')
  expect(await output(process.execPath, ['main.mjs'], { cwd })).toBe('true\n')
})
