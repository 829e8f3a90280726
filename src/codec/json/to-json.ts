import { asBuffer, type Fields, isBytes, isDate, setOwn, ValidationError } from '../../base/index.js'
import { formatDouble } from '../../schema/index.js'
import { isoText } from '../scalars/primitives.js'

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }

/**
 * A value as data that `JSON.stringify` keeps whole: a bigint as digits, bytes as base64, a date as ISO text, and
 * `INF`, `-INF` and `NaN` as text. It can be sent again wherever the schema names a type.
 */
export function toJson(value: unknown): Json {
  return convert(value, new Set())
}

function convert(value: unknown, open: Set<object>): Json {
  if (typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : formatDouble(value)
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null) return null
  if (isDate(value)) return isoText(value.getTime()) ?? null
  if (isBytes(value)) return asBuffer(value).toString('base64')
  if (open.has(value)) throw new ValidationError('The value contains itself, and JSON cannot hold a cycle')
  open.add(value)
  const json = Array.isArray(value) ? value.map((item) => convert(item, open)) : convertFields(value, open)
  open.delete(value)
  return json
}

function convertFields(fields: object, open: Set<object>): Json {
  const json: Fields = {}
  for (const [key, value] of Object.entries(fields)) if (value !== undefined) setOwn(json, key, convert(value, open))
  return json as Json
}
