import { suggestion } from '../../base/index.js'
import type { ObjectShape, TypeReference } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { failAt } from '../source/errors.js'
import { followAlias, propertiesInOrder } from '../source/symbols.js'
import { baseClausesOf, requireResolved } from '../source/unresolved.js'
import { workingsOf } from './converters.js'
import { whyNotData } from './library-classes.js'
import { failAtSite, isFromLibrary, type Mapping, type Site, type TypeRule } from './mapping.js'
import { checkContent, mapProperty, TEXT_KEY } from './members.js'
import { namingSymbol, typeName, typeOptions } from './names.js'

export const mapObject: TypeRule = (type, site, mapping) => {
  if (!isObjectType(type, mapping)) return undefined
  const reference = mapStructure(type, site, mapping)
  admitInstances(type, type, site, mapping)
  return reference
}

function mapStructure(type: ts.Type, site: Site, mapping: Mapping, isBase = false): TypeReference {
  const name = typeName(type, site, mapping)
  const problem = isBase ? undefined : whyNotData(type, mapping.checker)
  if (problem) failAtSite(site, `the type ${mapping.checker.typeToString(type)} cannot be sent: ${problem}`)
  return defineObject({ type, identity: type, name }, site, mapping, (owner) => {
    const base = extendedType(type, mapping)
    const own = propertiesInOrder(mapping.checker, type).filter(({ name }) => !base?.getProperty(name))
    const content = {
      base: base && mapStructure(base, mapping.siteFor(base, site), mapping, true),
      members: own.flatMap((property) => mapProperty(property, owner.name, site, mapping) ?? []),
    }
    checkContent(type, content, site, mapping)
    if (base?.getProperties().length && type.getProperty(TEXT_KEY) && !base.getProperty(TEXT_KEY))
      failAtSite(site, `${name} adds ${TEXT_KEY} to a base without it; list all its members itself`)
    for (const subtype of site.xml?.subtypes ?? []) mapSubtype(subtype, type, site, mapping)
    return content
  })
}

function mapSubtype(name: string, base: ts.Type, site: Site, mapping: Mapping): void {
  const { checker } = mapping
  const declaration = site.tagged ?? site.declaration
  const symbol = checker.resolveName(name, declaration, ts.SymbolFlags.Type, true)
  if (!symbol) {
    const known = checker.getSymbolsInScope(declaration, ts.SymbolFlags.Type).map((one) => one.name)
    failAt(declaration, `cannot resolve the subtype ${name}${suggestion(name, known)}`)
  }
  const type = checker.getDeclaredTypeOfSymbol(followAlias(checker, symbol))
  let ancestor = extendedType(type, mapping)
  while (ancestor && ancestor !== base) ancestor = extendedType(ancestor, mapping)
  if (!ancestor) failAt(declaration, `the subtype ${name} must extend this type, and change none of its members`)
  mapping.slotFor(type, { ...site, declaration: symbol.declarations?.[0] ?? declaration })
}

/** A parameter whose type has methods must be made by its class. */
export function admitInstances(type: ts.Type, identity: unknown, site: Site, mapping: Mapping): void {
  const [working] = site.direction === 'parameter' && !site.xml?.abstract ? workingsOf(type) : []
  if (!working) return
  const construction = mapping.converters.constructionOf(type)
  if (typeof construction !== 'string') {
    mapping.table.complete(identity, { construction })
    return
  }
  const [owner, name] = [typeName(type, site, mapping), mapping.checker.symbolToString(working)]
  failAtSite(site, `${owner} cannot have the method or private member ${name} as plain data; ${construction}`)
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
  const symbol = namingSymbol(type, mapping)
  const documentation = symbolDocumentationOf(site.tagged ?? symbol?.declarations?.[0])
  const shape = {
    kind: 'object' as const,
    members: [],
    ...typeOptions(name, site),
    ...(symbol && symbol.flags & ts.SymbolFlags.Class ? { className: symbol.name } : {}),
    ...(!symbol && !site.tagged && { isAnonymous: true }),
  }
  const reference = mapping.table.define(identity, name, shape, documentation)
  const { parameter, [site.direction]: visited } = mapping.visitedObjects
  // A parameter has stricter checks than a result, so a type that was seen only as a result is mapped again.
  if (!visited.has(reference.name) && !parameter.has(reference.name)) {
    visited.add(reference.name)
    mapping.table.complete(identity, contentOf(reference))
  }
  return reference
}

/** An extension has one base and cannot change a member. Any other derived type lists all its members itself. */
function extendedType(type: ts.Type, mapping: Mapping): ts.Type | undefined {
  const { checker } = mapping
  const { target = type } = type as Partial<ts.TypeReference>
  const [base] = target.isClassOrInterface() ? checker.getBaseTypes(target) : []
  if (!base || !namingSymbol(base, mapping) || !isObjectType(base, mapping)) return undefined
  const isUnchanged = (inherited: ts.Symbol): boolean => {
    const own = checker.getPropertiesOfType(type).find(({ escapedName }) => escapedName === inherited.escapedName)
    if (inherited.flags & ts.SymbolFlags.Method || inherited.name === '$type') return true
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
