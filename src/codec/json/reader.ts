import {
  DEFAULT_LIMITS,
  type Fields,
  isFields,
  type Limits,
  overLimit,
  setOwn,
  tooManyValues,
} from '../../base/index.js'
import { ANY_TYPE, type Type } from '../../schema/index.js'
import { Mismatch, mapItems, shorten, within } from '../mismatch.js'
import type { Codec } from '../model/codec.js'
import { type Field, repeats, shapeOfField, simpleShape } from '../model/fields.js'
import type { Shape } from '../model/shape.js'
import type { CodecOptions } from '../options.js'
import { withinDigitLimit, withoutExponent } from '../scalars/primitives.js'
import type { Scalar } from '../scalars/scalar.js'
import { derivedType, labelledType } from '../write/element.js'
import { Writing } from '../write/writing.js'
import { typedNumber, untypedNumber } from './numbers.js'
import { EXACT_DIGITS, numeralIn } from './parse.js'

/** With these a caller writes XML of its own, which no schema checks. */
export const RAW_KEYS = ['$xml', '$any', '$attributes']

const DIGITS_PER_VALUE = 16
const ANYTHING: Shape = { kind: 'any', type: ANY_TYPE }

export interface JsonRules {
  readonly takesRawXml: boolean
  /** Another parser has read the numbers as doubles already. */
  readonly mayBeRounded?: boolean
  /** Where a type takes text, a number too long for a double gives its digits, as in the user's own files and commands. */
  readonly takesDigitsAsText?: boolean
}

/** Turns what `parseJson` gave into values that can be sent. Whether they fit the schema is left to the codec. */
export class JsonReader {
  private readonly writing: Writing
  private values = 0
  private depth = 0

  constructor(
    private readonly codec: Codec,
    readonly options: CodecOptions,
    private readonly rules: JsonRules,
  ) {
    this.writing = new Writing(codec, options)
  }

  field(field: Field, json: unknown): unknown {
    // Nothing is to be done with these, whatever the type.
    const isPlain = typeof json === 'string' ? numeralIn(json) === undefined : typeof json === 'boolean'
    if (!isPlain) return this.value(shapeOfField(field), json, Number(repeats(field)))
    this.count(1)
    return json
  }

  /** `ranks`: how many arrays stand round values of the shape. */
  value(shape: Shape, json: unknown, ranks = 0): unknown {
    this.count(1)
    if (typeof json === 'string') return this.text(shape, json)
    if (typeof json === 'number' && this.rules.mayBeRounded) return this.parsedNumber(shape, json)
    if (typeof json !== 'object' || json === null) return json
    const { limits } = this.options
    if (++this.depth > limits.depth) throw new Mismatch(overLimit('the nesting of values', 'depth', limits))
    const value = Array.isArray(json) ? this.array(shape, json, ranks) : this.object(shape, json as Fields)
    this.depth--
    return value
  }

  private parsedNumber(shape: Shape, number: number): number {
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER || scalarIn(shape)?.family === 'double') return number
    throw new Mismatch('may have been rounded by a body parser; mount the app before that parser')
  }

  private array(shape: Shape, json: unknown[], ranks: number): unknown[] {
    const isCollection = ranks === 0 && (shape.kind === 'list' || shape.kind === 'array')
    const item = isCollection ? shape.item.shape : shape
    const innerRanks = Math.max((isCollection && shape.kind === 'array' ? shape.dimensions : ranks) - 1, 0)
    const items = mapItems(json, (one) => this.value(item, one, innerRanks))
    return items.every((one, index) => one === json[index]) ? json : items
  }

  private count(values: number): void {
    this.values += values
    if (this.values > this.options.limits.jsonValues) throw tooManyValues(this.options.limits)
  }

  private readonly spell = (numeral: string): string => {
    const digits = withoutExponent(withinDigitLimit(numeral, this.options), this.options)
    // An exponent makes many digits of a few bytes.
    this.count(Math.trunc(Math.max(digits.length - numeral.length, 0) / DIGITS_PER_VALUE))
    return digits
  }

  private text(shape: Shape, text: string): unknown {
    const numeral = numeralIn(text)
    if (numeral === undefined) return text
    if (shape.kind === 'any') return untypedNumber(numeral, this.spell)
    const scalar = scalarIn(shape)
    if (scalar?.family === 'string' && this.rules.takesDigitsAsText && numeral.length > EXACT_DIGITS) return numeral
    return scalar ? typedNumber(numeral, scalar.type, this.spell) : Number(numeral)
  }

  private object(declared: Shape, json: Fields): Fields {
    // A map's keys are only data.
    if (declared.kind === 'map') return mapValues(json, (value) => this.value(declared.value.shape, value))
    const type = this.typeOf(declared, json)
    const shape = type ? this.codec.shapeOf(type) : declared
    const layout = shape.kind === 'record' ? shape.layout : undefined
    // What is required and left out is sent as nil, so it weighs as a value does.
    for (const { key, min } of layout?.members ?? []) if (min > 0 && json[key] === undefined) this.count(1)
    return mapValues(json, (value, key) => {
      const field = layout?.byKey.get(key)
      if (field) return this.field(field, value)
      if (RAW_KEYS.includes(key) && !this.rules.takesRawXml)
        throw new Mismatch('is raw XML, which is refused (option rawXml)')
      if (RAW_KEYS.includes(key)) return withNumeralsAsText(value)
      return this.value(key !== '$value' ? ANYTHING : layout?.text ? simpleShape(layout.text) : shape, value)
    })
  }

  private typeOf(shape: Shape, json: Fields): Type | undefined {
    if (json.$type === undefined && !(shape.type?.kind === 'complex' && shape.type.abstract)) return undefined
    // An error shows a wrong label or tag, and must not show how numbers are marked.
    const plain = mapValues(json, (value) =>
      typeof value === 'string' && numeralIn(value) ? Number(numeralIn(value)) : value,
    )
    if (shape.kind === 'record' || shape.kind === 'simple') return derivedType(this.writing, shape, plain)
    return shape.kind === 'any' ? labelledType(this.writing, plain.$type, ANY_TYPE) : undefined
  }
}

/** Gives `json` itself if no value changes, as is usual. */
function mapValues(json: Fields, convert: (value: unknown, key: string) => unknown): Fields {
  let fields = json
  for (const key of Object.keys(json)) {
    try {
      const value = convert(json[key], key)
      if (value === json[key]) continue
      if (fields === json) fields = { ...json }
      setOwn(fields, key, value)
    } catch (error) {
      throw within(error, shorten(key))
    }
  }
  return fields
}

const scalarIn = (shape: Shape): Scalar | undefined =>
  shape.kind === 'simple' ? shape.scalar : shape.kind === 'record' ? shape.layout.text : undefined

/** For JSON that becomes XML with no schema, where a number is only its text. */
export function withNumeralsAsText(json: unknown): unknown {
  if (typeof json === 'string') return numeralIn(json) ?? json
  return Array.isArray(json)
    ? json.map(withNumeralsAsText)
    : isFields(json)
      ? mapValues(json, withNumeralsAsText)
      : json
}

/** The user's own JSON, in a command, a file or the explorer, has no limit of size. */
export const OWN_JSON_LIMITS: Limits = {
  ...DEFAULT_LIMITS,
  jsonValues: Infinity,
  elements: Infinity,
  nameLength: Infinity,
}

export const ownJsonReader = (codec: Codec, options: CodecOptions): JsonReader =>
  new JsonReader(
    codec,
    { ...options, limits: { ...options.limits, jsonValues: Infinity } },
    { takesRawXml: true, takesDigitsAsText: true },
  )
