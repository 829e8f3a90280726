import { cpSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { tool } from '../../support/installed.js'
import { CLI, folderWith, freePort, httpServer, output, ROOT, startProgram } from '../../support/resources.js'
import { shop, shopWsdl } from '../../support/shop.js'

const archives = {}
beforeAll(async () => {
  // Packing the checkout itself would build it again, under the other tests' feet.
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const cwd = folderWith({ 'package.json': JSON.stringify(manifest) })
  for (const name of manifest.files) cpSync(join(ROOT, name), join(cwd, name), { recursive: true })
  archives.castile = join(cwd, (await output('npm', ['pack', '--silent'], { cwd })).trim())
  archives['castile-client'] = join(cwd, (await output(process.execPath, ['scripts/pack-client.mjs', cwd])).trim())
})

it.each(['castile', 'castile-client'])('%s passes publint, and its types resolve in every mode', async (name) => {
  await output(tool('.bin/publint'), ['run', '--strict', archives[name]])
  await output(tool('.bin/attw'), [
    archives[name],
    '--no-definitely-typed',
    '--exclude-entrypoints',
    'castile.config.schema.json',
  ])
})

it('castile-client installs in under 10 MB, and calls with generated types', { timeout: 280_000 }, async () => {
  const { app } = await shop()
  // It asks for NTLM, so that the client needs the library for that too.
  const challenge = Buffer.concat([Buffer.from('NTLMSSP\0\x02'), Buffer.alloc(39)]).toString('base64')
  const url = await httpServer((request, response) => {
    if (!request.headers.authorization?.startsWith('NTLM TlRMTVNTUAAB')) app.handler(request, response)
    else response.writeHead(401, { 'www-authenticate': `NTLM ${challenge}` }).end()
  })
  const cwd = folderWith({
    'package.json': '{}',
    'shop.wsdl': shopWsdl(),
    'main.mts': `import { createClient } from 'castile-client'
      import { wsSecurity } from 'castile-client/security'
      import { loadSchema } from 'castile-client/xml'
      import type { Test } from './shop.js'
      const security = wsSecurity({ usernameToken: { username: 'a', password: 'b' }, mustUnderstand: false })
      const ws = await createClient<Test>('${url}/Test?wsdl', { security, cookies: true, auth: { type: 'ntlm', username: 'a' } })
      console.log((await ws.greet('Ada')).toUpperCase(), (await loadSchema('shop.wsdl')).rootOf('<ring xmlns="urn:test"/>'))`,
    'main.cjs': `require('castile-client').createClient('${url}/Test?wsdl', { cookies: true }).then((ws) => ws.greet('Bo')).then(console.log)`,
  })
  await output('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', archives['castile-client']], { cwd })
  const installed = readdirSync(join(cwd, 'node_modules'), { recursive: true }).map((name) =>
    statSync(join(cwd, 'node_modules', name)),
  )
  expect(installed.reduce((sum, { blocks }) => sum + blocks * 512, 0)).toBeLessThan(10_000_000)
  await output(process.execPath, [CLI, 'types', 'shop.wsdl', '-o', 'shop.ts', '--import-from', 'castile-client'], {
    cwd,
  })
  symlinkSync(join(ROOT, 'node_modules/@types'), join(cwd, 'node_modules/@types'))
  await output(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', 'main.mts'], { cwd })
  expect(await output(process.execPath, ['main.mjs'], { cwd })).toBe('HELLO, ADA ring\n')
  expect(await output(process.execPath, ['--no-experimental-require-module', 'main.cjs'], { cwd })).toBe('Hello, Bo\n')
})

// With no engine, each stage is a folder, and its commands run on this machine's Node.
it("the sample Dockerfile's steps give a server without sources", { timeout: 280_000 }, async () => {
  const context = folderWith()
  cpSync(join(ROOT, 'samples/docker'), context, { recursive: true })
  cpSync(archives.castile, join(context, 'castile.tgz'))
  const env = { ...process.env, HOST: '127.0.0.1', PORT: String(await freePort()), npm_config_prefer_offline: 'true' }
  const stages = []
  const last = {}
  for (const [, step, rest] of readFileSync(join(context, 'Dockerfile'), 'utf8').matchAll(/^([A-Z]+) (.*)/gm)) {
    last[step] = rest
    if (step === 'FROM') stages.push(folderWith())
    const cwd = stages.at(-1)
    if (step === 'RUN') await output('sh', ['-c', rest], { cwd, env })
    if (step !== 'COPY') continue
    const from = rest.startsWith('--from=build') ? stages[0] : context
    const [target, ...sources] = rest.replace('--from=build /app/', '').split(' ').reverse()
    await output('sh', ['-c', `cp -a ${sources.join(' ')} ${join(cwd, target)}`], { cwd: from })
  }
  const cwd = stages.at(-1)
  expect(readdirSync(cwd)).toEqual(['castile.config.json', 'dist', 'node_modules', 'package.json'])
  await output('rm', ['-r', 'node_modules/typescript'], { cwd })
  const [command, ...args] = JSON.parse(last.CMD)
  const { url } = await startProgram(command, args, { cwd, env })
  expect(await (await createClient(`${url}/Greeter?wsdl`)).greet('Ada')).toBe('Hello, Ada')
  await output('sh', ['-c', last.HEALTHCHECK.replace('CMD ', '')], { cwd, env })
})
