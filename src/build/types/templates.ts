import { indexOfForbidden } from '../../xml/index.js'
import ts from '../source/compiler.js'
import { alternativesOf } from '../source/symbols.js'
import { failAtSite, type TypeRule } from './mapping.js'

const ANYTHING = '[\\s\\S]*'

/** By the intrinsic type that makes each. */
const CASES: Record<string, string> = {
  Uppercase: '\\P{Ll}*',
  Lowercase: '\\P{Lu}*',
  Capitalize: `(\\P{Ll}${ANYTHING})?`,
  Uncapitalize: `(\\P{Lu}${ANYTHING})?`,
}

const escaped = (text: string): string => text.replace(/[\\|.?*+(){}\-[\]^]/g, '\\$&').replaceAll('$', '[$]')

function patternOf(type: ts.Type): string | undefined {
  if (type.isStringLiteral()) return escaped(type.value)
  if (type.flags & (ts.TypeFlags.String | ts.TypeFlags.Any)) return ANYTHING
  if (type.flags & ts.TypeFlags.Number) return '[+\\-]?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)([eE][+\\-]?[0-9]+)?'
  if (type.flags & ts.TypeFlags.BigInt) return '-?(0|[1-9][0-9]*)'
  if (type.flags & ts.TypeFlags.StringMapping)
    return (type as ts.StringMappingType).type.flags & ts.TypeFlags.String ? CASES[type.symbol.name] : undefined
  if (type.isIntersection()) return type.types.map(patternOf).find(Boolean)
  if (!(type.flags & ts.TypeFlags.TemplateLiteral)) return undefined
  const { texts, types } = type as ts.TemplateLiteralType
  const holes = types.map(patternOf)
  return holes.includes(undefined) ? undefined : texts.map((text, at) => escaped(text) + (holes[at] ?? '')).join('')
}

/** A parameter of a template literal type must match it. A result needs no check, and is a plain string. */
export const mapTemplate: TypeRule = (type, site, { table }) => {
  const alternatives = alternativesOf(type)
  const isTemplate = ({ flags }: ts.Type) => flags & (ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping)
  if (site.direction === 'result' || !alternatives.some(isTemplate)) return undefined
  const patterns = alternatives.map((one) => (one.flags & ts.TypeFlags.StringLike ? patternOf(one) : undefined))
  if (patterns.includes(undefined)) return undefined
  const value = patterns.sort().join('|')
  if (indexOfForbidden(value) >= 0) failAtSite(site, 'XML cannot carry the text of its type')
  return table.defineLocal(site.fallbackName, 'string', [{ name: 'pattern', value }])
}
