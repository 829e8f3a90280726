import { group, POSITIVE, type SettingsOf } from './options/kinds.js'
import { byKey, withDefaults } from './options/merge.js'

const MEGABYTE = 1024 * 1024

const LIMIT_OPTIONS = {
  /** Bytes of a request, after inflation. */
  requestBytes: POSITIVE.or(16 * MEGABYTE),
  /** Bytes of a multipart request, after inflation. */
  requestBytesWithAttachments: POSITIVE.or(100 * MEGABYTE),
  /** Bytes of a reply or of a contract's document, after inflation. */
  replyBytes: POSITIVE.or(256 * MEGABYTE),
  /** Bytes of a reply's HTTP headers. */
  replyHeaderBytes: POSITIVE.or(MEGABYTE),
  /** Levels of nested elements. */
  depth: POSITIVE.or(200),
  /** Attributes on one element. */
  attributes: POSITIVE.or(500),
  /** Characters in one name or namespace. */
  nameLength: POSITIVE.or(16_000),
  /** Elements of one message, weighed by their cost. By default 2,097,152, which grows with the limits on bytes. */
  elements: POSITIVE,
  /** Digits in one number. */
  digits: POSITIVE.or(1000),
  /** Values that the references of one message expand to. */
  referencedValues: POSITIVE.or(10_000_000),
  /** Values in one request of JSON or form fields. */
  jsonValues: POSITIVE.or(1_000_000),
  /** Documents in one contract. */
  documents: POSITIVE.or(2000),
  /** Calls that a server runs at one time. There is no limit by default. */
  concurrentCalls: POSITIVE,
  /** Bytes of all the requests that a server holds at one time, after inflation. A lone request always fits. */
  bytesInFlight: POSITIVE.or(512 * MEGABYTE),
}

export interface Limits extends SettingsOf<typeof LIMIT_OPTIONS> {}

type LaterLimit = 'replyHeaderBytes' | 'nameLength' | 'bytesInFlight'

/** The option `limits`. The limits of later releases are optional, so that a program which lists all it knows compiles. */
export interface GivenLimits extends Omit<Limits, LaterLimit>, Partial<Pick<Limits, LaterLimit>> {}

export const LIMITS = group(LIMIT_OPTIONS).with<Partial<Limits>>({ merge: byKey })

export const resolveLimits = (given?: Partial<Limits>): Limits => withDefaults(LIMIT_OPTIONS, given)

export const DEFAULT_LIMITS: Readonly<Limits> = resolveLimits()

/** For reading what we have written ourselves: the limits are for what others send. */
export const NO_LIMITS: Readonly<Limits> = {
  ...DEFAULT_LIMITS,
  depth: Infinity,
  attributes: Infinity,
  nameLength: Infinity,
}

/** The words for a limit that was passed; they name the option that raises it. */
export function overLimit(what: string, name: keyof Limits, limits: Limits): string {
  return `${what} exceeds the limit of ${limits[name]} (option limits.${name})`
}

/** A request holds more than a limit of size allows. */
export class TooLarge extends Error {}

export const tooManyValues = (limits: Limits): TooLarge =>
  new TooLarge(overLimit('The number of values in the request', 'jsonValues', limits))
