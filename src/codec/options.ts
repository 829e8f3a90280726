import { type Limits, refuseUnknownOptions } from '../base/index.js'
import { checkZone } from './scalars/zone.js'

/** How values are read. The first choice of each is the default. */
export interface ValueOptions {
  long?: 'bigint' | 'number' | 'string'
  decimal?: 'string' | 'number'
  dateTime?: 'Date' | 'string'
  /** The zone of a `dateTime` that names none: `UTC`, or an IANA name. */
  zone?: string
  any?: 'xml' | 'object'
  invalid?: 'error' | 'text'
}

export const VALUE_CHOICES: Record<string, string[]> = {
  long: ['bigint', 'number', 'string'],
  decimal: ['string', 'number'],
  dateTime: ['Date', 'string'],
  zone: ['UTC'],
  any: ['xml', 'object'],
  invalid: ['error', 'text'],
}

export function resolveValueOptions(given: ValueOptions = {}): Required<ValueOptions> {
  refuseUnknownOptions(given, Object.keys(VALUE_CHOICES), 'values.')
  const values = Object.fromEntries(Object.entries(VALUE_CHOICES).map(([key, [first]]) => [key, first]))
  for (const [key, choice] of Object.entries(given)) {
    if (choice === undefined) continue
    if (key === 'zone') checkZone(choice)
    else if (!VALUE_CHOICES[key].includes(choice))
      throw new TypeError(`values.${key} must be ${VALUE_CHOICES[key].join(' or ')}`)
    values[key] = choice
  }
  return values as Required<ValueOptions>
}

/** How one side treats the messages that it reads and writes. */
export interface CodecOptions {
  readonly side: 'client' | 'server'
  readonly values: Required<ValueOptions>
  readonly limits: Limits
  /** Reading has no tolerance. */
  readonly strict: boolean
  /** Sending checks required values and facets. */
  readonly validate: boolean
  /** A server puts elements that the schema does not know in `$any`, where it would refuse them. */
  readonly keepUnknown: boolean
}
