import { capitalize } from '../../xml/index.js'
import type { MemberMetadata, ObjectShape, TypeReference } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { requireXmlName } from '../source/errors.js'
import { isHidden, propertiesInOrder } from '../source/symbols.js'
import { baseClausesOf, requireResolved } from '../source/unresolved.js'
import { facetTagsAt } from './facets.js'
import { failAtSite, isFromLibrary, type Mapping, type Site, type TypeRule } from './mapping.js'
import { namingSymbol, typeName } from './names.js'

export const mapObject: TypeRule = (type, site, mapping) => {
  if (!isObjectType(type, mapping)) return undefined
  const name = typeName(type, site, mapping)
  return defineObject({ type, identity: type, name }, site, mapping, (owner) => {
    const base = extendedType(type, mapping)
    const own = propertiesInOrder(mapping.checker, type).filter(({ name }) => !base?.getProperty(name))
    return {
      base: base && mapping.slotFor(base, site).type,
      members: own.flatMap((property) => mapProperty(property, owner.name, site, mapping) ?? []),
    }
  })
}

/** The type is defined before its content is mapped, since that may refer to it. */
export function defineObject(
  { type, identity, name }: { type: ts.Type; identity: unknown; name: string },
  site: Site,
  mapping: Mapping,
  contentOf: (self: TypeReference) => Omit<ObjectShape, 'kind'>,
): TypeReference {
  for (const base of type.getSymbol()?.declarations?.flatMap(baseClausesOf) ?? [])
    requireResolved(mapping.checker, base)
  const documentation = symbolDocumentationOf(namingSymbol(type, mapping)?.declarations?.[0])
  const reference = mapping.table.define(identity, name, { kind: 'object', members: [] }, documentation)
  const visited = mapping.visitedObjects[site.direction]
  if (!visited.has(reference.name)) {
    visited.add(reference.name)
    mapping.table.complete(identity, contentOf(reference))
  }
  return reference
}

/** An extension has one base and cannot change a member. Any other heir lists all its members itself. */
function extendedType(type: ts.Type, mapping: Mapping): ts.Type | undefined {
  const { checker } = mapping
  const { target = type } = type as Partial<ts.TypeReference>
  const [base] = target.isClassOrInterface() ? checker.getBaseTypes(target) : []
  if (!base || !namingSymbol(base, mapping) || !isObjectType(base, mapping)) return undefined
  const isUnchanged = (inherited: ts.Symbol): boolean => {
    const own = checker.getPropertiesOfType(type).find(({ escapedName }) => escapedName === inherited.escapedName)
    if (inherited.flags & ts.SymbolFlags.Method) return true
    const isSameDeclaration = own?.declarations?.[0] === inherited.declarations?.[0]
    return !!own && isSameDeclaration && checker.getTypeOfSymbol(own) === checker.getTypeOfSymbol(inherited)
  }
  return base.getProperties().every(isUnchanged) ? base : undefined
}

export function isObjectType(type: ts.Type, mapping: Mapping): boolean {
  const { checker, program } = mapping
  const isData = (part: ts.Type) =>
    part.flags & ts.TypeFlags.Object &&
    !checker.isArrayLikeType(part) &&
    !isFromLibrary(program, namingSymbol(part, mapping))
  if (!(type.isIntersection() ? type.types : [type]).every(isData)) return false
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return false
  if (checker.getIndexInfosOfType(type).length > 0) return false
  // A bare `{}` stands for any value at all, which an empty element would silently drop.
  return type.getProperties().length > 0 || namingSymbol(type, mapping) !== undefined
}

export function mapProperty(
  property: ts.Symbol,
  owner: string,
  ownerSite: Site,
  mapping: Mapping,
): MemberMetadata | undefined {
  const declared = property.declarations?.[0]
  const isUsers = declared && !mapping.program.isSourceFileDefaultLibrary(declared.getSourceFile())
  if (property.flags & ts.SymbolFlags.Method || (declared && isHidden(declared))) {
    if (ownerSite.direction === 'result') return undefined
    const name = mapping.checker.symbolToString(property)
    failAtSite(ownerSite, `a parameter is plain data, so ${owner} cannot have the method or private member ${name}`)
  }
  const declaration = isUsers ? declared : ownerSite.declaration
  const name = requireXmlName(
    property.name.startsWith('__@') ? mapping.checker.symbolToString(property) : property.name,
    declaration,
  )
  const site = { ...ownerSite, declaration, label: `${owner}.${name}`, fallbackName: owner + capitalize(name) }
  const slot = mapping.slotFor(mapping.checker.getTypeOfSymbol(property), site, isUsers ? facetTagsAt(declared) : [])
  const optional = slot.optional || (property.flags & ts.SymbolFlags.Optional) !== 0
  return { name, ...slot, optional, documentation: symbolDocumentationOf(declared) }
}
