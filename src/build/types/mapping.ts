import type { TypeReference, TypeUse } from '../metadata.js'
import type ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import type { TypeTable } from './table.js'

/** Where a type is used. */
export interface Site {
  /** The parameter, property or method that an error points to. */
  declaration: ts.Node
  /** How an error names it, such as `Order.lines`. */
  label: string
  /** The name for a type that has none of its own. */
  fallbackName: string
  /** A method receives plain data, so a parameter's type can promise less than a result's. */
  direction: 'parameter' | 'result'
}

/** What the rules share while the types of one service are mapped. */
export interface Mapping {
  readonly program: ts.Program
  readonly checker: ts.TypeChecker
  readonly table: TypeTable
  readonly visitedObjects: Record<Site['direction'], Set<string>>
  slotFor(type: ts.Type, site: Site, facetTags?: ts.JSDocTag[]): TypeUse
}

/** One row of the type table. Gives `undefined` for a type of another row. `type` holds no `null` or `undefined`. */
export type TypeRule = (type: ts.Type, site: Site, mapping: Mapping) => TypeReference | undefined

export const builtIn = (name: string): TypeReference => ({ kind: 'builtIn', name })

export function failAtSite(site: Site, problem: string): never {
  return failAt(site.declaration, `${site.label}: ${problem}`)
}

export const isFromLibrary = (program: ts.Program, symbol: ts.Symbol | undefined): boolean =>
  symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile())) ?? false
