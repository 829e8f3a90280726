import { ContractError, callback, checkOptions, FLAG, lazy, type OptionsOf, TEXT, type Warning } from '../base/index.js'
import { type CODEC_OPTIONS, codecOf, codecOptionsFor, exampleOfElement, type SchemaFinding } from '../codec/index.js'
import type { ContractModel } from '../contract/index.js'
import { CONFIG_CHOICE, type ConfigChoice, loadSchemas, type SchemaSources } from '../load/index.js'
import { CLIENT_OPTIONS, type LoadOptions } from '../options/index.js'
import { type ReadSettings, readDocument, rootNameOf, validateDocument } from './read.js'
import { elementOf, Roots } from './roots.js'
import { type DocumentSource, streamItems } from './stream.js'
import type { AnyRoot, ElementAt, ExampleAt, ItemAt, PathIn, UntypedDocuments } from './types.js'
import { type WriteOptions, writeDocument } from './write.js'

const OWN_OPTIONS = {
  /** Is told of each departure from the schema that `read` or `stream` lets pass. */
  onWarning: callback<(warning: Warning) => void>(),
}

/** How schemas are fetched, and how their documents are read and written. */
export interface SchemaOptions
  extends LoadOptions,
    ConfigChoice,
    OptionsOf<typeof CODEC_OPTIONS>,
    OptionsOf<typeof OWN_OPTIONS> {}

const VALIDATE_OPTIONS = {
  /** The element that the document must be. By default, any global one. */
  root: TEXT,
  /** The document is not signed yet, so a required `Signature` may be absent. */
  unsigned: FLAG,
}

/** What `validate` holds a document to. */
export interface ValidateOptions extends OptionsOf<typeof VALIDATE_OPTIONS> {}

/**
 * The documents of an XML Schema. A root is named `local` or `{namespace}local`, and dotted keys after it name an
 * element below, as in `Invoice.data`.
 */
export interface Schema<Documents = UntypedDocuments> {
  /** The names of the global elements. */
  readonly roots: readonly string[]
  /** The name of a document's root element, as `roots` has it. */
  rootOf(xml: string | Uint8Array): string
  /** The value of the document's root element. */
  read(xml: string | Uint8Array): AnyRoot<Documents>
  /** The value of a document that must be this element. */
  read<Root extends PathIn<Documents>>(xml: string | Uint8Array, root: Root): ElementAt<Documents, Root, 'read'>
  /** The document's text. A `Signature` may be left out, so that the text can then be signed. */
  write<Root extends PathIn<Documents>>(
    root: Root,
    value: NoInfer<ElementAt<Documents, Root, 'write'>>,
    options?: WriteOptions,
  ): string
  /** Every place where the document departs from the schema, in the order of its lines. */
  validate(xml: string | Uint8Array, options?: ValidateOptions): SchemaFinding[]
  /** A value that the schema accepts, with optional members filled in. */
  example<Root extends PathIn<Documents>>(root: Root): ExampleAt<Documents, Root>
  /** The items of the array at `path`, such as `Statement.entry`, one at a time and in constant memory. */
  stream<Path extends PathIn<Documents>>(
    source: DocumentSource,
    path: Path,
  ): AsyncGenerator<ItemAt<Documents, Path>, void, undefined>
}

/**
 * Loads an XML Schema with its imports, several of them, or those of a contract.
 *
 * @example
 * const schema = await loadSchema('invoice.xsd')
 * const xml = schema.write('Invoice', schema.example('Invoice'))
 * console.log(schema.validate(xml), schema.read(xml))
 */
export async function loadSchema<Documents = UntypedDocuments>(
  sources: SchemaSources,
  schemaOptions: SchemaOptions = {},
): Promise<Schema<Documents>> {
  // A client's other options do no harm, so that one object can serve both.
  checkOptions({ ...CLIENT_OPTIONS, ...CONFIG_CHOICE, ...OWN_OPTIONS }, schemaOptions)
  const { onWarning, ...given } = schemaOptions
  const { model, options } = await loadSchemas(sources, given)
  return schemaOf(model, { ...options, onWarning }) as unknown as Schema<Documents>
}

/** The schema of a model that is loaded already. */
export function schemaOf(model: ContractModel, given: SchemaOptions): Schema {
  const { schemas } = model
  const options = { ...codecOptionsFor('client', given), isDocument: true }
  const roots = new Roots(model)
  const codec = codecOf(schemas, options, true)
  const settings: ReadSettings = { roots, codec, options, onWarning: given.onWarning }
  // No choice of values may change what is valid, and only `arrays` changes a path.
  const values = { arrays: options.values.arrays, dateTime: 'string' } as const
  const strict = { ...codecOptionsFor('client', { ...given, values, strict: true }), isDocument: true }
  const checkComplete = lazy(() => requireComplete(model))
  const elementNamed = (root: string) => elementOf(roots.resolve(codec, root))
  return {
    roots: roots.all.map((name) => roots.nameOf(name)),
    rootOf: (xml) => rootNameOf(settings, xml),
    read: (xml: unknown, root?: string) => readDocument(settings, xml, root),
    write: (root, value, writeOptions) => writeDocument(schemas, options, elementNamed(root), value, writeOptions),
    validate(xml, validateOptions = {}) {
      checkOptions(VALIDATE_OPTIONS, validateOptions)
      checkComplete()
      const { root, unsigned } = validateOptions
      return validateDocument({ roots, codec: codecOf(schemas, strict, unsigned), options: strict }, xml, root)
    },
    example: (root) => exampleOfElement(codecOf(schemas, options).slotOf(elementNamed(root)), options),
    stream: (source, path) => streamItems(settings, source, path),
  } as Schema
}

/** A type that is defined nowhere is read as `anyType`, so any document would pass for valid. Many WSDLs have one. */
function requireComplete({ isWsdl, unresolved }: ContractModel): void {
  const lacking = isWsdl ? undefined : unresolved().find(({ isGuessed }) => !isGuessed)
  if (!lacking) return
  const problem = `the ${lacking.space} ${lacking.name} is defined nowhere, so nothing can be validated; load its schema too`
  throw new ContractError(problem, lacking.node.place)
}
