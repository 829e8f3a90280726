import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type * as z from 'zod'
import { type Fields, getOwn, isPlainObject, suggestion } from '../base/index.js'
import { JsonDocument, type Path } from './document.js'
import { asUsed, kindsOf } from './leaves.js'
import { firstProblem } from './problems.js'
import { clientSchema, FORMAT_VERSION, fileSchema, serverSchema } from './schema.js'

type ServerPart = z.output<ReturnType<typeof serverSchema>>
type ClientPart = z.output<ReturnType<typeof clientSchema>>

export type SecuritySettings = NonNullable<ServerPart['security'] | ClientPart['security']>

export interface ServerSettings {
  services: string[]
  listeners: Exclude<ServerPart['listen'], unknown[] | undefined>[]
  options: Omit<ServerPart, 'services' | 'port' | 'host' | 'listen' | 'gateway'>
  gateway?: ServerPart['gateway']
}

function check<Value>(document: JsonDocument, schema: z.ZodType<Value>, data: unknown, outer: Path = []): Value {
  const result = schema.safeParse(data, { reportInput: true })
  if (result.success) return result.data
  const { path, problem } = firstProblem(result.error.issues, outer)
  throw document.error(path, problem)
}

/** Every key is checked here; variables and files are read later, and only for the part in use. */
function open(file: string) {
  const document = new JsonDocument(file)
  const stated = isPlainObject(document.data) && document.data.version
  if (typeof stated === 'number' && stated > FORMAT_VERSION)
    throw document.error(['version'], `format ${stated} needs a newer Castile; this one reads format ${FORMAT_VERSION}`)
  const { $schema, version, clients = {}, ...server } = check(document, fileSchema, document.data)
  if (server.listen && (server.port !== undefined || server.host !== undefined))
    throw document.error(['listen'], 'give either this, or port and host at the top level')
  return { document, clients, server, kinds: kindsOf(asUsed(file)) }
}

/** What is overridden is never read, so its variables need not be set. */
const without = (saved: object, given: object): Fields =>
  Object.fromEntries(Object.entries(saved).filter(([key]) => getOwn(given as Fields, key) === undefined))

/** The server's part, under what is given. A given `port` or `host` is for the first listener. */
export function serverSettings(
  file: string,
  given: Pick<ServerPart, 'port' | 'host' | 'profile'> & { services?: string[] },
): ServerSettings {
  const { document, server, kinds } = open(file)
  const used = without(server, given)
  if (Array.isArray(server.listen)) used.listen = server.listen.map((one, index) => (index ? one : without(one, given)))
  else if (server.listen) used.listen = without(server.listen, given)
  const { services, port, host, listen, gateway, ...options } = check(document, serverSchema(kinds), used)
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
  const { document, server, kinds } = open(file)
  const { openApi, publicUrl, rawXml, gateway, auth } = server
  return { ...check(document, serverSchema(kinds), { openApi, publicUrl, rawXml, gateway }), auth }
}

/** These merge by key with what is given; any other option is replaced. */
const MERGED = ['headers', 'soapHeaders', 'values', 'limits']

/** A client's options, less those that `given` replaces; `undefined` if the name is a file's and no client's. */
export function clientSettings(file: string, name: string, given: object): ClientPart | undefined {
  const { document, clients, kinds } = open(file)
  if (!Object.hasOwn(clients, name)) {
    if (existsSync(name)) return undefined
    const names = Object.keys(clients)
    const hint = suggestion(name, names) || (names.length > 0 ? `; there is ${names.join(', ')}` : '')
    throw document.error([], `there is no client named ${name}${hint}`)
  }
  const saved = clients[name]
  const replacing = Object.fromEntries(Object.entries(given).filter(([key]) => !MERGED.includes(key)))
  const used = without(saved, replacing)
  // The credentials inside `auth` would otherwise beat a given username and password.
  if (isPlainObject(used.auth)) used.auth = without(used.auth, replacing)
  return check(document, clientSchema(kinds), used, ['clients', name])
}
