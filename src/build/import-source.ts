// Runs a user's TypeScript or JavaScript module, in the program's own module cache.
import { createRequire, Module } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { register as registerRequireHook } from 'tsx/cjs/api'
import { register as registerImportHook } from 'tsx/esm/api'
import { findTsconfig } from './source/files.js'

type Exports = Record<string, unknown>

// Test runners and bundlers rewrite an `import()` that they can see, and it would then miss the hooks.
const NATIVE_IMPORT = 'data:text/javascript,export default (url) => import(url)'

let hooks: { tsconfig: string | undefined; remove(): Promise<void> } | undefined
let lastLoad: Promise<unknown> = Promise.resolve()

/** Gives the module's exports. Modules load one at a time, because the hooks hold one tsconfig. */
export function importSource(file: string): Promise<Exports> {
  const load = lastLoad.then(() => importWithHooks(file))
  lastLoad = load.catch(() => undefined)
  return load
}

async function importWithHooks(file: string): Promise<Exports> {
  const { default: nativeImport } = (await import(NATIVE_IMPORT)) as { default(url: string): Promise<Exports> }
  await installHooks(findTsconfig(file))
  await shareCastile(createRequire(file), nativeImport)
  // Imported on Node 20, a .cts file gets a `require` that misses the hooks.
  if (file.endsWith('.cts')) return createRequire(file)(file) as Exports
  return nativeImport(pathToFileURL(file).href)
}

/** The require hook would compile a second Castile for a CommonJS service, whose errors fail the program's `instanceof`. */
async function shareCastile(require: NodeJS.Require, load: (url: string) => Promise<Exports>): Promise<void> {
  // A program that itself runs under such a hook has that copy already.
  if (require.cache[fileURLToPath(import.meta.url)]) return
  let entry: string
  try {
    entry = require.resolve('castile')
  } catch {
    // A service with JSDoc markers needs no import.
    return
  }
  const exports = await load(pathToFileURL(entry).href)
  require.cache[entry] ??= Object.assign(new Module(entry), { filename: entry, loaded: true, exports })
}

/**
 * The hooks have no tsx namespace, in which a service would get its own copy of every module that it shares with
 * the program, such as a connection pool. They stay, since a method may import more when it runs.
 */
async function installHooks(tsconfig: string | undefined): Promise<void> {
  if (hooks && hooks.tsconfig === tsconfig) return
  await hooks?.remove()
  hooks = undefined
  const removeRequireHook = withTsconfigVariable(tsconfig, () => registerRequireHook())
  const removeImportHook = registerImportHook({ tsconfig: tsconfig ?? false })
  hooks = {
    tsconfig,
    remove() {
      removeRequireHook()
      return removeImportHook()
    },
  }
}

// The require hook takes its tsconfig only from the environment.
function withTsconfigVariable<Result>(tsconfig: string | undefined, action: () => Result): Result {
  const previous = process.env.TSX_TSCONFIG_PATH
  if (tsconfig) process.env.TSX_TSCONFIG_PATH = tsconfig
  try {
    return action()
  } finally {
    if (previous === undefined) delete process.env.TSX_TSCONFIG_PATH
    else process.env.TSX_TSCONFIG_PATH = previous
  }
}
