import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, it } from 'vitest'
import { CLI, folderWith, output, ROOT, startProgram } from '../support/resources.js'

const SOURCES = {
  'server.ts': `import { publish } from 'castile/server'
    import { Calculator } from ${JSON.stringify(join(ROOT, 'services/Calculator.ts'))}
    import { contract } from './calculator.js'
    import { Orders } from ${JSON.stringify(join(ROOT, 'services/Orders.ts'))}
    import { contract as orders } from './orders.js'
    publish([{ wsdl: contract, service: new Calculator() }, { wsdl: orders, service: new Orders() }]).then((app) => app.listen({ port: 0 })).then(({ url }) => console.log(url))`,
  'keys.ts': `import { readPfx } from 'castile/security'
    try { readPfx(Buffer.from('no archive'), '') } catch (error) { console.log(error.message) }`,
  'latin.ts': `import { createClient } from 'castile'
    import { contract } from './calculator.js'
    createClient(contract, { endpoint: 'http://127.0.0.1/', wire: { encoding: 'iso-8859-1' } })
      .then((ws) => ws.$request('getUser', { userId: 'é' }))
      .then(({ body }) => console.log('require' in globalThis, body.includes(0xe9)))`,
  'client.ts': `import { createClient } from 'castile'
    import { type Calculator, contract } from './calculator.js'
    createClient<Calculator>(contract, { endpoint: process.argv[2] }).then((ws) => ws.add(5, 10)).then(console.log)`,
}

it.each([
  ['cjs', '.cjs'],
  ['esm', '.mjs'],
])('a server and a client bundle into one %s file each, with routes and no compiler', async (format, extension) => {
  const [source, away] = [folderWith(SOURCES), folderWith()]
  await output(process.execPath, [CLI, 'wsdl', 'services', '-o', source])
  await output(process.execPath, [CLI, 'types', 'Orders.wsdl', '-o', 'orders.ts', '--embed'], { cwd: source })
  await output(process.execPath, [CLI, 'types', 'Calculator.wsdl', '-o', 'calculator.ts', '--embed'], { cwd: source })
  const { metafile, warnings } = await build({
    entryPoints: Object.keys(SOURCES).map((name) => join(source, name)),
    outdir: away,
    outExtension: { '.js': extension },
    alias: {
      'castile/security': join(ROOT, 'dist/entries/security.js'),
      'castile/server': join(ROOT, 'dist/entries/server.js'),
      castile: join(ROOT, 'dist/entries/castile.js'),
    },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format,
    metafile: true,
  })
  expect(warnings).toEqual([])
  expect(
    Object.keys(metafile.inputs).filter((file) => /node_modules\/(typescript|tsx|xmlbuilder2)\//.test(file)),
  ).toEqual([])
  expect(await output(process.execPath, [`keys${extension}`], { cwd: away })).toContain('PKCS')
  expect(await output(process.execPath, [`latin${extension}`], { cwd: away })).toBe('false true\n')
  const { url } = await startProgram(process.execPath, [`server${extension}`], { cwd: away })
  expect(await (await fetch(`${url}/orders?status=placed`)).json()).toEqual([])
  expect((await (await fetch(`${url}/openapi.json`)).json()).paths).toHaveProperty(['/orders/{id}'])
  expect(await output(process.execPath, [`client${extension}`, `${url}/Calculator`], { cwd: away })).toBe('15\n')
})

const bundled = async (contents, platform = 'node') => {
  const stdin = { contents, resolveDir: ROOT }
  const { outputFiles, metafile } = await build({
    stdin,
    platform,
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
  })
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, one]) => one.bytesInOutput > 0)
  const packages = inputs.flatMap(([file]) => /node_modules\/([\w.-]+)\//.exec(file)?.[1] ?? [])
  return { code: outputFiles[0].text, packages }
}
const using = (name, entry) => `import { ${name} } from '${entry}'; console.log(${name})`

it('bundles only what a program can use', async () => {
  expect((await bundled(using('remote', 'castile'))).code.length).toBeLessThan(500)
  expect((await bundled(using('SoapFault', 'castile'))).code.length).toBeLessThan(2000)
  expect((await bundled(using('createClient', 'castile/client'), 'browser')).code.length).toBeLessThan(300_000)
  expect((await bundled(using('loadSchema', 'castile/xml'), 'browser')).code.length).toBeLessThan(300_000)
  const { packages } = await bundled(using('createClient', 'castile'))
  expect(packages).toContain('axios')
  for (const name of ['ioredis', 'node-forge', 'koa', 'pino', 'fast-xml-parser']) expect(packages).not.toContain(name)
  expect((await bundled(using('wsSecurity', 'castile/security'))).packages).toEqual(
    expect.arrayContaining(['ioredis', 'node-forge']),
  )
  expect((await bundled(using('publish', 'castile/server'))).packages).toContain('ioredis')
})

it("finds the library for a config file's certificate among the installed packages, or names it", async () => {
  const cwd = folderWith({
    'a.pfx': 'no archive',
    'castile.config.json': JSON.stringify({
      clients: { bank: { wsdl: 'a.wsdl', security: { sign: { pfx: 'a.pfx' } } } },
    }),
    'main.cjs': (
      await bundled(
        "import { createClient } from 'castile'; createClient('bank').catch((error) => console.log(error.message))",
      )
    ).code,
  })
  expect(await output(process.execPath, ['main.cjs'], { cwd })).toContain('npm install node-forge')
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction')
  expect(await output(process.execPath, ['main.cjs'], { cwd })).toContain('PKCS')
})

it("keeps an error's name when it is minified", async () => {
  const names = ['SoapFault', 'TransportError', 'ValidationError', 'ContractError']
  const { code } = await bundled(`import { ${names} } from 'castile'
    for (const Kind of [${names}]) console.log(new Kind('x').name)`)
  expect((await output(process.execPath, [], { input: code })).trim().split('\n')).toEqual(names)
})

it.each([[[]], [['--no-experimental-require-module']]])(
  'loads every entry by require, with the flags %j',
  async (flags) => {
    const program = `const entries = ['', '/client', '/server', '/security', '/xml', '/build', '/testing'].map((one) => 'castile' + one)
    Promise.all(entries.map((entry) => import(entry))).then((imported) => console.log(JSON.stringify({
      names: [imported, entries.map(require)].map((all) => all.map((one) => Object.keys(one).filter((key) => key !== '__esModule').sort())),
      isOneCopy: imported[0].SoapFault === require('castile').SoapFault,
      sharesErrors: require('castile/client').SoapFault === require('castile').SoapFault,
    })))`
    const { names, ...facts } = JSON.parse(await output(process.execPath, [...flags, '-e', program]))
    expect(names[1]).toEqual(names[0])
    expect(facts).toEqual({ isOneCopy: flags.length === 0, sharesErrors: true })
  },
)

// Joining modules renames what collides.
it('leaves every exported class and function its name', async () => {
  const program = `for (const entry of ['', '/server', '/security', '/build', '/testing'])
    for (const [key, { name }] of Object.entries(await import('castile' + entry))) console.log(key, name ?? key)`
  const pairs = (await output(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT }))
    .trim()
    .split('\n')
  expect(pairs).toContain('SoapFault SoapFault')
  expect(pairs.filter((pair) => !/^(\w+) \1$/.test(pair))).toEqual([])
})
