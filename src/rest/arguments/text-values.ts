import {
  type Field,
  isRequired,
  type JsonReader,
  Member,
  Mismatch,
  mapItems,
  parseJson,
  repeats,
  type Shape,
  shapeOfField,
} from '../../codec/index.js'
import { Scope } from '../../xml/index.js'

/** A file in a form is decoded only for a parameter that takes text. */
export type FormValue = string | { readonly bytes: Buffer; toString(): string }

/** How a parameter is written outside JSON: as one text, as a text for each item, or as JSON in one text. */
export type TextStyle = 'single' | 'items' | 'json'

/** The shape of the items of a parameter that is an array, or else its own. */
function innerShape(field: Field): { shape: Shape; isArray: boolean } {
  const shape = shapeOfField(field)
  if (repeats(field)) return { shape, isArray: true }
  const isArray = shape.kind === 'list' || (shape.kind === 'array' && shape.dimensions === 1)
  return { shape: isArray ? shape.item.shape : shape, isArray }
}

export function textStyleOf(field: Field): TextStyle {
  const { shape, isArray } = innerShape(field)
  if (shape.kind !== 'simple' && shape.kind !== 'any') return 'json'
  return isArray ? 'items' : 'single'
}

/** As in JSON, text for bytes is base64. */
function binaryValue(given: FormValue): unknown {
  if (typeof given !== 'string') return given.bytes
  // The codec would pass over the spaces, and give other bytes.
  if (given.includes(' ')) throw new Mismatch('expected base64 without spaces; write + as %2B')
  return given
}

function scalarValue(shape: Shape, given: FormValue, { options }: JsonReader): unknown {
  if (shape.kind !== 'simple') return String(given)
  const { scalar } = shape
  if (scalar.family?.endsWith('Binary')) return binaryValue(given)
  const text = String(given)
  if (text === '' && !scalar.takesEmpty) return null
  // A ticked box sends `on`, Python `True`, and ColdFusion `YES`.
  if (scalar.family === 'boolean' && /^(true|yes|on|false|no|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text)
  const values = { ...options.values, long: 'bigint', decimal: 'string', dateTime: 'string', invalid: 'error' } as const
  return scalar.read(text, Scope.ROOT, { ...options, values }, true)
}

/** The value of a parameter that came as these texts, by its type. Empty text that the type cannot take is `null`. */
export function valueOfTexts(field: Field, texts: readonly FormValue[], reader: JsonReader): unknown {
  const style = textStyleOf(field)
  const { shape } = innerShape(field)
  if (style !== 'items' && texts.length > 1) throw new Mismatch('is given twice')
  if (style === 'single') return scalarValue(shape, texts[0], reader)
  if (style === 'json')
    return reader.field(field, texts[0] === '' ? null : parseJson(String(texts[0]), reader.options.limits))
  const items = mapItems(texts, (text) => scalarValue(shape, text, reader))
  return items.length === 1 && items[0] === null ? [] : items
}

/** Text has no way to write an empty array but to leave it out. */
export const isEmptyIfAbsent = (field: Field): boolean =>
  field instanceof Member && field.min > 0 && !field.nillable && textStyleOf(field) === 'items'

/** Whether text must be given for it: nothing stands in for its absence. */
export const isNeededAsText = (field: Field): boolean =>
  isRequired(field) && !isEmptyIfAbsent(field) && !(field instanceof Member && field.nillable)
