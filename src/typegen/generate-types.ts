import { checkOptions, choice } from '../base/index.js'
import { type ConfigChoice, loadSchemas, type SchemaSources } from '../load/index.js'
import type { LoadOptions } from '../options/index.js'
import { writeDocumentsModule } from './documents.js'
import { IMPORT_SOURCES, type ModuleOptions, writeModule } from './module.js'

/** The options of `generateTypes`. */
export interface TypesOptions extends LoadOptions, ConfigChoice, ModuleOptions {
  /** Types the documents of a WSDL's schemas, for `loadSchema`, in place of its calls. */
  documents?: boolean
}

/**
 * The text of a TypeScript module that types a contract's calls and handlers, or an XML Schema's documents.
 *
 * @example
 * writeFileSync('vendor.ts', await generateTypes('vendor.wsdl', { embed: true }))
 */
export async function generateTypes(sources: SchemaSources, typesOptions: TypesOptions = {}): Promise<string> {
  const { embed, documents, name, importFrom, ...given } = typesOptions
  checkOptions({ importFrom: choice(...IMPORT_SOURCES) }, { importFrom })
  if (embed && [sources].flat().length > 1)
    throw new TypeError('embed takes one contract or schema; write a schema that imports the others')
  const { model, options } = await loadSchemas(sources, given)
  const chosen = { ...options, embed, name, importFrom }
  return documents || !model.isWsdl ? writeDocumentsModule(model, chosen) : writeModule(model, chosen, given.values)
}
