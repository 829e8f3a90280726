import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import {
  type AnyKind,
  type Fields,
  getOwn,
  group,
  isPlainObject,
  type OptionPath,
  type OptionsOf,
  type OptionTable,
  readOption,
  suggestion,
} from '../base/index.js'
import { type AppOptions, CLIENT_NAME, CLIENT_OPTIONS, type ListenOptions } from '../options/index.js'
import { withoutReplacedCredentials } from '../transport/index.js'
import { JsonDocument } from './document.js'
import {
  FILE_OPTIONS,
  FORMAT_VERSION,
  SAVED_CLIENT_OPTIONS,
  SAVED_SERVER_OPTIONS,
  type SAVED_SERVICE,
} from './format.js'
import { asUsed, asWritten } from './source.js'

type ServerPart = OptionsOf<typeof SAVED_SERVER_OPTIONS>
type ClientPart = OptionsOf<typeof SAVED_CLIENT_OPTIONS>

export interface ServerSettings {
  services: (string | OptionsOf<typeof SAVED_SERVICE>)[]
  listeners: ListenOptions[]
  options: AppOptions
  gateway?: ServerPart['gateway']
}

const use = <Table extends OptionTable>(document: JsonDocument, table: Table, data: object, ...path: OptionPath) =>
  readOption(group(table), data, path, asUsed(document)) as OptionsOf<Table>

/** Every key is checked here; variables and files are read later, and only for the part in use. */
function open(file: string) {
  const document = new JsonDocument(file)
  const stated = isPlainObject(document.data) && document.data.version
  if (typeof stated === 'number' && stated > FORMAT_VERSION)
    throw document.error(['version'], `format ${stated} needs a newer Castile; this one reads format ${FORMAT_VERSION}`)
  readOption(group(FILE_OPTIONS), document.data, [], asWritten(document))
  const { $schema, version, clients = {}, ...server } = document.data as OptionsOf<typeof FILE_OPTIONS>
  const misnamed = Object.keys(clients).find((name) => !CLIENT_NAME.test(name))
  if (misnamed !== undefined)
    throw document.error(['clients', misnamed], 'a name here takes only letters, digits, _ and -')
  if (server.listen && (server.port !== undefined || server.host !== undefined))
    throw document.error(['listen'], 'give either this, or port and host at the top level')
  return { document, clients, server }
}

/** What is overridden is never read, so its variables need not be set. */
const without = (saved: object, given: object): Fields =>
  Object.fromEntries(Object.entries(saved).filter(([key]) => getOwn(given as Fields, key) === undefined))

/** The server's part, under what is given. A given `port` or `host` is for the first listener. */
export function serverSettings(
  file: string,
  given: Pick<ServerPart, 'port' | 'host' | 'profile'> & Partial<Pick<ServerSettings, 'services'>>,
): ServerSettings {
  const { document, server } = open(file)
  const used = without(server, given)
  if (Array.isArray(server.listen)) used.listen = server.listen.map((one, index) => (index ? one : without(one, given)))
  else if (server.listen) used.listen = without(server.listen, given)
  const { services, port, host, listen, gateway, ...options } = use(document, SAVED_SERVER_OPTIONS, used)
  const [first, ...others] = [listen ?? { port, host }].flat()
  return {
    services: [given.services ?? services ?? join(dirname(file), 'services')].flat(),
    listeners: [{ ...first, port: given.port ?? first.port, host: given.host ?? first.host }, ...others],
    options: { ...options, profile: given.profile ?? options.profile },
    gateway,
  }
}

/** What an OpenAPI document goes by. Of `auth` only the kinds of credentials count, so a build needs none of its secrets. */
export function documentSettings(
  file: string,
): Pick<ServerPart, 'openApi' | 'publicUrl' | 'rawXml' | 'gateway' | 'auth'> {
  const { document, server } = open(file)
  const { openApi, publicUrl, rawXml, gateway, auth } = server
  return { ...use(document, SAVED_SERVER_OPTIONS, { openApi, publicUrl, rawXml, gateway }), auth }
}

/** The names of the file's clients. None of their variables or files is read. */
export const clientNames = (file: string): string[] => Object.keys(open(file).clients)

/** A client's options, less those that `given` replaces; `undefined` if the name is a file's and no client's. */
export function clientSettings(file: string, name: string, given: object): ClientPart | undefined {
  const { document, clients } = open(file)
  if (!Object.hasOwn(clients, name)) {
    if (existsSync(name)) return undefined
    const names = Object.keys(clients)
    const hint = suggestion(name, names) || (names.length > 0 ? `; there is ${names.join(', ')}` : '')
    throw document.error([], `there is no client named ${name}${hint}`)
  }
  const isReplaced = (key: string): boolean => !(getOwn(CLIENT_OPTIONS, key) as AnyKind | undefined)?.rules.merge
  const replacing = Object.fromEntries(Object.entries(given).filter(([key]) => isReplaced(key)))
  const used = without(withoutReplacedCredentials(clients[name], given), replacing)
  return use(document, SAVED_CLIENT_OPTIONS, used, 'clients', name)
}
