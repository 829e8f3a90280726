import { capitalize } from '../../xml/index.js'
import type { MemberMetadata, ObjectShape, TypeUse } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { failAt, requireXmlName } from '../source/errors.js'
import { isHidden } from '../source/symbols.js'
import { workingsOf } from './converters.js'
import { builtIn, failAtSite, type Mapping, type Site } from './mapping.js'
import { notesAt } from './notes.js'

/** The member that holds the text of an element with attributes. */
export const TEXT_KEY = '$value'

/** The member that holds the attributes which have no member of their own. */
export const ATTRIBUTES_KEY = '$attributes'

export function mapProperty(
  property: ts.Symbol,
  owner: string,
  ownerSite: Site,
  mapping: Mapping,
): MemberMetadata | undefined {
  const { checker, program } = mapping
  const declared = property.declarations?.[0]
  // `$type` holds the name of a derived type, which travels as `xsi:type`.
  if (property.flags & ts.SymbolFlags.Method || (declared && isHidden(declared)) || property.name === '$type')
    return undefined
  const isUsers = declared && !program.isSourceFileDefaultLibrary(declared.getSourceFile())
  const notes = isUsers ? notesAt(checker, declared, 'a member') : undefined
  if (notes?.xml?.ignore) return undefined
  const declaration = isUsers ? declared : ownerSite.declaration
  const name = property.name.startsWith('__@') ? checker.symbolToString(property) : property.name
  if (name === ATTRIBUTES_KEY) {
    const values = checker.getNonNullableType(checker.getTypeOfSymbol(property)).getStringIndexType()
    if (values !== checker.getStringType() || !(property.flags & ts.SymbolFlags.Optional))
      failAt(declaration, `write it as ${name}?: Record<string, string>`)
    return { name, type: builtIn('string'), optional: true, nullable: false, xml: { attribute: true } }
  }
  const xmlName = name === TEXT_KEY ? 'value' : (notes?.xml?.name ?? requireXmlName(name, declaration))
  if (name !== TEXT_KEY && /^(\$(any|order|xml)$|\[)/.test(name)) failAt(declaration, `${name} cannot be a member`)
  const site = { ...ownerSite, declaration, label: `${owner}.${name}`, fallbackName: owner + capitalize(xmlName) }
  const slot = mapping.slotFor(checker.getTypeOfSymbol(property), site, notes)
  // An instance works such a member out itself, so a caller need not send it.
  const isComputed =
    site.direction === 'parameter' &&
    (property.flags & ts.SymbolFlags.Accessor) === ts.SymbolFlags.GetAccessor &&
    isInstance(property, mapping)
  const optional = slot.optional || isComputed || (property.flags & ts.SymbolFlags.Optional) !== 0
  if (name === TEXT_KEY && !isSimple(slot, mapping)) failAtSite(site, 'the text of an element must have a simple type')
  checkUse(slot, site, mapping)
  return { name, ...slot, optional, documentation: symbolDocumentationOf(declared) }
}

function isInstance({ valueDeclaration }: ts.Symbol, { checker }: Mapping): boolean {
  const owner = valueDeclaration?.parent
  return !!owner && ts.isClassLike(owner) && workingsOf(checker.getTypeAtLocation(owner)).length > 0
}

const isSimple = ({ type }: TypeUse, { table }: Mapping): boolean =>
  type.kind === 'builtIn' ? type.name !== 'anyType' : table.find(type)?.kind === 'restriction'

/** Refuses options of `@xml` that do not fit the type of a member, a parameter or a result. */
export function checkUse(use: TypeUse, site: Site, mapping: Mapping): void {
  const { attribute, repeated, item, nillable, fixed, default: usual } = use.xml ?? {}
  const fail = (problem: string): never => failAtSite(site, problem)
  if (attribute && !isSimple(use, mapping)) fail('an attribute must have a simple type')
  if (attribute && use.nullable) fail('an attribute cannot be null; make it optional')
  if (repeated !== undefined && mapping.table.find(use.type)?.kind !== 'array') fail('only an array can be repeated')
  if (repeated && item) fail('a repeated element has no item; call it by name')
  if (nillable !== undefined && !use.nullable) fail('nillable fits only a type with | null')
  if ((fixed ?? usual) !== undefined && !isSimple(use, mapping)) fail('fixed and default fit only a simple type')
  if (fixed !== undefined && usual !== undefined) fail('it cannot have both fixed and default')
}

/** Refuses members that cannot stand side by side. */
export function checkMembers(members: MemberMetadata[], site: Pick<Site, 'declaration'>, owner: string): void {
  const seen = new Map<string, string>()
  for (const { name, xml = {}, header } of members) {
    const key = [header, xml.attribute ?? false, xml.namespace, xml.name ?? name].join()
    if (seen.has(key)) failAt(site.declaration, `${seen.get(key)} and ${name} of ${owner} have the same XML name`)
    seen.set(key, name)
  }
}

/** Simple content goes with attributes and nothing else. */
export function checkContent(
  type: ts.Type,
  { members }: Pick<ObjectShape, 'members'>,
  site: Site,
  mapping: Mapping,
): void {
  const place = { declaration: type.getSymbol()?.declarations?.[0] ?? site.declaration }
  const owner = mapping.checker.typeToString(type)
  checkMembers(members, place, owner)
  if (!type.getProperty(TEXT_KEY)) return
  const element = members.find(({ name, xml }) => name !== TEXT_KEY && !xml?.attribute)
  if (element) failAt(place.declaration, `${owner} has ${TEXT_KEY}, so ${element.name} must be an attribute`)
  if (members.length === 1 && members[0].name === TEXT_KEY)
    failAt(place.declaration, `${owner} has no attribute beside ${TEXT_KEY}; use the type of ${TEXT_KEY} itself`)
}
