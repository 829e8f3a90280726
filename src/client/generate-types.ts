import { type ModuleOptions, writeModule } from '../build/typescript/module.js'
import { refuseUnknownOptions } from '../suggest.js'
import { type ContractSource, loadModel, takeCredentials } from './load-contract.js'
import { CLIENT_OPTIONS, type LoadOptions } from './options.js'

export interface TypesOptions extends LoadOptions, ModuleOptions {}

/** The text of a TypeScript module that types a contract's calls and handlers. */
export async function generateTypes(wsdl: ContractSource, typesOptions: TypesOptions = {}): Promise<string> {
  refuseUnknownOptions(typesOptions, [...CLIENT_OPTIONS, 'embed'])
  const { source, options } = takeCredentials(wsdl, typesOptions)
  return writeModule(await loadModel(source, options), options)
}
