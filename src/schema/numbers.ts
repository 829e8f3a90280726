const INTEGER = /^[+-]?\d+$/
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/
const DOUBLE = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
// Java, PHP and zeep spell these in their own ways.
const SPECIAL_DOUBLES = new Map([
  ...['INF', '+INF', 'Infinity', 'inf'].map((text) => [text, Infinity] as const),
  ...['-INF', '-Infinity', '-inf'].map((text) => [text, -Infinity] as const),
  ...['NaN', 'NAN', 'nan'].map((text) => [text, Number.NaN] as const),
])

export const isIntegerText = (text: string): boolean => INTEGER.test(text)
export const isDecimalText = (text: string): boolean => DECIMAL.test(text)

/** A double holds any integer of this many digits exactly. */
const EXACT_DIGITS = 15

/**
 * The value of a short `-12.5` in ASCII, else NaN. Both sides of the division are exact, so it rounds as the engine's
 * parser does.
 */
export function parseShortBytes(bytes: Uint8Array, from: number, end: number, takesPoint: boolean): number {
  const start = bytes[from] === 45 ? from + 1 : from
  if (end - from > EXACT_DIGITS || start >= end) return Number.NaN
  let digits = 0
  let scale = 0
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 48
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit
      scale *= 10
    } else if (digit === -2 && scale === 0 && at > start && takesPoint) scale = 1
    else return Number.NaN
  }
  return (start > from ? -digits : digits) / (scale || 1)
}

const shortBytes = new Uint8Array(EXACT_DIGITS)

export function parseShort(text: string, takesPoint = true): number {
  if (text.length > EXACT_DIGITS) return Number.NaN
  for (let at = 0; at < text.length; at++) shortBytes[at] = Math.min(text.charCodeAt(at), 0xff)
  return parseShortBytes(shortBytes, 0, text.length, takesPoint)
}

export function parseDouble(text: string): number | undefined {
  const short = parseShort(text)
  if (!Number.isNaN(short)) return short
  return DOUBLE.test(text) ? Number(text) : SPECIAL_DOUBLES.get(text)
}

const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => `${count / 100}`.slice(1))

export function formatDouble(value: number): string {
  // Amounts of money are common, and the engine's search for the shortest digits costs more than the rest of an element.
  const hundredths = Math.round(value * 100)
  if (value > 0 && value < 1e7 && hundredths / 100 === value) return Math.trunc(value) + HUNDREDTHS[hundredths % 100]
  if (Number.isFinite(value)) return value === 0 && 1 / value < 0 ? '-0' : `${value}`
  if (Number.isNaN(value)) return 'NaN'
  return value > 0 ? 'INF' : '-INF'
}

/** A finite number's shortest digits, never in exponent form. */
export function formatDecimal(value: number): string {
  const [mantissa, exponent] = String(Math.abs(value)).split('e')
  const sign = value < 0 ? '-' : ''
  if (!exponent) return sign + mantissa
  const digits = mantissa.replace('.', '')
  const point = Number(exponent) + 1
  return sign + (point > 0 ? digits.padEnd(point, '0') : `0.${'0'.repeat(-point)}${digits}`)
}

/** The significant digits of a decimal's text, before and after the point. */
export function decimalDigits(text: string): { whole: string; fraction: string } {
  const [whole, fraction = ''] = text.replace(/^[+-]/, '').split('.')
  let end = fraction.length
  while (fraction[end - 1] === '0') end--
  return { whole: whole.replace(/^0+/, ''), fraction: fraction.slice(0, end) }
}

/** Compares exactly, however many digits there are. */
export function compareDecimals(a: string, b: string): number {
  const [left, right] = [decimalDigits(a), decimalDigits(b)]
  const signOf = (text: string, { whole, fraction }: typeof left): number =>
    whole || fraction ? (text[0] === '-' ? -1 : 1) : 0
  const sign = signOf(a, left)
  if (sign !== signOf(b, right)) return Math.sign(sign - signOf(b, right))
  // Digits compare as text, since a `BigInt` of millions of them takes seconds to make.
  const order = (one: string, other: string): number => Number(one > other) - Number(one < other)
  const size =
    Math.sign(left.whole.length - right.whole.length) ||
    order(left.whole, right.whole) ||
    order(left.fraction, right.fraction)
  return size && sign * size
}
