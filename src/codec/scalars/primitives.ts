// Reads and writes the text of each built-in type of XML Schema. The facets, lists and unions of a contract's own types
// are in scalar.ts.
import { asBuffer, asUsersBytes, type Budget, isBytes, isDate, overLimit, replaceInSlices } from '../../base/index.js'
import {
  BUILTINS,
  durationSeconds,
  type Family,
  formatDecimal,
  formatDouble,
  isDecimalText,
  isIntegerText,
  parseDouble,
  parseMoment,
  parseShort,
  parseShortBytes,
} from '../../schema/index.js'
import { isWritable, type Leaf, parseExpandedName, wordsOfName } from '../../xml/index.js'
import { expected, Mismatch } from '../mismatch.js'
import type { CodecOptions } from '../options.js'
import { dateTimeText, isoText } from './date-text.js'
import { instantOf, offsetAt } from './zone.js'

/** Both directions of one built-in type. Each gives `undefined` for what the type cannot take. */
export interface Primitive {
  /** Completes "expected …". */
  readonly wanted: string
  /** From text whose white space is normalised. */
  parse(text: string, options: CodecOptions, budget?: Budget): unknown
  /** What `parse` gives for the usual spellings, with no white space; for others, `undefined`. */
  readonly glance?: (leaf: Leaf, options: CodecOptions) => unknown
  format(value: unknown, options: CodecOptions): string | undefined
  /** Whether `parse` gives this very value for what `format` makes of it, whatever the options. */
  isOwnValue?(value: unknown): boolean
  /** The lawful text for a wrong one that real servers send, where no digit is in doubt. */
  mend?(text: string, options: CodecOptions): string
  /** Other texts for the same value, for a pattern that refuses the usual one. */
  spellings?(text: string): string[]
}

const LARGEST_FLOAT = 3.4028235677973366e38
const ZERO_PADDINGS = Array.from({ length: 20 }, (_, count) => '0'.repeat(count + 1))
const paddedSpellings = (text: string): string[] => [
  `+${text}`,
  ...ZERO_PADDINGS.map((zeros) => text.replace(/^-?/, `$&${zeros}`)),
]
const fractionSpellings = (text: string): string[] => [
  ...ZERO_PADDINGS.map((zeros) => text + (text.includes('.') ? '' : '.') + zeros),
  ...paddedSpellings(text),
]

export function withinDigitLimit(text: string, { limits }: CodecOptions): string {
  if (text.length <= limits.digits || replaceInSlices(text, /\D/g, '').length <= limits.digits) return text
  throw new Mismatch(overLimit('the number of digits', 'digits', limits))
}

function integerWords(builtin: string): string {
  const { min, max } = BUILTINS[builtin]
  if (min !== undefined && max !== undefined) return `an integer from ${min} to ${max} (${builtin})`
  if (min === undefined && max === undefined) return 'an integer'
  return `an integer of ${min === undefined ? `at most ${max}` : `at least ${min}`}`
}

const shortNumberIn = ({ bytes, leafStart, leafEnd }: Leaf, { limits }: CodecOptions, takesPoint: boolean): number =>
  leafEnd - leafStart > limits.digits ? Number.NaN : parseShortBytes(bytes, leafStart, leafEnd, takesPoint)

function int(builtin: string): Primitive {
  const [min, max] = [Number(BUILTINS[builtin].min), Number(BUILTINS[builtin].max)]
  const inRange = (value: number): boolean => value >= min && value <= max
  const parse = (text: string, options: CodecOptions): number | undefined => {
    // Adding zero turns -0 into 0.
    const short = parseShort(text, false)
    const value = (Number.isNaN(short) && isIntegerText(text) ? Number(withinDigitLimit(text, options)) : short) + 0
    return inRange(value) ? value : undefined
  }
  return {
    wanted: integerWords(builtin),
    parse,
    glance(leaf, options) {
      const value = shortNumberIn(leaf, options, false) + 0
      return inRange(value) ? value : undefined
    },
    isOwnValue: (value) => Number.isInteger(value) && inRange(value as number) && !Object.is(value, -0),
    format(value, options) {
      if (typeof value === 'number') return Number.isInteger(value) && inRange(value) ? `${value}` : undefined
      return typeof value === 'string' && parse(value, options) !== undefined ? value : undefined
    },
    spellings: paddedSpellings,
  }
}

function long(builtin: string): Primitive {
  const { min = -Infinity, max = Infinity } = BUILTINS[builtin]
  const [least, most] = [Number(min), Number(max)]
  const exact = (text: string, options: CodecOptions): bigint | undefined => {
    const value = isIntegerText(text) ? BigInt(withinDigitLimit(text, options)) : undefined
    return value !== undefined && value >= min && value <= max ? value : undefined
  }
  return {
    wanted: integerWords(builtin),
    glance(leaf, options) {
      const value = shortNumberIn(leaf, options, false) + 0
      if (!(value >= least && value <= most)) return undefined
      return options.values.long === 'bigint' ? BigInt(value) : options.values.long === 'string' ? `${value}` : value
    },
    parse(text, options) {
      const value = exact(text, options)
      if (value === undefined || options.values.long === 'bigint') return value
      if (options.values.long === 'string') return String(value)
      if (Number.isSafeInteger(Number(value))) return Number(value)
      throw expected("an integer that a number holds exactly, since values.long is 'number'", text)
    },
    format(value, options) {
      if (typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value)) {
        throw expected('a bigint or digits as text, since a number of this size may have been rounded', value)
      }
      const isNumeric = typeof value === 'bigint' || typeof value === 'number' || typeof value === 'string'
      return isNumeric && exact(String(value), options) !== undefined ? String(value) : undefined
    },
    spellings: paddedSpellings,
  }
}

/** Axis writes a small or scaled BigDecimal as `2.5E-7`. */
export function withoutExponent(text: string, { limits }: CodecOptions): string {
  const match = /^([+-]?)(\d+)(?:\.(\d+))?[eE]([+-]?\d+)$/.exec(text)
  if (!match) return text
  const [, sign, whole, fraction = '', exponent] = match
  const point = whole.length + Number(exponent)
  if (Math.abs(point) > limits.digits) throw new Mismatch(overLimit('the number of digits', 'digits', limits))
  const digits = '0'.repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, '0')
  const cut = Math.max(point, 1)
  return sign + digits.slice(0, cut).replace(/^0+(?=\d)/, '') + (cut < digits.length ? `.${digits.slice(cut)}` : '')
}

const decimal = (): Primitive => ({
  wanted: 'a decimal number',
  glance(leaf, options) {
    const value = shortNumberIn(leaf, options, true)
    if (Number.isNaN(value)) return undefined
    return options.values.decimal === 'number' ? value : leaf.leafText
  },
  parse(text, options) {
    if (!isDecimalText(text)) return undefined
    withinDigitLimit(text, options)
    return options.values.decimal === 'number' ? Number(text) : text
  },
  format(value, options) {
    if (typeof value === 'number') return Number.isFinite(value) ? formatDecimal(value) : undefined
    const text = typeof value === 'bigint' ? String(value) : value
    return typeof text === 'string' && isDecimalText(text) ? withinDigitLimit(text, options) : undefined
  },
  mend: withoutExponent,
  spellings: fractionSpellings,
})

const double = (builtin: string): Primitive => ({
  wanted: builtin === 'float' ? 'a number that fits a float' : 'a number',
  isOwnValue: (value) => typeof value === 'number' && (builtin !== 'float' || Math.abs(value) < LARGEST_FLOAT),
  parse: (text, options) => parseDouble(withinDigitLimit(text, options)),
  glance(leaf, options) {
    const value = shortNumberIn(leaf, options, true)
    return Number.isNaN(value) ? undefined : value
  },
  format(value) {
    const number = typeof value === 'string' ? parseDouble(value) : value
    if (typeof number !== 'number') return undefined
    if (builtin === 'float' && Number.isFinite(number) && Math.abs(number) >= LARGEST_FLOAT) return undefined
    return typeof value === 'string' && Number.isFinite(number) ? value : formatDouble(number)
  },
  spellings(text) {
    const [mantissa, exponent] = Number(text).toExponential().replace('e+', 'e').split('e')
    if (exponent === undefined) return []
    const plain = formatDecimal(Number(text))
    const scientific = [mantissa, ...fractionSpellings(mantissa)].map((digits) => `${digits}E${exponent}`)
    return [plain, ...fractionSpellings(plain), ...scientific]
  },
})

const [TRUE, FALS] = wordsOfName('truefals') ?? []

const boolean = (): Primitive => ({
  wanted: 'a boolean',
  isOwnValue: (value) => typeof value === 'boolean',
  parse(text) {
    if (text === 'true' || text === '1') return true
    return text === 'false' || text === '0' ? false : undefined
  },
  glance({ bytes, leafStart: at, leafEnd }) {
    const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
    if (leafEnd - at === 4) return word === TRUE ? true : undefined
    return leafEnd - at === 5 && word === FALS && bytes[at + 4] === 101 ? false : undefined
  },
  format: (value) => (typeof value === 'boolean' ? `${value}` : undefined),
  mend: (text) => text.toLowerCase(),
  spellings: (text) => [text === 'true' ? '1' : '0'],
})

/** As databases and scripts print a moment: a space for the T, and an offset without its colon or its minutes. */
const withLawfulClock = (text: string): string =>
  text
    .replace(/^(-?\d+-\d\d-\d\d) (?=\d\d:)/, '$1T')
    .replace(
      /(?<=:\d\d:\d\d(?:\.\d{1,30})?) ?([+-]\d\d)(?::?(\d\d))?$/,
      (_, hours, minutes = '00') => `${hours}:${minutes}`,
    )
    .replace(/(?<=^\d{4}-\d\d-\d\d)([+-]\d\d)(\d\d)$/, '$1:$2')

const dateTime = (): Primitive => ({
  wanted: 'a date and time such as 2024-05-17T09:30:00Z',
  parse(text, { values }, budget) {
    const moment = parseMoment('dateTime', text)
    if (!moment || values.dateTime === 'string') return moment && text
    const { clock, offset } = moment
    return new Date(offset === undefined ? instantOf(clock, values.zone, budget) : clock - offset)
  },
  format(value, options) {
    if (isDate(value)) return dateTimeText(value.getTime(), options)
    return typeof value === 'string' && parseMoment('dateTime', value) ? value : undefined
  },
  mend: withLawfulClock,
  spellings: (text) => [text, text.replace(/\.0+(?!\d)/, '')].flatMap((one) => [one, one.replace('Z', '+00:00')]),
})

export const CALENDAR_SAMPLES: Record<string, string> = {
  date: '2024-05-17',
  time: '09:30:00',
  gYear: '2024',
  gYearMonth: '2024-05',
  gMonth: '--05',
  gMonthDay: '--05-17',
  gDay: '---17',
}

/** A type whose value is its own text. */
function textual(wanted: string, takes: (text: string) => boolean): Primitive {
  const pass = (value: unknown): string | undefined => (typeof value === 'string' && takes(value) ? value : undefined)
  return { wanted, parse: pass, format: pass }
}

function calendar(builtin: string): Primitive {
  const text = textual(`a ${builtin} such as ${CALENDAR_SAMPLES[builtin]}`, (one) => Boolean(parseMoment(builtin, one)))
  return {
    ...text,
    mend: withLawfulClock,
    format(value, options) {
      if (builtin !== 'date' || !isDate(value)) return text.format(value, options)
      const instant = value.getTime()
      return Number.isNaN(instant)
        ? undefined
        : isoText(instant + offsetAt(instant, options.wire.zone ?? options.values.zone))?.split('T')[0]
    },
  }
}

function parseBase64(text: string): Buffer | undefined {
  const digits = replaceInSlices(text, /[ \t\n\r]/g, '')
  const padding = digits.endsWith('==') ? 2 : Number(digits.endsWith('='))
  const isWhole = padding > 0 ? digits.length % 4 === 0 : digits.length % 4 !== 1
  return isWhole && !/[^A-Za-z0-9+/]/.test(digits.slice(0, digits.length - padding))
    ? asUsersBytes(Buffer.from(digits, 'base64'))
    : undefined
}

/** Text counts as base64 whatever the type, since that is what `toJson` gives. */
export function bytesOf(value: unknown): Buffer | undefined {
  const bytes = typeof value === 'string' ? parseBase64(value) : value
  return isBytes(bytes) ? asBuffer(bytes) : undefined
}

function isExpandedName(text: string): boolean {
  return isWritable(parseExpandedName(text))
}

const PRIMITIVES: Record<Family, (builtin: string) => Primitive> = {
  string: () => ({
    wanted: 'a string',
    parse: (text) => text,
    format: (value) => (typeof value === 'string' ? value : undefined),
  }),
  boolean,
  int,
  long,
  decimal,
  double,
  dateTime,
  calendar,
  duration: () => textual('a duration such as P1DT2H', (text) => durationSeconds(text) !== undefined),
  QName: () => textual('a name such as {namespace}local, with a prefix that is declared', isExpandedName),
  base64Binary: () => ({
    wanted: 'bytes, or base64 text',
    parse: parseBase64,
    format: (value) => bytesOf(value)?.toString('base64'),
  }),
  hexBinary: () => ({
    wanted: 'bytes (hexBinary)',
    parse: (text) =>
      text.length % 2 === 0 && !/[^\da-fA-F]/.test(text) ? asUsersBytes(Buffer.from(text, 'hex')) : undefined,
    format: (value) => bytesOf(value)?.toString('hex').toUpperCase(),
    spellings: (text) => [text.toLowerCase()],
  }),
}

export const primitiveOf = (builtin: string): Primitive => PRIMITIVES[BUILTINS[builtin].family](builtin)
