import { unlessContractError } from '../base/index.js'
import {
  type Codec,
  type CodecOptions,
  codecOf,
  codecOptionsFor,
  VALUE_OPTIONS,
  type ValueOptions,
} from '../codec/index.js'
import {
  type ContractModel,
  type Part,
  type PortChoice,
  portableDocuments,
  wsdlDocumentation,
} from '../contract/index.js'
import { type SoapOperation, soapOperationOf } from '../soap/index.js'
import { TypeDeclarations } from './declarations.js'
import { type Forms, handlerSignature, methodSignatures } from './operations.js'
import { block, comment, inlineObjectType, objectType, type Property, quote, union } from './syntax.js'
import { NIL, ValueTypes } from './values.js'

export interface ModuleOptions extends PortChoice {
  /** The same as the client or the server is given. */
  values?: ValueOptions
  /** Also exports `contract`, which `createClient` and `publish` take with no files. */
  embed?: boolean
  /** Of the main interface. By default, after the service or the schema's file. */
  name?: string
  /** The package that the module takes Castile's own types from. With `castile/client`, bytes are a `Uint8Array`. */
  importFrom?: (typeof IMPORT_SOURCES)[number]
}

export const IMPORT_SOURCES = ['castile', 'castile/client', 'castile-client'] as const

/**
 * The type that the option `values` must have. A choice can be left out if it is the default, or if it is not among
 * those `given`, which means that the config file makes it.
 */
function valuesType({ values }: CodecOptions, given: ValueOptions = {}): string {
  const keys = (Object.keys(VALUE_OPTIONS) as (keyof ValueOptions)[]).filter((key) => key !== 'zone')
  return inlineObjectType(
    keys.map((key) => ({
      key,
      type: quote(values[key]),
      isOptional: given[key] === undefined || values[key] === VALUE_OPTIONS[key].default,
    })),
  )
}

/** The TypeScript module for one port of a contract. */
export function writeModule(contract: ContractModel, options: ModuleOptions, givenValues?: ValueOptions): string {
  const { service, binding } = contract.choose(options)
  const codecOptions = codecOptionsFor('client', { values: options.values })
  const codec = codecOf(contract.schemas, codecOptions)
  const declarations = new TypeDeclarations(contract.schemas)
  const read = new ValueTypes(codec, declarations, codecOptions, 'read')
  const allowsMissing = binding.operations.some(({ input }) => unlessContractError(input)?.encoding)
  const send = new ValueTypes(codec, declarations, { ...codecOptions, allowsMissing }, 'send')
  const title = service?.name ?? binding.portTypeNode?.attribute('name') ?? binding.name.local
  const name = declarations.names.claim(options.name ?? title.replace(/(?<=.)Service$/, ''), true)
  const [handlers, requestHeaders, responseHeaders, faults] = [
    'Handlers',
    'RequestHeaders',
    'ResponseHeaders',
    'Faults',
  ].map((suffix) => declarations.names.claim(name + suffix))

  const operations = binding.operations.map((operation) => soapOperationOf(codec, operation))
  const overloads = [...new Set(operations.map((one) => one.name))].map((key) =>
    operations.filter((one) => one.name === key),
  )
  const partsOf = (find: (operation: SoapOperation) => readonly Part[] | undefined): Part[] =>
    operations.flatMap((operation) => unlessContractError(() => find(operation)) ?? [])
  const requestParts = partsOf((one) => one.input().headers)
  const responseParts = partsOf((one) => one.output?.().headers)
  const sent = partProperties(codec, send, requestParts, true)
  const received = partProperties(codec, read, responseParts, true)
  const details = partsOf(({ definition }) => definition.faults().map((fault) => ({ ...fault.part, name: fault.name })))
  // A method named `then` would make the client a promise, so it has none.
  const methods = overloads.flatMap((group) =>
    group[0].name === 'then' ? [] : methodSignatures(group, { read, send }),
  )
  const headerTypes = `readonly $headers?: { request: ${requestHeaders}; response: ${responseHeaders} }`
  const values = valuesType(codecOptions, givenValues)
  const otherTypes = `readonly $types?: { faults: ${faults}; values: ${values} }`
  const typesOnly = [headerTypes, otherTypes].map((member) => comment('Only a type: it has no value.') + member)
  // No name from XML has a dollar sign, so this one takes none from the schema.
  const context = `${name}$Context`
  const documentation = wsdlDocumentation(service?.node) ?? wsdlDocumentation(binding.portTypeNode)

  const statements = [
    `${comment(documentation)}export interface ${name} ${block([...methods, ...typesOnly])}`,
    `export interface ${handlers} ${block(overloads.flatMap((group) => handlerSignature(group, { read, send }, context)))}`,
    `export type ${requestHeaders} = ${objectType([...sent, send.records.wildcard()])}`,
    `export type ${responseHeaders} = ${objectType(received)} & { [name: string]: unknown }`,
    `${comment("Each declared fault's `detail`, by its `type`.")}export type ${faults} = ${objectType(partProperties(codec, read, details, false))}`,
  ]
  const headersIn = (key: string, types: ValueTypes, parts: Part[]): string[] =>
    parts.length > 0
      ? [`readonly ${key}: ${objectType(partProperties(codec, types, parts, true))} & { [name: string]: unknown }`]
      : []
  const contextMembers = [
    ...headersIn('soapHeaders', read, requestParts),
    ...headersIn('responseSoapHeaders', send, responseParts),
    `${comment('Only a type: it has no value.')}readonly $values?: ${values}`,
  ]
  statements.push(
    `${comment('What a handler gets after its arguments.')}export interface ${context} extends castile.Context ${block(contextMembers)}`,
  )
  return moduleText(statements, declarations, { read, send }, options, contract)
}

/** A whole module: its own statements, then the types that they have reached, and the contract if it is to be embedded. */
export function moduleText(
  own: string[],
  declarations: TypeDeclarations,
  { read, send }: Forms,
  { embed, importFrom = 'castile' }: ModuleOptions,
  contract: ContractModel,
): string {
  const statements = [...own, ...declarations.write(), ...(read.usesNil || send.usesNil ? [NIL] : [])]
  if (importFrom === 'castile/client' && statements.some((text) => /\bBuffer\b/.test(text)))
    statements.push(`${comment('Not every host has a `Buffer`.')}export type Buffer = Uint8Array`)
  if (embed) statements.push(embedded(contract))
  const imports = statements.some((text) => /castile\.(Context|RawXml)/.test(text))
    ? [`import type * as castile from ${quote(importFrom)}`]
    : []
  return `${['// Generated by `castile types`. Changes here are lost when it runs again.', ...imports, ...statements].join('\n\n')}\n`
}

/** A property for each name; operations may give one name to parts of different types. */
function partProperties(codec: Codec, types: ValueTypes, parts: readonly Part[], isOptional: boolean): Property[] {
  return [...new Set(parts.map(({ name }) => name))].map((key) => {
    const namesakes = parts.filter(({ name }) => name === key)
    return { key, type: union(...namesakes.map(({ element }) => types.slot(codec.slotOf(element)))), isOptional }
  })
}

function embedded(contract: ContractModel): string {
  const documents = portableDocuments(contract)
  const isEntryImported = contract.documents.some(({ links }) =>
    links.some(({ target }) => target === contract.documents[0]),
  )
  const imports = documents.slice(isEntryImported ? 0 : 1).map(({ name, text }) => `${quote(name)}: ${quote(text)},`)
  const value = block([`text: ${quote(documents[0].text)},`, `imports: ${block(imports)},`])
  const purpose = contract.isWsdl
    ? 'The contract itself, for `createClient` and `publish`.'
    : 'The schema itself, for `loadSchema`.'
  return `${comment(purpose)}export const contract: { text: string; imports: { [location: string]: string } } = ${value}`
}
