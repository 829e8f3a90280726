import type { TypeReference, TypeUse } from '../metadata.js'
import ts from '../source/compiler.js'
import { isOwnExport } from '../source/own-package.js'
import { alternativesOf, annotationOf } from '../source/symbols.js'
import { requireResolved } from '../source/unresolved.js'
import { mapArray, mapQuery, mapRecord } from './collections.js'
import { mapEnumeration } from './enumerations.js'
import { aliasFacetTags, restricted } from './facets.js'
import { failAtSite, type Mapping, type Site, type TypeRule } from './mapping.js'
import { mapAny, mapPrimitive, mapStandardClass } from './scalars.js'
import { mapObject } from './structures.js'
import { TypeTable } from './table.js'
import { mapTaggedUnion } from './unions.js'

/** The first rule that knows a type maps it. */
const RULES: TypeRule[] = [
  mapAny,
  mapEnumeration,
  mapPrimitive,
  mapStandardClass,
  mapArray,
  mapRecord,
  mapQuery,
  mapObject,
  mapTaggedUnion,
]

// A generic type can grow without end: `interface Nest<T> { inner: Nest<T[]> }`.
const DEEPEST_NESTING = 200

export class TypeMapper implements Mapping {
  readonly program: ts.Program
  readonly checker: ts.TypeChecker
  readonly table = new TypeTable()
  readonly visitedObjects = { parameter: new Set<string>(), result: new Set<string>() }
  readonly #resolvedNodes = new Set<ts.Node>()
  #depth = 0

  constructor(program: ts.Program) {
    this.program = program
    this.checker = program.getTypeChecker()
  }

  slotFor(type: ts.Type, site: Site, facetTags: ts.JSDocTag[] = []): TypeUse {
    const annotation = annotationOf(site.declaration)
    if (annotation) requireResolved(this.checker, annotation, this.#resolvedNodes)
    const admits = (flags: ts.TypeFlags) => alternativesOf(type).some((alternative) => alternative.flags & flags)
    const isOpen = admits(ts.TypeFlags.Any | ts.TypeFlags.Unknown)
    const present = isOpen ? type : this.checker.getNonNullableType(type)

    if (++this.#depth > DEEPEST_NESTING) failAtSite(site, `its type nests more than ${DEEPEST_NESTING} levels deep`)
    const reference = this.#referenceTo(present, site) ?? this.#refuse(type, present, site)
    this.#depth--
    const facets = [...aliasFacetTags(present, site, this.checker), ...facetTags]
    return {
      type: restricted(reference, facets, site, this),
      optional: admits(ts.TypeFlags.VoidLike),
      nullable: isOpen || admits(ts.TypeFlags.Null),
    }
  }

  #referenceTo(type: ts.Type, site: Site): TypeReference | undefined {
    if (isOwnExport(type.getSymbol(), 'Context')) failAtSite(site, 'Context can only be the last parameter of a method')
    for (const rule of RULES) {
      const reference = rule(type, site, this)
      if (reference) return reference
    }
    return undefined
  }

  #refuse(type: ts.Type, present: ts.Type, site: Site): never {
    const problem = `the type ${this.checker.typeToString(type)} has no XML Schema form`
    return failAtSite(site, `${problem}; ${adviceFor(this.checker, present)}`)
  }
}

function adviceFor(checker: ts.TypeChecker, type: ts.Type): string {
  if (type.getCallSignatures().length > 0) return 'a function cannot be sent'
  if (type.isUnion()) return 'a union can hold only literals of one kind, or object types with a literal tag'
  const parts = type.isIntersection() ? type.types : [type]
  if (parts.some(({ flags }) => flags & ts.TypeFlags.TypeParameter)) return 'name a concrete type'
  if (checker.isTupleType(type)) return 'use an array, or an object with named members'
  return 'use a simple type, an array, or an object with named members'
}
