import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, expect, it } from 'vitest'
import { folderWith, output, ROOT, startProgram } from '../support/resources.js'

const NOT_IN_A_CLONE = /(^|[\\/])(node_modules|dist|\.git|test)$/
const CALLS = `async function main({ createClient }, { publish }) {
  const { url, close } = await (await publish('Greeter.ts')).listen({ port: 0 })
  console.log(await (await createClient(url + '/Greeter?wsdl')).greet('Ada'))
  await close()
}`
const PROJECT = {
  'package.json': '{}',
  'Greeter.ts': `import { remote } from 'castile'
    export class Greeter { @remote greet(name: string): string { return 'Hello, ' + name } }`,
  'by-import.mjs': `${CALLS}\nawait main(await import('castile'), await import('castile/server'))`,
  'by-require.cjs': `${CALLS}\nmain(require('castile'), require('castile/server'))`,
  'loaded.cjs': `require('castile'); console.log(Object.keys(require.cache).filter((file) => /koa|typescript|axios/.test(file)).length)`,
}
const QUIET = ['--no-audit', '--no-fund', '--prefer-offline']
// Packing builds, so it happens in a copy: other tests are running from this checkout's dist.
let clone

beforeAll(async () => {
  clone = folderWith()
  cpSync(ROOT, clone, { recursive: true, filter: (path) => path === ROOT || !NOT_IN_A_CLONE.test(path) })
})

async function expectWorkingInstall(specifier) {
  const cwd = folderWith(PROJECT)
  await output('npm', ['install', ...QUIET, specifier], { cwd })
  expect(await output(process.execPath, ['by-import.mjs'], { cwd })).toBe('Hello, Ada\n')
  expect(await output(process.execPath, ['by-require.cjs'], { cwd })).toBe('Hello, Ada\n')
  expect(await output(process.execPath, ['loaded.cjs'], { cwd })).toBe('0\n')
  const bin = join(cwd, 'node_modules/.bin/castile')
  const { url } = await startProgram(bin, ['serve', 'Greeter.ts', '--port', '0'], { cwd })
  expect(await output(bin, ['call', `${url}/Greeter?wsdl`, 'greet', '["Bo"]'], { cwd })).toBe('"Hello, Bo"\n')
  const sample = join(cwd, 'node_modules/castile/samples/lambda.ts')
  expect(await output(join(cwd, 'node_modules/.bin/tsx'), [sample], { cwd })).toContain('addResponse')
}

const hasGit = process.env.CI || process.env.PATH.split(':').some((folder) => existsSync(join(folder, 'git')))

it.runIf(hasGit)('installs from a git URL', { timeout: 300_000 }, async () => {
  const git = (...args) =>
    output('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], { cwd: clone })
  await git('init')
  await git('add', '.')
  await git('commit', '-m', 'Copy')
  await expectWorkingInstall(`git+${pathToFileURL(clone)}`)
})

it('starts on a bare clone, with arguments passed through', { timeout: 300_000 }, async () => {
  const { url } = await startProgram('npm', ['start', '--', '--port', '0'], { cwd: clone })
  expect((await fetch(`${url}/Calculator?wsdl`)).status).toBe(200)
})

it('installs from npm pack', { timeout: 300_000 }, async () => {
  await output(process.execPath, ['scripts/ready.mjs'], { cwd: clone })
  const tarball = (await output('npm', ['pack', '--silent'], { cwd: clone })).trim()
  await expectWorkingInstall(join(clone, tarball))
})
