// Maps a TypeScript type to an XML Schema type. `slotFor` takes off `null` and `undefined`, gathers the tags of the
// place and of the aliases behind it, tries the rules in order, and then applies `@xml` and the facets to the result.
import { memoize, type ServiceOptions, type XmlOptions } from '../../base/index.js'
import type { TypeReference, TypeUse } from '../metadata.js'
import ts from '../source/compiler.js'
import { isOwnExport } from '../source/own-package.js'
import { alternativesOf, annotationOf } from '../source/symbols.js'
import { requireResolved } from '../source/unresolved.js'
import { mapArray, mapQuery, mapRecord } from './collections.js'
import { Converters } from './converters.js'
import { mapEnumeration } from './enumerations.js'
import { withExactType, withOwnName } from './exact-types.js'
import { boundsIn, isFacet, restricted } from './facets.js'
import { mapJson } from './json.js'
import { failAtSite, type Mapping, type Notes, type Site, type TypeRule } from './mapping.js'
import { namingSymbol } from './names.js'
import { aliasesAt, notesAt, taggedAliasesIn, taggedTwinOf } from './notes.js'
import { mapAny, mapConverted, mapPrimitive, mapStandardClass } from './scalars.js'
import { mapObject } from './structures.js'
import { TypeTable } from './table.js'
import { mapTemplate } from './templates.js'
import { mapTaggedUnion } from './unions.js'

/** The first rule that knows a type maps it. */
const RULES: TypeRule[] = [
  mapAny,
  mapConverted,
  mapJson,
  mapEnumeration,
  mapTemplate,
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

const NO_NOTES: Notes = { tags: [] }

const taggedAliasesOf = memoize(taggedAliasesIn)

export class TypeMapper implements Mapping {
  readonly checker: ts.TypeChecker
  readonly table = new TypeTable()
  readonly converters: Converters
  readonly visitedObjects = { parameter: new Set<string>(), result: new Set<string>() }
  readonly #resolvedNodes = new Set<ts.Node>()
  #depth = 0

  constructor(
    readonly program: ts.Program,
    service: ts.ClassDeclaration,
    readonly options: ServiceOptions,
  ) {
    this.checker = program.getTypeChecker()
    this.converters = new Converters(this.checker, service)
  }

  slotFor(type: ts.Type, given: Site, notes = NO_NOTES): TypeUse {
    const annotation = annotationOf(given.declaration)
    if (annotation) requireResolved(this.checker, annotation, this.#resolvedNodes)
    const admits = (flags: ts.TypeFlags) => alternativesOf(type).some((alternative) => alternative.flags & flags)
    const isOpen = admits(ts.TypeFlags.Any | ts.TypeFlags.Unknown)
    const written = isOpen ? type : this.checker.getNonNullableType(type)
    const aliases = aliasesAt(written, given, this.checker)
    const twin = aliases.length > 0 ? undefined : taggedTwinOf(written, taggedAliasesOf(this.program), this.checker)
    const present = twin ?? written
    const aliasTags = aliases.flatMap((alias) => notesAt(this.checker, alias, 'a type').tags)
    const tags = [...aliasTags, ...notes.tags]
    const site = this.siteFor(present, given, aliases, notes.xml)
    site.bounds = boundsIn(tags, site)

    if (++this.#depth > DEEPEST_NESTING) failAtSite(site, `its type nests more than ${DEEPEST_NESTING} levels deep`)
    const found = this.#referenceTo(present, site) ?? this.#refuse(type, present, site)
    this.#depth--
    const kind = this.table.find(found)?.kind
    if (site.bounds && kind !== 'array') failAtSite(site, '@minItems and @maxItems fit only an array')
    if (site.xml?.item && kind !== 'array' && kind !== 'map') failAtSite(site, 'only an array or a record has an item')
    const exact = withExactType(found, site, this)
    const limited = (reference: TypeReference, by: ts.JSDocTag[]) =>
      restricted(reference, by.filter(isFacet), site, this)
    return {
      type: site.xml?.name
        ? limited(withOwnName(limited(exact, aliasTags), site, this), notes.tags)
        : limited(exact, tags),
      optional: admits(ts.TypeFlags.VoidLike),
      nullable: isOpen || admits(ts.TypeFlags.Null),
      ...(notes.xml && { xml: notes.xml }),
    }
  }

  siteFor(type: ts.Type, site: Site, written: ts.NamedDeclaration[] = [], own: XmlOptions = {}): Site {
    // All arrays of one item are one type to the checker, and so are all strings, so their aliases count only where written.
    const isShared = type.flags & ts.TypeFlags.Object ? this.checker.isArrayType(type) : !type.isUnionOrIntersection()
    const isBranded = type.isIntersection() && type.types.some(({ flags }) => !(flags & ts.TypeFlags.Object))
    const elsewhere =
      isShared || isBranded || type.flags & ts.TypeFlags.Boolean ? [] : taggedAliasesOf(this.program).get(type)
    const declarations = [namingSymbol(type, this)?.declarations ?? [], elsewhere ?? [], written].flat()
    let xml: XmlOptions | undefined
    let tagged: ts.NamedDeclaration | undefined
    for (const declaration of declarations) {
      const options = notesAt(this.checker, declaration, 'a type').xml
      if (options) [xml, tagged] = [{ ...xml, ...options }, declaration]
    }
    const { type: exact, item } = own
    if (exact || item) xml = { ...xml, ...(exact && { type: exact }), ...(item && { item }) }
    return { ...site, xml, tagged, bounds: undefined }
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
  return "use a simple type, an array or an object with named members, or map it in the service's static converters"
}
