// Real calls from other hosts. RUNTIMES names a folder with the conda environments node22, node24 and others (bun and
// deno), as .ci/run makes it.
import { spawn } from 'node:child_process'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'esbuild'
import { chromium } from 'playwright-core'
import { describe, expect, it, vi } from 'vitest'
import { SoapFault } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { part, wsdl } from '../../support/contracts.js'
import { projectWith, tool } from '../../support/installed.js'
import { atEnd, folderWith, freePort, httpServer, output, ROOT, run } from '../../support/resources.js'

const RUNTIMES = process.env.RUNTIMES ?? join(tmpdir(), 'castile-runtimes')

const boxed = part('p', 'element="t:box"')
const CONTRACT = wsdl({
  schema: `<element name="box"><complexType><sequence><element name="id" type="long"/><element name="data" type="base64Binary"/>
    <element name="row" type="string" maxOccurs="unbounded"/></sequence></complexType></element><element name="Trouble" type="int"/>`,
  operations: { echo: { input: boxed, output: boxed, fault: part('p', 'element="t:Trouble"') } },
})
function echo(box) {
  if (box.id === 0n) throw new SoapFault('No', { type: 'Trouble', detail: 7 })
  return box
}
const app = await publish({ wsdl: CONTRACT, handlers: { echo } }, { compression: true })
const origin = await httpServer((request, response) => {
  if (!request.url.startsWith('/closed')) response.setHeader('access-control-allow-origin', '*')
  if (request.method === 'OPTIONS')
    response.writeHead(204, { 'access-control-allow-headers': 'content-type, soapaction' }).end()
  else if (request.url === '/moved') response.writeHead(307, { location: '/Test?wsdl' }).end()
  else app.handler(request, response)
})
const nobody = `http://127.0.0.1:${await freePort()}`

/** An expression that makes calls with a given `createClient`, and tells how they went. */
const CALLS = `(async (createClient) => {
  const ws = await createClient('${origin}/moved')
  const box = { id: 9007199254740993n, data: Uint8Array.of(0, 255), row: ['é😀'.repeat(2000), 'b'] }
  const { id, data, row } = await ws.$with({ mtom: true }).echo(box)
  const rows = []
  for await (const one of ws.$stream('echo', box, { path: 'row' })) rows.push(one.length)
  const fault = await ws.echo({ ...box, id: 0n }).catch((error) => ws.$isFault(error, 'Trouble') && error.detail)
  const failure = await ws.$with({ endpoint: '${nobody}' }).echo(box).catch((error) => error)
  return { id: String(id), data: [...data], isSame: row[0] === box.row[0], rows, fault, failure: failure.name + ' ' + failure.code }
})`
const TOLD = {
  id: '9007199254740993',
  data: [0, 255],
  isSame: true,
  rows: [6000, 1],
  fault: 7,
  failure: 'TransportError refused',
}
/** Not every host tells why a connection has failed. */
const TOLD_VAGUELY = { ...TOLD, failure: expect.stringContaining('TransportError') }
const SERVES = `(async (publish, createClient) => {
  const app = await publish({ wsdl: ${JSON.stringify(CONTRACT)}, handlers: { echo: (box) => box } })
  const { url, close } = await app.listen({ port: 0 })
  const { id } = await (await createClient(url + '/Test?wsdl')).echo({ id: 5, data: '', row: ['a'] })
  await close()
  return String(id)
})`

const cwd = projectWith({
  'main.mjs': `import * as whole from 'castile'
    import * as portable from 'castile/client'
    import { publish } from 'castile/server'
    import { createRequire } from 'node:module'
    const isOneCopy = [whole, portable].every(({ SoapFault }) => SoapFault === createRequire(import.meta.url)('castile').SoapFault)
    const calls = ${CALLS}
    console.log(JSON.stringify([await calls(portable.createClient), await calls(whole.createClient), await ${SERVES}(publish, whole.createClient), isOneCopy]))`,
  'Greeter.ts': "export class Greeter { /** @remote */ greet(name: string): string { return 'Hello, ' + name } }",
  'typescript.js': `const ts = require(${JSON.stringify(join(ROOT, 'node_modules/typescript'))})
    exports.process = (text) => ({ code: ts.transpile(text, { module: 'commonjs', target: 'es2022' }) })`,
  'source.js': `test('publishes a source', async () => {
      const app = await require('castile/server').publish('Greeter.ts')
      expect(await app.invoke('Greeter', 'greet', { name: 'Ada' })).toBe('Hello, Ada')
    }, 100_000)`,
  'handlers.js': 'exports.echo = (box) => box',
  'calls.test.js': `const { createClient, remote, SoapFault } = require('castile')
    const { publish } = require('castile/server')
    test('loads', () => { for (const entry of ['security', 'xml', 'build', 'testing']) require('castile/' + entry) })
    test.each(['castile', 'castile/client'])('calls with %s', async (entry) => {
      expect(await ${CALLS}(require(entry).createClient)).toEqual(${JSON.stringify(TOLD)})
      expect(require(entry).SoapFault).toBe(SoapFault)
    })
    test('serves', async () => expect(await ${SERVES}(publish, createClient)).toBe('5'))
    test('publishes a module', async () => {
      const app = await publish({ wsdl: ${JSON.stringify(CONTRACT)}, module: 'handlers.js' })
      expect((await app.invoke('Test', 'echo', { id: 1, data: '', row: ['a'] })).id).toBe(1n)
    })
    test('loads what it loads late', async () => {
      const options = { cookies: true, auth: { type: 'ntlm', username: 'a' }, wire: { encoding: 'cp850' } }
      const ws = await createClient('${origin}/Test?wsdl', options)
      expect((await ws.echo({ id: 1, data: '', row: ['é'] })).row).toEqual(['é'])
      await expect(createClient('https://127.0.0.1:1/', { proxy: '${nobody}' })).rejects.toMatchObject({ code: 'refused' })
    })`,
})

it.each([
  ['Node 22', 'node22/bin/node', []],
  ['Node 24', 'node24/bin/node', []],
  ['Bun', 'others/bin/bun', ['--no-install']],
  ['Deno', 'others/bin/deno', ['run', '--allow-all', '--no-lock', '--node-modules-dir=manual']],
])('%s calls with both clients, and serves', async (name, program, flags) => {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
  // Deno's `require` takes the CommonJS build.
  expect(JSON.parse(await output(join(RUNTIMES, program), [...flags, 'main.mjs'], { cwd, env }))).toEqual([
    TOLD,
    TOLD,
    '5',
    name !== 'Deno',
  ])
})

it.each(['jest29', 'jest30'])('%s runs it with no configuration', async (jest) => {
  const { stderr } = await run(process.execPath, [tool(`${jest}/bin/jest.js`)], { cwd })
  expect(stderr).toMatch(/^Tests: +6 passed, 6 total$/m)
})

it("Jest publishes a TypeScript source through the project's own transform", async () => {
  const config = JSON.stringify({ rootDir: cwd, testRegex: 'source.js', transform: { '\\.ts$': './typescript.js' } })
  const { stderr } = await run(process.execPath, [tool('jest30/bin/jest.js'), '--config', config], { cwd })
  expect(stderr).toMatch(/^Tests: +1 passed, 1 total$/m)
})

async function bundle(contents, options = {}) {
  const stdin = { contents, resolveDir: cwd }
  return (await build({ stdin, bundle: true, minify: true, write: false, format: 'esm', ...options })).outputFiles[0]
    .text
}

describe('workerd', () => {
  async function answerOf(code, flags) {
    const port = await freePort()
    const config = `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [
          (name = "main", worker = (modules = [(name = "main", esModule = embed "worker.js")], compatibilityDate = "2026-01-01", compatibilityFlags = ${JSON.stringify(flags)})),
          (name = "internet", network = (allow = ["127.0.0.1/32"])),
        ],
        sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
      );`
    const folder = folderWith({ 'worker.js': code, 'config.capnp': config })
    const { default: workerd } = createRequire(tool('/'))('workerd')
    const child = spawn(workerd, ['serve', 'config.capnp'], { cwd: folder, stdio: 'inherit' })
    atEnd(() => child.kill('SIGKILL'))
    return (await vi.waitFor(() => fetch(`http://127.0.0.1:${port}`), 30_000)).json()
  }

  it('calls with castile/client, with no flag', async () => {
    const worker = `import { createClient } from 'castile/client'
      export default { fetch: async () => Response.json(await ${CALLS}(createClient)) }`
    expect(await answerOf(await bundle(worker, { conditions: ['workerd'] }), [])).toEqual(TOLD_VAGUELY)
  })

  it('calls with castile and WS-Security, under nodejs_compat', async () => {
    const worker = `import { createClient } from 'castile'
      import { wsSecurity } from 'castile/security'
      const security = wsSecurity({ usernameToken: { username: 'ada', password: 'secret' }, mustUnderstand: false })
      const refusal = () => createClient('${origin}/Test?wsdl', { tls: {} }).catch((error) => error.message)
      export default { fetch: async () => Response.json([await ${CALLS}((url) => createClient(url, { security })), await refusal()]) }`
    const code = await bundle(worker, { platform: 'node', conditions: ['workerd'] })
    expect(await answerOf(code, ['nodejs_compat'])).toEqual([TOLD_VAGUELY, expect.stringContaining('tls needs Node')])
  })
})

it('Chromium calls a service of another origin, and says what stops it', async () => {
  const script = await bundle("import { createClient } from 'castile/client'; globalThis.createClient = createClient", {
    format: 'iife',
  })
  const site = await httpServer((request, response) =>
    request.url === '/main.js'
      ? response.end(script)
      : response
          .writeHead(200, { 'content-type': 'text/html', 'content-security-policy': "script-src 'self'" })
          .end('<script src="/main.js"></script>'),
  )
  const browser = await chromium.launch({
    executablePath: '/usr/bin/chromium',
    args: ['--no-proxy-server', '--disable-background-networking'],
  })
  atEnd(() => browser.close())
  const page = await browser.newPage()
  await page.goto(site)
  expect(await page.evaluate(`${CALLS}(createClient)`)).toEqual(TOLD_VAGUELY)
  const failureAt = (path) =>
    page.evaluate(`createClient('${origin}/Test?wsdl', { endpoint: '${origin}${path}' })
      .then((ws) => ws.echo({ id: 1, data: '', row: ['a'] })).catch((error) => error.message)`)
  expect(await failureAt('/closed')).toContain('must allow this origin by CORS')
  expect(await failureAt('/moved')).toContain('redirects, and a browser hides where to')
})
