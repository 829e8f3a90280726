import { ContractError, messageOf, withoutArguments } from '../base/index.js'
import { importSource } from './import-source.js'
import type { ClassLocation, ServiceMetadata } from './metadata.js'

type Exports = Record<string, unknown>

const AWAIT_IN_COMMONJS = /Top-level await is currently not supported with the "cjs" output format/g
const AWAIT_REMEDY = 'top-level await needs an ES module; put "type": "module" in package.json, or name the file .mts'

/** Runs the service's module and gives its class, which `new` must be able to make. */
export async function loadServiceClass(service: ServiceMetadata): Promise<new () => object> {
  return withoutArguments(await loadClass(service), service)
}

/** Runs a module and gives one of its classes. */
export async function loadClass(location: ClassLocation): Promise<new () => object> {
  const { name, file, exportName } = location
  const exports = await importSource(file).catch((cause: unknown) => {
    const problem = messageOf(cause).replace(AWAIT_IN_COMMONJS, AWAIT_REMEDY)
    throw new ContractError(`cannot load ${name}: ${problem}`, { file }, { cause })
  })
  // A CommonJS module's exports arrive as its default export.
  const candidates = [exports[exportName], (exports.default as Exports | undefined)?.[exportName]]
  const loaded = candidates.find((candidate) => typeof candidate === 'function')
  if (!loaded) throw new ContractError(`the module does not export the class ${exportName}`, location)
  return loaded as new () => object
}
