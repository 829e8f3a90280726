// Simple values, where a signature has another type than the contract that its class serves.
import { isBytes, isDate, KIND_OF_FAMILY, type ValueKind } from '../../base/index.js'
import { expected } from '../../codec/index.js'
import { type Family, parseMoment } from '../../schema/index.js'

export type Cast = (value: never) => unknown

const AS_IT_IS: Cast = (value) => value

function safeNumber(value: bigint): number {
  if (Number.isSafeInteger(Number(value))) return Number(value)
  throw expected(`a whole number within ±${Number.MAX_SAFE_INTEGER}`, value)
}

function finiteNumber(digits: string): number {
  if (Number.isFinite(Number(digits))) return Number(digits)
  throw expected('a smaller number', digits)
}

function startOfDay(text: string): Date {
  const { clock = Number.NaN, offset = 0 } = parseMoment('date', text) ?? {}
  if (Number.isNaN(new Date(clock - offset).getTime())) throw expected('a day that a Date can hold', text)
  return new Date(clock - offset)
}

/** By what the contract has, and then by what the method may want instead. */
const INWARD: Partial<Record<Family | 'date', Partial<Record<ValueKind, Cast>>>> = {
  decimal: { number: finiteNumber },
  long: { number: safeNumber, string: String },
  int: { bigint: BigInt, string: String },
  double: { string: String },
  dateTime: { string: (moment: Date) => moment.toISOString() },
  date: { Date: startOfDay },
}

/** What the codec writes beside a family's own values, and what is made into text first. */
const OUTWARD: Partial<Record<Family | 'date', Partial<Record<ValueKind, Cast>>>> = {
  string: { number: String, bigint: String },
  decimal: { number: AS_IT_IS, bigint: AS_IT_IS },
  long: { number: AS_IT_IS, string: AS_IT_IS },
  int: { bigint: String, string: AS_IT_IS },
  double: { bigint: String, string: AS_IT_IS },
  dateTime: { string: AS_IT_IS },
  date: { Date: AS_IT_IS },
}

/** `null` where the values pass as they are, and `undefined` where none of `kinds` can stand for the family. */
export function castFor(
  { family, builtin }: { family: Family; builtin: string },
  kinds: readonly ValueKind[],
  isInward: boolean,
): Cast | null | undefined {
  if (kinds.includes(KIND_OF_FAMILY[family])) return null
  const casts = (isInward ? INWARD : OUTWARD)[builtin === 'date' ? builtin : family]
  const cast = kinds.map((kind) => casts?.[kind]).find(Boolean)
  return cast === AS_IT_IS ? null : cast
}

export function kindOfValue(value: unknown): ValueKind {
  if (typeof value !== 'object') return typeof value as ValueKind
  return Array.isArray(value) ? 'array' : isDate(value) ? 'Date' : isBytes(value) ? 'bytes' : 'object'
}
