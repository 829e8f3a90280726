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
  'client.ts': `import { createClient } from 'castile'
    import { type Calculator, contract } from './calculator.js'
    createClient<Calculator>(contract, { endpoint: process.argv[2] }).then((ws) => ws.add(5, 10)).then(console.log)`,
}
const REQUIRE =
  "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url)"

it.each([
  ['cjs', '.cjs', ''],
  ['esm', '.mjs', REQUIRE],
])(
  'a server and a client bundle into one %s file each, with routes and no compiler',
  async (format, extension, banner) => {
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
      banner: { js: banner },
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
    const { url } = await startProgram(process.execPath, [`server${extension}`], { cwd: away })
    expect(await (await fetch(`${url}/orders?status=placed`)).json()).toEqual([])
    expect((await (await fetch(`${url}/openapi.json`)).json()).paths).toHaveProperty(['/orders/{id}'])
    expect(await output(process.execPath, [`client${extension}`, `${url}/Calculator`], { cwd: away })).toBe('15\n')
  },
)

// An error's `name` is that of its class, and joining modules renames what collides.
it('leaves every exported class and function its name', async () => {
  const program = `for (const entry of ['', '/server', '/security', '/build', '/testing'])
    for (const [key, { name }] of Object.entries(await import('castile' + entry))) console.log(key, name ?? key)`
  const pairs = (await output(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT }))
    .trim()
    .split('\n')
  expect(pairs).toContain('SoapFault SoapFault')
  expect(pairs.filter((pair) => !/^(\w+) \1$/.test(pair))).toEqual([])
})
