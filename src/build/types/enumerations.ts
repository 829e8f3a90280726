import { indexOfForbidden } from '../../xml/index.js'
import type { Facet } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { alternativesOf, annotationOf, symbolAt } from '../source/symbols.js'
import { referredName } from '../source/unresolved.js'
import { hasSameValues } from './exact-types.js'
import { failAtSite, type TypeRule } from './mapping.js'
import { namingSymbol, typeName, typeOptions } from './names.js'

export const mapEnumeration: TypeRule = (type, site, mapping) => {
  const literals = alternativesOf(type)
  if (!literals.every((literal) => literal.isLiteral())) return undefined
  const base = baseOf(literals)
  if (!base) return undefined
  const { compat = 'axis' } = mapping.options
  if (compat !== 'axis' && base === 'int' && type.flags & ts.TypeFlags.EnumLike && !site.xml?.type)
    failAtSite(site, `${compat} sends an enum by its members' names; give them those as values, as in Red = 'Red'`)
  const exact = site.xml?.type && hasSameValues(site.xml.type, base) ? site.xml.type : base
  const facets = literals.map(
    (literal): Facet => ({
      name: 'enumeration',
      value: enumerationTextOf(literal),
      documentation: symbolDocumentationOf(literal.getSymbol()?.valueDeclaration),
    }),
  )
  const unwritable = facets.find(({ value }) => indexOfForbidden(value) >= 0)
  if (unwritable) failAtSite(site, `XML cannot carry the value ${JSON.stringify(unwritable.value)}`)

  const declaration = namingSymbol(type, mapping)?.declarations?.[0]
  const source = declaration ?? annotationOf(site.declaration) ?? site.declaration
  const name = typeName(type, site, mapping)
  const shape = { kind: 'restriction' as const, base: exact, facets: inWrittenOrder(facets, source, mapping.checker) }
  return mapping.table.defineByShape(name, { ...shape, ...typeOptions(name, site) }, symbolDocumentationOf(declaration))
}

export function baseOf(literals: ts.LiteralType[]): string | undefined {
  const values = literals.map(({ value }) => value)
  if (values.every((value) => typeof value === 'string')) return 'string'
  if (values.every((value) => typeof value === 'object')) return 'long'
  if (!values.every((value) => typeof value === 'number')) return undefined
  return values.every((value) => (value | 0) === value) ? 'int' : 'double'
}

export function enumerationTextOf({ value }: ts.LiteralType): string {
  if (typeof value === 'object') return `${value.negative ? '-' : ''}${value.base10Value}`
  return typeof value === 'number' ? String(value).replace('Infinity', 'INF') : value
}

const spellsValue = (node: ts.Node): boolean =>
  ts.isLiteralTypeNode(node) ||
  ts.isLiteralExpression(node) ||
  ts.isPrefixUnaryExpression(node) ||
  ts.isEnumMember(node)

/** The checker's own order changes with unrelated code. Values that are written nowhere come last, sorted. */
function inWrittenOrder(facets: Facet[], source: ts.Node, checker: ts.TypeChecker): Facet[] {
  const ranks = new Map<string, number>()
  const seen = new Set<ts.Node>()
  const visit = (node: ts.Node): void => {
    if (seen.has(node)) return
    seen.add(node)
    const type = spellsValue(node) ? checker.getTypeAtLocation(node) : undefined
    if (type?.isLiteral()) {
      if (!ranks.has(enumerationTextOf(type))) ranks.set(enumerationTextOf(type), ranks.size)
      return
    }
    const name = referredName(node)
    for (const declaration of (name && symbolAt(checker, name)?.declarations) ?? []) {
      if (!ts.isInterfaceDeclaration(declaration)) visit(declaration)
    }
    ts.forEachChild(node, visit)
  }
  visit(source)
  const rank = ({ value }: Facet) => ranks.get(value) ?? ranks.size
  const distinct = new Map(facets.map((facet) => [facet.value, facet]))
  return [...distinct.values()].sort((a, b) => rank(a) - rank(b) || (a.value < b.value ? -1 : 1))
}
