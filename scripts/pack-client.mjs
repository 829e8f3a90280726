// Makes the package castile-client from the build in dist/: the Node client, `security` and `xml`, with no compiler,
// server or command line. usage: pack-client.mjs [folder for the archive]
import { execSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { rolldown } from 'rolldown'
import { declarationsOf } from './build/declarations.mjs'
import { COMPILED, isLibraries, joinModules, outside, writeFiles } from './build/join.mjs'
import { licencesOf } from './build/licences.mjs'

const ENTRIES = { '.': 'castile', './security': 'security', './xml': 'xml' }
/** A client uses a small part of each, which goes into the build in place of megabytes beside it. */
const INLINED = ['axios', 'hash-wasm', 'tough-cookie']
const OPTIONAL = ['@opentelemetry/api', '@types/node', 'ioredis', 'kerberos']
const README = `# castile-client

The SOAP client of Castile for Node, with \`castile-client/security\` and \`castile-client/xml\`. The package \`castile\` has the same
functions, with the manual, the server and the command line.

\`\`\`js
import { createClient } from 'castile-client'

const ws = await createClient('http://127.0.0.1:8080/Calculator?wsdl')
console.log(await ws.add(5, 10))
\`\`\`
`

const whole = JSON.parse(readFileSync('package.json', 'utf8'))
const names = Object.values(ENTRIES)
const libraries = new Set(['base/libraries.cjs'])
const packages = new Set()

function place(imported, isPackage, importer) {
  if (isLibraries(imported)) return libraries.add(imported) && outside(`../${imported}`)
  if (!isPackage || INLINED.includes(imported) || !importer.startsWith(COMPILED)) return null
  return packages.add(imported) && outside(imported)
}

const build = (format) =>
  joinModules({
    entries: Object.fromEntries(names.map((name) => [`entries/${name}`, `entries/${name}`])),
    format,
    place,
    input: { platform: 'node' },
    output: { codeSplitting: { groups: [{ name: 'light', test: /[\\/]light-[^\\/]+$/ }] } },
  })

/** The files that load libraries. Each inlined one becomes a file of its own, so that it still loads on first use. */
async function buildLibraries() {
  const input = {}
  const inline = (whole, specifier, name) => {
    if (!INLINED.includes(name)) return packages.add(name) && whole
    input[name] = createRequire(import.meta.url).resolve(specifier)
    return `require('../inlined/${name}.cjs')`
  }
  const loaders = [...libraries].map((fileName) => ({
    fileName,
    code: readFileSync(join('dist', fileName), 'utf8').replace(/require\('(([\w-]+)[^']*)'\)/g, inline),
    moduleIds: [],
  }))
  const bundle = await rolldown({ input, platform: 'node' })
  const names = { entryFileNames: 'inlined/[name].cjs', chunkFileNames: 'inlined/[name].cjs' }
  return [...loaders, ...(await bundle.generate({ format: 'cjs', comments: false, ...names })).output]
}

function manifest() {
  const ranges = { ...whole.dependencies, ...whole.peerDependencies }
  const rangesOf = (list) => Object.fromEntries(list.map((name) => [name, ranges[name]]))
  const { version, keywords, license, type, sideEffects, engines, main, types, exports, typesVersions } = whole
  return {
    name: 'castile-client',
    description: 'The SOAP client of Castile: call any WSDL from Node, with WS-Security',
    ...{ version, keywords, license, type, sideEffects, engines, main, types },
    typesVersions: { '*': { security: typesVersions['*'].security, xml: typesVersions['*'].xml } },
    exports: {
      ...Object.fromEntries(Object.keys(ENTRIES).map((path) => [path, exports[path].node ?? exports[path]])),
      './package.json': './package.json',
    },
    dependencies: rangesOf(
      Object.keys(whole.dependencies).filter((one) => packages.has(one) && !OPTIONAL.includes(one)),
    ),
    peerDependencies: rangesOf(OPTIONAL),
    peerDependenciesMeta: Object.fromEntries(OPTIONAL.map((name) => [name, { optional: true }])),
  }
}

const folder = mkdtempSync(join(tmpdir(), 'castile-client-'))
try {
  const files = [...(await build('esm')), ...(await build('cjs')), ...(await buildLibraries())]
  writeFiles(join(folder, 'dist'), files)
  for (const file of declarationsOf(names)) cpSync(join('dist', file), join(folder, 'dist', file))
  writeFileSync(join(folder, 'dist/LICENCES.txt'), `${licencesOf(files.flatMap(({ moduleIds }) => moduleIds))}\n`)
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest(), undefined, 2)}\n`)
  writeFileSync(join(folder, 'README.md'), README)
  cpSync('LICENSE', join(folder, 'LICENSE'))
  execSync(`npm pack --silent "${folder}"`, { cwd: resolve(process.argv[2] ?? '.'), stdio: 'inherit' })
} finally {
  rmSync(folder, { recursive: true, force: true })
}
