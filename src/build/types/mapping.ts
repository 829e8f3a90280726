import type { ServiceOptions, XmlOptions } from '../../base/index.js'
import type { Bounds, TypeReference, TypeUse } from '../metadata.js'
import type ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import type { Converters } from './converters.js'
import type { TypeTable } from './table.js'

/** Where a type is used. */
export interface Site {
  /** The parameter, property or method that an error points to. */
  declaration: ts.Node
  /** How an error names it, such as `Order.lines`. */
  label: string
  /** The name for a type that has none of its own. */
  fallbackName: string
  /** A parameter's type is a promise that the server must keep; of a result, only the data is sent. */
  direction: 'parameter' | 'result'
  /** For the rules: what `@xml` says of this type, on its declaration, on an alias or at the site. */
  xml?: XmlOptions
  /** For the rules: the declaration that has given the type its `@xml`. */
  tagged?: ts.NamedDeclaration
  /** For the rules: what `@minItems` and `@maxItems` say. */
  bounds?: Bounds
}

/** What is written about a declaration beside its type. */
export interface Notes {
  /** Its facets and bounds. */
  tags: ts.JSDocTag[]
  xml?: XmlOptions
}

/** What the rules share while the types of one service are mapped. */
export interface Mapping {
  readonly program: ts.Program
  readonly checker: ts.TypeChecker
  readonly table: TypeTable
  readonly visitedObjects: Record<Site['direction'], Set<string>>
  readonly options: ServiceOptions
  readonly converters: Converters
  slotFor(type: ts.Type, site: Site, notes?: Notes): TypeUse
  /** The site as the rules get it. */
  siteFor(type: ts.Type, site: Site): Site
}

/** Maps one kind of type, and gives `undefined` for any other. `type` holds no `null` or `undefined`. */
export type TypeRule = (type: ts.Type, site: Site, mapping: Mapping) => TypeReference | undefined

export const builtIn = (name: string): TypeReference => ({ kind: 'builtIn', name })

export function failAtSite(site: Site, problem: string): never {
  return failAt(site.declaration, `${site.label}: ${problem}`)
}

export const isFromLibrary = (program: ts.Program, symbol: ts.Symbol | undefined): boolean =>
  symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile())) ?? false
