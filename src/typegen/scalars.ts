import { type CodecOptions, literalValues } from '../codec/index.js'
import { effectiveFacets, type Family, familyOf, type Literal, type SimpleType } from '../schema/index.js'
import { quote, union } from './syntax.js'

/** A value as it is read, or all that is accepted in its place when sending. */
export type TypeForm = 'read' | 'send'

// biome-ignore lint/suspicious/noTemplateCurlyInString: it is the text of a type
const DIGITS = '`${bigint}`'

const SENT_TOO: Partial<Record<Family, string[]>> = {
  long: ['bigint', 'number', DIGITS],
  decimal: ['string', 'number', 'bigint'],
  dateTime: ['Date', 'string'],
}

function readType(family: Family, { values }: CodecOptions): string {
  if (family === 'long' || family === 'decimal' || family === 'dateTime') return values[family]
  if (family === 'int' || family === 'double') return 'number'
  if (family === 'base64Binary' || family === 'hexBinary') return 'Buffer'
  return family === 'boolean' ? 'boolean' : 'string'
}

/** The alternatives for a type that is neither a list nor a union. */
export function atomTypes(type: SimpleType, form: TypeForm, options: CodecOptions): string[] {
  const literals = literalTypes(type, effectiveFacets(type).enumeration ?? [], options)
  if (literals) return [literals]
  const family = familyOf(type) ?? 'string'
  const read = readType(family, options)
  if (form === 'read') return [read]
  if (read === 'Buffer')
    return family === 'base64Binary' && !options.isDocument
      ? ['Uint8Array', 'AsyncIterable<Uint8Array>']
      : ['Uint8Array']
  return [read, ...(type.builtin === 'date' ? ['Date'] : (SENT_TOO[family] ?? []))]
}

/** The union of the values that the texts are read as, where each value has one spelling in TypeScript. */
export function literalTypes(
  type: SimpleType,
  literals: readonly Literal[],
  options: CodecOptions,
): string | undefined {
  if (!['string', 'QName', 'int', 'boolean'].includes(familyOf(type) ?? '')) return undefined
  const values = literalValues(type, literals, options)
  if (values.length === 0) return undefined
  return union(...values.map((value) => (typeof value === 'string' ? quote(value) : String(value))))
}
