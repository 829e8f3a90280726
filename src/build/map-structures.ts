import ts from './compiler.js'
import { documentationOf } from './documentation.js'
import { capitalize, isFromLibrary, type Mapping, refuseAt, type Site, type TypeRule } from './mapping.js'
import type { Member } from './metadata.js'
import { requireXmlName } from './refusal.js'
import { isHidden, propertiesInOrder } from './symbols.js'
import { namingSymbol, typeName } from './type-names.js'
import { baseClausesOf, requireResolved } from './unresolved.js'

export const mapArray: TypeRule = (type, site, mapping) => {
  const [itemType] = mapping.checker.isArrayType(type) ? mapping.checker.getTypeArguments(type as ts.TypeReference) : []
  if (!itemType) return undefined
  const item = mapping.slotFor(itemType, site)
  if (item.optional) refuseAt(site, 'an item of an array cannot be undefined; use null')
  const prefix = item.nullable && item.type.name !== 'anyType' ? 'ArrayOfNullable' : 'ArrayOf'
  return mapping.table.defineByShape(prefix + capitalize(item.type.name), { kind: 'array', item })
}

export const mapObject: TypeRule = (type, site, mapping) => {
  if (!isPlainObject(type, mapping)) return undefined
  for (const base of type.getSymbol()?.declarations?.flatMap(baseClausesOf) ?? [])
    requireResolved(mapping.checker, base)

  // The type is defined before its members are mapped, since they may refer to it.
  const members: Member[] = []
  const documentation = documentationOf(namingSymbol(type, mapping)?.declarations?.[0])
  const reference = mapping.table.define(
    type,
    typeName(type, site, mapping),
    { kind: 'object', members },
    documentation,
  )
  const visited = mapping.visitedObjects[site.direction]
  if (visited.has(type)) return reference
  visited.add(type)
  for (const property of propertiesInOrder(mapping.checker, type)) {
    const member = mapProperty(property, reference.name, site, mapping)
    if (member) members.push(member)
  }
  return reference
}

function isPlainObject(type: ts.Type, mapping: Mapping): boolean {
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

function mapProperty(property: ts.Symbol, owner: string, ownerSite: Site, mapping: Mapping): Member | undefined {
  const declared = property.declarations?.[0]
  const isUsers = declared && !mapping.program.isSourceFileDefaultLibrary(declared.getSourceFile())
  if (property.flags & ts.SymbolFlags.Method || (declared && isHidden(declared))) {
    if (ownerSite.direction === 'result') return undefined
    const name = mapping.checker.symbolToString(property)
    refuseAt(ownerSite, `a parameter is plain data, so ${owner} cannot have the method or private member ${name}`)
  }
  const declaration = isUsers ? declared : ownerSite.declaration
  const name = requireXmlName(
    property.name.startsWith('__@') ? mapping.checker.symbolToString(property) : property.name,
    declaration,
  )
  const site = { ...ownerSite, declaration, label: `${owner}.${name}`, fallbackName: owner + capitalize(name) }
  const slot = mapping.slotFor(mapping.checker.getTypeOfSymbol(property), site)
  const optional = slot.optional || (property.flags & ts.SymbolFlags.Optional) !== 0
  return { name, ...slot, optional, documentation: documentationOf(declared) }
}
