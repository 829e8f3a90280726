import {
  byKey,
  choice,
  FLAG,
  group,
  type Limits,
  type OptionsOf,
  resolveLimits,
  type SettingsOf,
  withDefaults,
} from '../base/index.js'
import { WIRE, WIRE_OPTIONS, ZONE } from './wire.js'

export const VALUE_OPTIONS = {
  /** With `number`, an unsafe integer is an error. */
  long: choice('bigint', 'number', 'string').or('bigint'),
  /** `string` keeps every digit. */
  decimal: choice('string', 'number').or('string'),
  /** `string` keeps the offset and digits finer than a millisecond. */
  dateTime: choice('Date', 'string').or('Date'),
  /** The zone of a `dateTime` that names none: `UTC`, an IANA name, or an offset such as `-03:00`. */
  zone: ZONE.or('UTC'),
  /** `object` gives `$any` as an object keyed by local names. */
  any: choice('xml', 'object').or('xml'),
  /** `text` keeps a value that its type cannot take as a string. */
  invalid: choice('error', 'text').or('error'),
  /** `wrapped` keeps the child of an `ArrayOf…`, as in `{ int: [1, 2] }`. */
  arrays: choice('plain', 'wrapped').or('plain'),
}

/** How values are read. */
export interface ValueOptions extends OptionsOf<typeof VALUE_OPTIONS> {}

export const VALUES = group(VALUE_OPTIONS).with<ValueOptions>({ merge: byKey })

/** What a client and a server both take. */
export const CODEC_OPTIONS = {
  /** How a client or handlers get their values. A class gets them as its signature says. */
  values: VALUES,
  /** Turns off all tolerance in reading messages. */
  strict: FLAG.nullable().or(false),
  /** `false` lets a message that is sent lack required values and break facets. */
  validate: FLAG.nullable().or(true),
  /** How messages are spelt, for a party that minds: prefixes, empty elements, charsets. */
  wire: WIRE,
}

/** How one side treats the messages that it reads and writes. */
export interface CodecOptions {
  readonly side: 'client' | 'server'
  readonly values: Required<ValueOptions>
  readonly wire: SettingsOf<typeof WIRE_OPTIONS>
  readonly limits: Limits
  /** Reading has no tolerance. */
  readonly strict: boolean
  /** Sending checks required values and facets. */
  readonly validate: boolean
  /** A server puts elements that the schema does not know in `$any`, where it would refuse them. */
  readonly keepUnknown: boolean
  /** A required value may be absent or nil, in what is read and in what is sent. */
  readonly allowsMissing: boolean
  /** It is a document of its own, not a SOAP message: nothing in it is a reference, and its schemas are all there is. */
  readonly isDocument?: boolean
}

export function codecOptionsFor(
  side: CodecOptions['side'],
  options: OptionsOf<typeof CODEC_OPTIONS> & { limits?: Partial<Limits>; missing?: 'refuse' | 'allow' } = {},
  keepUnknown = side === 'client',
): CodecOptions {
  const { strict, validate, values, wire, limits } = withDefaults(CODEC_OPTIONS, options)
  return {
    side,
    values: withDefaults(VALUE_OPTIONS, values),
    wire: withDefaults(WIRE_OPTIONS, wire),
    limits: resolveLimits(limits),
    strict,
    validate,
    keepUnknown,
    allowsMissing: options.missing === 'allow',
  }
}
