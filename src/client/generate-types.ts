import { type ModuleOptions, writeModule } from '../build/typescript/module.js'
import { type ContractSource, loadModel, resolveSource } from './load-contract.js'
import type { LoadOptions } from './options.js'

export interface TypesOptions extends LoadOptions, ModuleOptions {}

/** The text of a TypeScript module that types a contract's calls and handlers. */
export async function generateTypes(wsdl: ContractSource, typesOptions: TypesOptions = {}): Promise<string> {
  const { embed, ...given } = typesOptions
  const { source, options } = await resolveSource(wsdl, given)
  return writeModule(await loadModel(source, options), { ...options, embed })
}
