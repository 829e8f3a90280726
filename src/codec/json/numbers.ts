import { memoize } from '../../base/index.js'
import { compareDecimals, type Family, familyOf, formatDecimal, type SimpleType } from '../../schema/index.js'
import { Mismatch, shorten } from '../mismatch.js'

const familiesOf: (type: SimpleType) => (Family | undefined)[] = memoize((type) =>
  type.itemType ? familiesOf(type.itemType) : (type.memberTypes?.flatMap((one) => familiesOf(one)) ?? [familyOf(type)]),
)

/** Writes a number out, without its exponent. */
type Speller = (numeral: string) => string

function double(numeral: string): number {
  if (!Number.isFinite(Number(numeral))) throw new Mismatch('expected a number that fits a double', shorten(numeral))
  return Number(numeral)
}

/** The value that a number in JSON has for a type, with every digit that the type can hold. */
export function typedNumber(numeral: string, type: SimpleType, digitsOf: Speller): unknown {
  const families = familiesOf(type)
  if (families.every((family) => family === 'double')) return double(numeral)
  const digits = digitsOf(numeral)
  if (families.includes('decimal')) return digits
  const whole = /^(-?\d+)(\.0+)?$/.exec(digits)?.[1]
  if (whole && families.includes('long')) return BigInt(whole)
  // As a double, a tiny fraction could pass for a whole number.
  if (!whole && families.every((family) => family === 'int' || family === 'long')) return digits
  return double(numeral)
}

/** Where the schema names no type: a double if that keeps the value, else a long or a decimal. */
export function untypedNumber(numeral: string, digitsOf: Speller): unknown {
  const digits = digitsOf(numeral)
  const number = Number(numeral)
  if (/^-?\d+$/.test(numeral) && !Number.isSafeInteger(number)) return BigInt(numeral)
  const isKept = Number.isFinite(number) && compareDecimals(digits, formatDecimal(number)) === 0
  return isKept ? number : { $type: 'xsd:decimal', $value: digits }
}
