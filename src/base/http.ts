import { getOwn, setOwn } from './objects.js'
import type { Changes } from './options/merge.js'
import type { Warning } from './warnings.js'

export type HttpHeaders = Record<string, string | string[] | undefined>

export interface HttpRequest {
  method: string
  url: string
  headers: HttpHeaders
  body: Buffer
}

export interface HttpResponse {
  status: number
  headers: HttpHeaders
  body: Buffer
}

/** What went over the wire in one call. */
export interface Exchange {
  readonly request: HttpRequest
  /** Absent if no reply came. */
  readonly response?: HttpResponse
  /** How the message that was received departs from XML, SOAP or its contract, as far as it has been read. */
  readonly warnings?: readonly Warning[]
  /** Both messages as text for a log or a bug report, with secrets hidden. */
  toText(): string
}

export function headerOf(headers: HttpHeaders, lowerCaseName: string): string | undefined {
  const value = headers[lowerCaseName]
  return Array.isArray(value) ? value.join(', ') : value
}

/** A response's headers, which now say that it depends on one more header of the request. */
export const varying = (headers: HttpHeaders, name: string): HttpHeaders => ({
  ...headers,
  vary: [headers.vary ?? [], name].flat().join(', '),
})

export function lowerCaseKeys<Value>(headers: Record<string, Value> = {}): Record<string, Value> {
  const lowered: Record<string, Value> = {}
  for (const name of Object.keys(headers)) setOwn(lowered, name.toLowerCase(), headers[name])
  return lowered
}

export const isHeaderName = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name)
export const isHeaderValue = (value: string): boolean => !/[^\t\x20-\x7e\x80-\xff]/.test(value)

/** By name in lower case: the spelling that a header has on the wire. */
export type Spellings = Readonly<Record<string, string>>

const USUAL_NAMES =
  'SOAPAction Content-Type Content-Length Content-Encoding User-Agent Accept-Encoding Authorization Cookie WWW-Authenticate Allow Vary Connection Retry-After Location'

export const spellingsOf = (names: readonly string[]): Spellings =>
  Object.fromEntries(names.map((name) => [name.toLowerCase(), name]))

const USUAL_SPELLINGS = spellingsOf(USUAL_NAMES.split(' '))

/** HTTP says that letter case does not count, but routers and hand-written servers look for exactly `SOAPAction`. */
export const spelt = (lowerCaseName: string, given?: Spellings): string =>
  ((given && getOwn(given, lowerCaseName)) ?? getOwn(USUAL_SPELLINGS, lowerCaseName) ?? lowerCaseName) as string

/** Later headers over earlier ones, whatever their letter case. `null` takes one away. */
export function mergeHeaders(earlier: HttpHeaders = {}, later: Changes<HttpHeaders>): HttpHeaders {
  const changed = Object.entries(later).filter(([, value]) => value !== undefined)
  const names = new Set(changed.map(([name]) => name.toLowerCase()))
  const kept = Object.entries(earlier).filter(([name]) => !names.has(name.toLowerCase()))
  return Object.fromEntries([...kept, ...changed.filter(([, value]) => value !== null)]) as HttpHeaders
}

/** Adds the names that have a capital. The others may be ours, which a program sees in lower case. */
export function withGivenSpellings(spellings: Spellings | undefined, headers: HttpHeaders = {}): Spellings | undefined {
  const given = Object.keys(headers).filter((name) => name !== name.toLowerCase())
  return given.length > 0 ? { ...spellings, ...spellingsOf(given) } : spellings
}
