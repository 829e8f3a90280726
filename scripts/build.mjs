// Compiles src/ into dist/: for Node, and for hosts without it, each as ES modules and as CommonJS.
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { compile } from './build/compile.mjs'
import { writeDeclarations } from './build/declarations.mjs'
import { isLibraries, writeFiles } from './build/join.mjs'
import { buildForNode } from './build/node.mjs'
import { buildPortable } from './build/portable.mjs'
import { buildPage } from './build-page.mjs'

const entries = readdirSync('src/entries').map((name) => name.replace(/\.ts$/, ''))
const byOwnName = (paths) => Object.fromEntries(paths.map((path) => [path, path]))
/** The files that are found by name. `castile/client` is the portable build on Node too. */
const LIBRARY = byOwnName([
  ...entries.filter((name) => name !== 'client').map((name) => `entries/${name}`),
  'build/index',
])
const COMMAND_LINE = {
  // Without the second, the public entry would export more, for the command line's sake.
  ...byOwnName(['cli/main', 'testing/index']),
  'cli/worker': 'cli/workers/worker',
}

rmSync('dist', { recursive: true, force: true })
const program = compile()
const files = [
  ...(await buildForNode({ ...LIBRARY, ...COMMAND_LINE }, 'esm')),
  ...(await buildForNode(LIBRARY, 'cjs')),
  ...(await buildPortable(program)),
]
for (const name of readdirSync('dist', { recursive: true })) if (name.endsWith('.js')) rmSync(join('dist', name))
writeDeclarations(entries)
writeFiles('dist', files)
for (const name of readdirSync('src', { recursive: true }))
  if (isLibraries(name.replaceAll(sep, '/'))) cpSync(join('src', name), join('dist', name))
await buildPage()
chmodSync('dist/cli/main.js', 0o755)
writeFileSync('dist/.built', '')
