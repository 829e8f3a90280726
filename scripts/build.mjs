// Compiles src/ into dist/. The declarations stay file by file. The code is joined into a few files, since Node takes
// longer to load hundreds of modules than Castile takes to read a large contract.
import { spawnSync } from 'node:child_process'
import { chmodSync, copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { isAbsolute, join } from 'node:path'
import { rolldown } from 'rolldown'
import { buildPage } from './build-page.mjs'

const LIBRARIES = 'base/libraries.cjs'
const publicEntries = readdirSync('src/entries').map((name) => `entries/${name.replace(/\.ts$/, '')}`)
/** The files that are found by name. `ownCodeFolder` needs every file to lie one folder deep. */
const ENTRIES = {
  ...Object.fromEntries(publicEntries.map((name) => [name, `dist/${name}.js`])),
  'cli/main': 'dist/cli/main.js',
  'cli/worker': 'dist/cli/workers/worker.js',
  'build/index': 'dist/build/index.js',
  // Otherwise the public entry would export more, for the command line's sake.
  'testing/index': 'dist/testing/index.js',
}

function compile() {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const { status } = spawnSync(process.execPath, [compiler], { stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}

function keepOutside(specifier) {
  if (specifier.endsWith(LIBRARIES)) return { id: `../${LIBRARIES}`, external: 'absolute' }
  return /^(\.|dist\/)/.test(specifier) || isAbsolute(specifier) ? null : { id: specifier, external: true }
}

async function generate(input, groups = []) {
  const bundle = await rolldown({
    input,
    platform: 'node',
    preserveEntrySignatures: 'strict',
    plugins: [{ name: 'keep-outside', resolveId: keepOutside }],
    makeAbsoluteExternalsRelative: false,
    // No module acts when it is loaded, so an entry gets only those that it uses.
    treeshake: { moduleSideEffects: false },
  })
  const { output } = await bundle.generate({
    chunkFileNames: 'parts/[name]-[hash].js',
    codeSplitting: { groups },
    minifyInternalExports: false,
    comments: false,
  })
  return output
}

/** One file holds just what the main entry loads at start. Servers need most of that too. */
async function joinModules() {
  const alone = await generate(ENTRIES['entries/castile'])
  const atStart = new Set(alone.filter(({ isEntry }) => isEntry))
  for (const { imports } of atStart) for (const part of alone) if (imports.includes(part.fileName)) atStart.add(part)
  const core = new Set([...atStart].flatMap(({ moduleIds }) => moduleIds).filter((file) => !file.includes('entries')))
  return generate(ENTRIES, [{ name: 'core', test: (file) => core.has(file) }])
}

rmSync('dist', { recursive: true, force: true })
compile()
const files = await joinModules()
for (const name of readdirSync('dist', { recursive: true })) if (name.endsWith('.js')) rmSync(join('dist', name))
mkdirSync('dist/parts')
for (const { fileName, code } of files) writeFileSync(join('dist', fileName), code)
copyFileSync(join('src', LIBRARIES), join('dist', LIBRARIES))
await buildPage()
chmodSync('dist/cli/main.js', 0o755)
writeFileSync('dist/.built', '')
