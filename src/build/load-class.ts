import { createRequire, Module } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { register as registerRequireHook } from 'tsx/cjs/api'
import { register as registerImportHook } from 'tsx/esm/api'
import { ContractError, messageOf } from '../base/index.js'
import type { ClassLocation, ServiceMetadata } from './metadata.js'
import { findTsconfig } from './source/files.js'

type Exports = Record<string, unknown>

// Test runners and bundlers rewrite an `import()` that they can see, and it would then miss the hooks.
const NATIVE_IMPORT = 'data:text/javascript,export default (url) => import(url)'

const AWAIT_IN_COMMONJS = /Top-level await is currently not supported with the "cjs" output format/g
const AWAIT_REMEDY = 'top-level await needs an ES module; put "type": "module" in package.json, or name the file .mts'

let hooks: { tsconfig: string | undefined; remove(): Promise<void> } | undefined
let lastLoad: Promise<unknown> = Promise.resolve()

/** Runs the service's module and gives its class. */
export async function loadServiceClass(service: ServiceMetadata): Promise<new () => object> {
  const loaded = await loadClass(service)
  if (loaded.length > 0) {
    const problem = `the constructor of ${service.name} takes arguments; give them defaults, or publish an instance`
    throw new ContractError(problem, service)
  }
  return loaded
}

/** Runs a module and gives one of its classes. */
export async function loadClass(location: ClassLocation): Promise<new () => object> {
  const { name, file, exportName } = location
  // One at a time, because the hooks hold one tsconfig.
  const load = lastLoad.then(() => importSource(file))
  lastLoad = load.catch(() => undefined)
  const exports = await load.catch((cause: unknown) => {
    const problem = messageOf(cause).replace(AWAIT_IN_COMMONJS, AWAIT_REMEDY)
    throw new ContractError(`cannot load ${name}: ${problem}`, { file }, { cause })
  })
  // A CommonJS module's exports arrive as its default export.
  const candidates = [exports[exportName], (exports.default as Exports | undefined)?.[exportName]]
  const loaded = candidates.find((candidate) => typeof candidate === 'function')
  if (!loaded) throw new ContractError(`the module does not export the class ${exportName}`, location)
  return loaded as new () => object
}

async function importSource(file: string): Promise<Exports> {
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
