// Bundles the workbench's page, src/workbench/browser/, into one module that exports its script and its style as
// strings. A module, unlike a file that is read, is carried along by a bundler that packs a user's server.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { rolldown } from 'rolldown'
import { licencesOf } from './build/licences.mjs'

const SOURCE = 'src/workbench/browser'
const TARGET = 'dist/workbench'

/** Writes `dist/workbench/bundle.cjs`. */
export async function buildPage() {
  const bundle = await rolldown({
    input: join(SOURCE, 'main.tsx'),
    platform: 'browser',
    tsconfig: join(SOURCE, 'tsconfig.json'),
    // The page takes a few functions from base/, and none of the rest.
    treeshake: { moduleSideEffects: (file) => file.includes('node_modules') },
  })
  const [{ code, moduleIds }] = (await bundle.generate({ minify: true, comments: false })).output
  // The script stands inside the page, where these two would change what ends it.
  if (/<\/script|<script/i.test(code)) throw new Error("The page's script must not hold a script tag")
  const script = `/*\n${licencesOf(moduleIds).replaceAll('*/', '* /')}\n*/\n${code}`
  const sheets = readdirSync(join(SOURCE, 'styles')).sort()
  const style = sheets.map((name) => readFileSync(join(SOURCE, 'styles', name), 'utf8')).join('')
  mkdirSync(TARGET, { recursive: true })
  writeFileSync(
    join(TARGET, 'bundle.cjs'),
    `exports.script = ${JSON.stringify(script)}\nexports.style = ${JSON.stringify(style)}\n`,
  )
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) await buildPage()
