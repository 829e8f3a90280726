import { type ContractSource, loadModel, resolveSource } from '../load/index.js'
import type { LoadOptions } from '../options/index.js'
import { type ModuleOptions, writeModule } from './module.js'

export interface TypesOptions extends LoadOptions, ModuleOptions {}

/** The text of a TypeScript module that types a contract's calls and handlers. */
export async function generateTypes(wsdl: ContractSource, typesOptions: TypesOptions = {}): Promise<string> {
  const { embed, ...given } = typesOptions
  const { source, options } = await resolveSource(wsdl, given)
  return writeModule(await loadModel(source, options), { ...options, embed })
}
