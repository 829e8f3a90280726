import ts from '../source/compiler.js'
import { alternativesOf, annotationOf } from '../source/symbols.js'
import { isUnresolved } from '../source/unresolved.js'
import { builtIn, failAtSite, isFromLibrary, type Mapping, type Site, type TypeRule } from './mapping.js'

export const UUID_PATTERN = '[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[0-9a-fA-F]{4}-[0-9a-fA-F]{4}-[0-9a-fA-F]{12}'

const PRIMITIVES: [ts.TypeFlags, string][] = [
  [ts.TypeFlags.String, 'string'],
  [ts.TypeFlags.Number, 'double'],
  [ts.TypeFlags.BigInt, 'long'],
]

/** By the property that brands each marker type. */
const BRANDS = { __int: 'int', __float: 'float', __decimal: 'decimal', __dateOnly: 'date', __uuid: 'uuid' }

export const mapAny: TypeRule = (type, site, { checker }) => {
  if (!(type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))) return undefined
  if (!annotationOf(site.declaration))
    failAtSite(site, 'its type cannot be inferred; write it, or unknown for any value')
  if (isUnresolved(checker, type)) failAtSite(site, 'cannot resolve its type; check the names and imports behind it')
  return builtIn('anyType')
}

export const mapConverted: TypeRule = (type, _site, { converters, table }) => {
  const { name, base } = converters.of(type) ?? {}
  return name && base
    ? table.defineByShape(name, { kind: 'restriction', base, facets: [], converter: name })
    : undefined
}

export const mapPrimitive: TypeRule = (type, site, { table }) => {
  const alternatives = alternativesOf(type)
  if (alternatives.every(({ flags }) => flags & ts.TypeFlags.BooleanLiteral)) {
    // The schema takes both values, so a parameter of type `true` could receive `false`.
    return alternatives.length > 1 || site.direction === 'result' ? builtIn('boolean') : undefined
  }
  const [name, ...others] = new Set(alternatives.map((alternative) => primitiveName(alternative, site)))
  if (!name || others.length > 0) return undefined
  if (name !== 'uuid') return builtIn(name)
  const facets = [{ name: 'pattern' as const, value: UUID_PATTERN }]
  return table.defineByShape('Uuid', { kind: 'restriction', base: 'string', facets })
}

function primitiveName(type: ts.Type, site: Site): string | undefined {
  // A literal comes here only beside its whole primitive, as in `'red' | (string & {})`.
  if (type.isStringLiteral()) return 'string'
  if (type.flags & ts.TypeFlags.StringLike && site.direction === 'result') return 'string'
  const parts = type.isIntersection() ? type.types : [type]
  const primitive = PRIMITIVES.find(([flag]) => parts.some(({ flags }) => flags & flag))?.[1]
  const brand = Object.entries(BRANDS).find(([property]) => type.getProperty(property))?.[1]
  return primitive && (brand ?? primitive)
}

export const mapStandardClass: TypeRule = (type, _site, mapping) => {
  const name = standardClassOf(type, mapping)
  return name && builtIn(name)
}

/** The built-in type of a `Date`, or of bytes. */
export function standardClassOf(type: ts.Type, { program, checker }: Mapping): 'dateTime' | 'base64Binary' | undefined {
  const isStandard = (candidate: ts.Type, name: string) =>
    candidate.getSymbol()?.name === name && isFromLibrary(program, candidate.getSymbol())
  const isBytes = (candidate: ts.Type): boolean => {
    const symbol = candidate.getSymbol()
    if (symbol?.name !== 'Buffer') return isStandard(candidate, 'Uint8Array')
    return checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes()?.some(isBytes) ?? false
  }
  if (isStandard(type, 'Date')) return 'dateTime'
  return alternativesOf(type).every(isBytes) ? 'base64Binary' : undefined
}
