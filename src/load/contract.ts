import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ContractError, checkOptions, type OptionsOf, resolveLimits, TEXT, withoutUserInfo } from '../base/index.js'
import { type ContractModel, readContract } from '../contract/index.js'
import {
  CLIENT_NAME,
  CLIENT_OPTIONS,
  type ClientOptions,
  type LoadOptions,
  mergeClientOptions,
} from '../options/index.js'
import { Deadline, loginIn } from '../transport/index.js'
import { findConfig } from './find-config.js'
import { type ContractEntry, DocumentLoader, isUrl, TEXT_LOCATION } from './loader.js'

/** A loaded WSDL with its imports. It never changes, so any number of clients and servers can share it. */
export interface Contract {
  /** The path or URL that it came from. */
  readonly location: string
  /** The names that the options `service`, `port` and `binding` can take. */
  readonly services: readonly { name: string; ports: readonly { name: string; binding: string; endpoint?: string }[] }[]
  readonly bindings: readonly string[]
}

/** A WSDL's text, and the texts of its imports by the locations that name them. */
export interface ContractTexts {
  text: string | Uint8Array
  imports?: Record<string, string | Uint8Array>
}

/** A URL, a file path, WSDL text, texts with their imports, a loaded contract, or a client's name in the config file. */
export type ContractSource = string | URL | ContractTexts | Contract

/** One or more XML Schemas or contracts, each given as a contract is. */
export type SchemaSources = ContractSource | readonly ContractSource[]

export const CONFIG_CHOICE = {
  /** The file in which a client's name is looked up. By default, `castile.config.json` in the working directory. */
  config: TEXT,
}

export interface ConfigChoice extends OptionsOf<typeof CONFIG_CHOICE> {}

/** A source that is no name and holds no credentials, with the options that go with it. */
interface LocatedSource {
  source: ContractSource
  options: ClientOptions
}

const models = new WeakMap<object, ContractModel>()

/**
 * Loads a WSDL with its imports, so that several clients can share it.
 *
 * @example
 * const contract = await loadContract('vendor.wsdl')
 * const sandbox = await createClient(contract, { endpoint: 'https://sandbox.example.com/soap' })
 */
export async function loadContract(
  source: ContractSource,
  options: LoadOptions & ConfigChoice = {},
): Promise<Contract> {
  const located = await resolveSource(source, options)
  return contractOf(await loadModel(located.source, located.options))
}

/** What a user gets for a model, and can give back as a source. */
export function contractOf(model: ContractModel): Contract {
  const contract: Contract = Object.freeze({
    location: model.location,
    services: model.services.map(({ name, ports }) => ({
      name,
      ports: ports.map((port) => ({ name: port.name, binding: port.binding.name.local, endpoint: port.address })),
    })),
    bindings: model.bindings.map(({ name }) => name.local),
  })
  models.set(contract, model)
  return contract
}

/** Gives the contract and the options that a source stands for. Its result resolves to itself. */
export async function resolveSource(
  source: ContractSource,
  given: ClientOptions & ConfigChoice,
): Promise<LocatedSource> {
  checkOptions({ ...CLIENT_OPTIONS, ...CONFIG_CHOICE }, given)
  return lookUp(source, given)
}

async function lookUp(
  source: ContractSource,
  { config, ...given }: ClientOptions & ConfigChoice,
): Promise<LocatedSource> {
  const file = typeof source === 'string' && CLIENT_NAME.test(source) && findConfig(config)
  const named = file && (await import('../config/index.js')).clientSettings(file, source as string, given)
  if (!named) return takeCredentials(source, given)
  const { wsdl, ...options } = named
  const saved = takeCredentials(wsdl, options)
  return { source: saved.source, options: mergeClientOptions(saved.options, given) }
}

/** Moves credentials out of a URL and into the options, so that no error shows them. */
function takeCredentials(source: ContractSource, options: ClientOptions): LocatedSource {
  const text = typeof source === 'string' || source instanceof URL ? String(source) : ''
  const credentials = isUrl(text) && loginIn(text)
  if (!credentials) return { source, options }
  return {
    source: withoutUserInfo(text),
    options: {
      ...options,
      username: options.username ?? credentials.username,
      password: options.password ?? credentials.password,
    },
  }
}

export async function loadModel(wsdl: ContractSource, given: LoadOptions & ConfigChoice = {}): Promise<ContractModel> {
  const model = await readSources([await lookUp(wsdl, given)])
  if (!model.isWsdl) throw new ContractError('this is an XML Schema, not a WSDL', model.documents[0].root.place)
  return model
}

/** Like `loadModel`, but it also takes an XML Schema, and several sources. The options are those of the first. */
export async function loadSchemas(
  sources: SchemaSources,
  given: ClientOptions & ConfigChoice = {},
): Promise<{ model: ContractModel; options: ClientOptions }> {
  const located = await Promise.all([sources].flat().map((source) => resolveSource(source, given)))
  if (located.length === 0) throw new ContractError('The list of schemas is empty')
  return { model: await readSources(located), options: located[0].options }
}

async function readSources(located: LocatedSource[]): Promise<ContractModel> {
  const loaded = located.map(({ source }) => typeof source === 'object' && models.get(source))
  if (loaded.length === 1 && loaded[0]) return loaded[0]
  const limits = resolveLimits(located[0].options.limits)
  const deadline = new Deadline(located[0].options)
  try {
    const starts = located.map(({ source, options }, index) => {
      if (loaded[index]) return loaded[index]
      const origin = originOf(source)
      const loader = new DocumentLoader(origin, options, limits, deadline)
      return { entry: origin.entry, loader, isText: origin.texts !== undefined }
    })
    return await deadline.race(readContract(starts, limits))
  } finally {
    deadline.release()
  }
}

function originOf(source: unknown): ContractEntry {
  if (source instanceof URL) return originOf(source.href)
  if (ArrayBuffer.isView(source)) return originOf({ text: source })
  if (typeof source === 'string' && source.trim() !== '') {
    if (source.trimStart().startsWith('<')) return originOf({ text: source })
    if (/^file:/i.test(source)) return { entry: fileURLToPath(source) }
    if (isUrl(source) && !URL.canParse(source)) throw new ContractError('The address of the WSDL is not a valid URL')
    return { entry: isUrl(source) ? new URL(source).href : resolve(source) }
  }
  const { text, imports = {} } = (source ?? {}) as Partial<ContractTexts>
  if (text === undefined)
    throw new ContractError('A contract is a URL, a file path, WSDL text, { text, imports } or what loadContract gave')
  for (const [name, content] of [['text', text], ...Object.entries(imports)]) {
    if (typeof content !== 'string' && !ArrayBuffer.isView(content))
      throw new ContractError(`In { text, imports }, ${name} must be a string or bytes`)
  }
  const texts = Object.entries(imports).map(([location, content]) => [location.replace(/^\.\//, ''), content] as const)
  const isSchema =
    typeof text === 'string' && /<(?:[\w.-]{1,60}:)?(definitions|schema)[\s>]/.exec(text)?.[1] === 'schema'
  const entry = isSchema ? 'schema text' : TEXT_LOCATION
  return { entry, texts: new Map([...texts, [entry, text]]) }
}
