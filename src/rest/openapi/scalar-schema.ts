import { CALENDAR_SAMPLES, type CodecOptions, type Json, literalValues, toJson } from '../../codec/index.js'
import {
  BUILTINS,
  effectiveFacets,
  type Facets,
  type Family,
  familyOf,
  type Literal,
  parseDouble,
  type SimpleType,
} from '../../schema/index.js'
import { jsonPattern } from './json-pattern.js'

export interface JsonSchema {
  [keyword: string]: Json | JsonSchema | JsonSchema[] | undefined
  description?: string
}

export interface ScalarRules {
  readonly options: CodecOptions
  /** The values are a class's, where a date is a plain day. Other stacks add a zone to it. */
  readonly hasPlainDates: boolean
}

const BOUNDS = [
  ['minInclusive', 'minimum', 'At least'],
  ['maxInclusive', 'maximum', 'At most'],
  ['minExclusive', 'exclusiveMinimum', 'More than'],
  ['maxExclusive', 'exclusiveMaximum', 'Less than'],
] as const

/** Families whose JSON is their text as XML has it, so that a pattern holds for both. */
const TEXTUAL: readonly (Family | undefined)[] = ['string', 'decimal', 'calendar', 'duration']

export function described(schema: JsonSchema, ...notes: (string | undefined | false)[]): JsonSchema {
  const description = [...notes, schema.description].filter(Boolean).join('\n\n')
  return description ? { ...schema, description } : schema
}

function atomSchema(builtin: string, { options, hasPlainDates }: ScalarRules): JsonSchema {
  const { family, min, max } = BUILTINS[builtin]
  const example = (sample: string): JsonSchema => ({
    type: 'string',
    description: `An xsd:${builtin}, such as ${sample}.`,
  })
  switch (family) {
    case 'boolean':
      return { type: 'boolean' }
    case 'int':
      return builtin === 'int'
        ? { type: 'integer', format: 'int32' }
        : { type: 'integer', minimum: Number(min), maximum: Number(max) }
    case 'long':
      return {
        type: 'string',
        format: builtin === 'long' ? 'int64' : undefined,
        pattern: min !== undefined && min >= 0n ? '^[0-9]+$' : '^-?[0-9]+$',
      }
    case 'decimal':
      return { type: 'string', format: 'decimal', pattern: '^[+-]?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)$' }
    case 'double':
      return { type: 'number', format: builtin }
    case 'dateTime':
      return options.values.dateTime === 'Date'
        ? { type: 'string', format: 'date-time' }
        : example('2024-05-17T09:30:00Z')
    case 'calendar':
      return builtin === 'date' && hasPlainDates
        ? { type: 'string', format: 'date' }
        : example(CALENDAR_SAMPLES[builtin])
    case 'duration':
      return example('P1DT2H')
    case 'QName':
      return example('{namespace}local')
    case 'base64Binary':
    case 'hexBinary':
      return { type: 'string', format: 'byte', contentEncoding: 'base64' }
    case 'string':
      return { type: 'string' }
  }
}

/** The values that these texts are read as, as JSON has them. */
export function literalsOf(type: SimpleType, literals: readonly Literal[], { options }: ScalarRules): Json[] {
  const values = literalValues(type, literals, options)
  return [...new Map(values.map(toJson).map((value) => [JSON.stringify(value), value])).values()]
}

const patternsOf = (type: SimpleType | undefined): string[][] =>
  type ? [...(type.facets.patterns ? [type.facets.patterns] : []), ...patternsOf(type.base)] : []

/** Adds a type's facets to its schema. Those that JSON Schema has no keyword for are put in words. */
class FacetWriter {
  readonly notes: string[] = []
  private readonly family?: Family

  constructor(
    private readonly type: SimpleType,
    private readonly schema: JsonSchema,
  ) {
    this.family = familyOf(type)
  }

  bounds(facets: Facets): void {
    for (const [facet, keyword, words] of BOUNDS) {
      const bound = facets[facet]
      const number = (this.family === 'int' || this.family === 'double') && parseDouble(bound ?? '')
      if (typeof number === 'number' && Number.isFinite(number)) this.schema[keyword] = number
      else if (bound !== undefined) this.notes.push(`${words} ${bound}.`)
    }
  }

  sizes({ length, minLength = length, maxLength = length, totalDigits, fractionDigits }: Facets): void {
    if (this.type.itemType) Object.assign(this.schema, { minItems: minLength, maxItems: maxLength })
    else if (this.family === 'string') Object.assign(this.schema, { minLength, maxLength })
    else if (this.family?.endsWith('Binary')) {
      if (minLength) this.notes.push(`At least ${minLength} bytes.`)
      if (maxLength !== undefined) this.notes.push(`At most ${maxLength} bytes.`)
    }
    if (totalDigits !== undefined) this.notes.push(`At most ${totalDigits} digits.`)
    if (fractionDigits !== undefined && this.family === 'decimal')
      this.notes.push(`At most ${fractionDigits} digits after the point.`)
  }

  patterns(): void {
    const more: JsonSchema[] = []
    for (const alternatives of patternsOf(this.type)) {
      const pattern = TEXTUAL.includes(this.family) && jsonPattern(alternatives)
      if (!pattern) this.notes.push(`Its text in XML matches ${alternatives.map((one) => `\`${one}\``).join(' or ')}.`)
      else if (this.schema.pattern) more.push({ pattern })
      else this.schema.pattern = pattern
    }
    if (more.length > 0) this.schema.allOf = more
  }
}

/** The JSON Schema of a simple type's values, as `toJson` gives them. */
export function scalarSchema(type: SimpleType, rules: ScalarRules): JsonSchema {
  const { itemType, memberTypes, builtin } = type
  const schema: JsonSchema = itemType
    ? { type: 'array', items: scalarSchema(itemType, rules) }
    : memberTypes
      ? { anyOf: memberTypes.map((member) => scalarSchema(member, rules)) }
      : atomSchema(builtin, rules)
  const facets = effectiveFacets(type)
  const values = literalsOf(type, facets.enumeration ?? [], rules)
  if (values.length > 0) return { type: schema.type, enum: values }
  const writer = new FacetWriter(type, schema)
  writer.bounds(facets)
  writer.sizes(facets)
  writer.patterns()
  return described(schema, writer.notes.join(' '))
}
