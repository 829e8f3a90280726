import { asBuffer, type Fields, isBytes, isDate, setOwn, ValidationError } from '../../base/index.js'
import { formatDouble } from '../../schema/index.js'
import { isoText } from '../scalars/date-text.js'

/** A value that `JSON.stringify` writes without loss. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }

/**
 * A value as data that `JSON.stringify` keeps whole: a bigint as digits, bytes as base64, a date as ISO text, and
 * `INF`, `-INF` and `NaN` as text. It can be sent again wherever the schema names a type.
 *
 * @example
 * JSON.stringify(toJson({ id: 9007199254740993n })) // {"id":"9007199254740993"}
 */
export function toJson(value: unknown): Json {
  return convert(value, [], true)
}

/** The same for data that is written at once, and so may share objects with the value. */
export const asJson = (value: unknown): Json => convert(value, [], false)

/** Gives the value itself where it is such data already, unless it `copies`. */
function convert(value: unknown, open: object[], copies: boolean): Json {
  if (typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : formatDouble(value)
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null) return null
  const isLiteral = value.constructor === Object
  if (!isLiteral && isDate(value)) return isoText(value.getTime()) ?? null
  if (!isLiteral && isBytes(value)) return asBuffer(value).toString('base64')
  if (open.includes(value)) throw new ValidationError('The value contains itself, and JSON cannot hold a cycle')
  open.push(value)
  const json = Array.isArray(value)
    ? value.map((item) => convert(item, open, copies))
    : convertFields(value as Fields, open, copies || !isLiteral)
  open.pop()
  return json
}

function convertFields(fields: Fields, open: object[], copies: boolean): Json {
  let json = copies ? {} : fields
  for (const key in fields) {
    const value = fields[key]
    if (value === undefined || !Object.hasOwn(fields, key)) continue
    const converted = convert(value, open, copies)
    if (json === fields && converted === value) continue
    if (json === fields) json = { ...fields }
    setOwn(json, key, converted)
  }
  return json as Json
}
