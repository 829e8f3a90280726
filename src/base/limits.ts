import { refuseUnknownOptions } from './suggest.js'

export interface Limits {
  /** Bytes of a request, after inflation. */
  requestBytes: number
  /** Bytes of a multipart request, after inflation. */
  requestBytesWithAttachments: number
  /** Bytes of a reply or of a contract's document, after inflation. */
  replyBytes: number
  /** Levels of nested elements. */
  depth: number
  /** Attributes on one element. */
  attributes: number
  /** Digits in one number. */
  digits: number
  /** Values that the references of one message expand to. */
  referencedValues: number
  /** Values in one request of JSON or form fields. */
  jsonValues: number
  /** Documents in one contract. */
  documents: number
}

const MEGABYTE = 1024 * 1024

export const DEFAULT_LIMITS: Readonly<Limits> = {
  requestBytes: 16 * MEGABYTE,
  requestBytesWithAttachments: 100 * MEGABYTE,
  replyBytes: 256 * MEGABYTE,
  depth: 200,
  attributes: 500,
  digits: 1000,
  referencedValues: 10_000_000,
  jsonValues: 1_000_000,
  documents: 2000,
}

export function resolveLimits(given?: Partial<Limits>): Limits {
  if (!given) return DEFAULT_LIMITS
  const limits = { ...DEFAULT_LIMITS }
  refuseUnknownOptions(given, Object.keys(limits), 'limits.')
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue
    if (typeof value !== 'number' || !(value > 0)) throw new TypeError(`limits.${name} must be a positive number`)
    limits[name as keyof Limits] = value
  }
  return limits
}

/** The words for a limit that was passed; they name the option that raises it. */
export function overLimit(what: string, name: keyof Limits, limits: Limits): string {
  return `${what} exceeds the limit of ${limits[name]} (option limits.${name})`
}

/** A request holds more than a limit of size allows. */
export class TooLarge extends Error {}

export const tooManyValues = (limits: Limits): TooLarge =>
  new TooLarge(overLimit('The number of values in the request', 'jsonValues', limits))
