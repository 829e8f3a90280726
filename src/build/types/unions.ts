import { capitalize, indexOfForbidden } from '../../xml/index.js'
import type { MemberMetadata } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { failAt, requireXmlName } from '../source/errors.js'
import { propertiesInOrder } from '../source/symbols.js'
import { baseOf, enumerationTextOf } from './enumerations.js'
import { required } from './foreign-types.js'
import { builtIn, failAtSite, type Mapping, type TypeRule } from './mapping.js'
import { checkContent, mapProperty, TEXT_KEY } from './members.js'
import { typeName } from './names.js'
import { notesAt } from './notes.js'
import { admitInstances, defineObject, isObjectType } from './structures.js'

interface Variant {
  type: ts.Type
  tag: MemberMetadata & { fixed: string }
  position: number
}

/** An abstract base, and a derived type for each alternative. */
export const mapTaggedUnion: TypeRule = (type, site, mapping) => {
  if (!type.isUnion() || !type.types.every((one) => isObjectType(one, mapping))) return undefined
  const variants = variantsOf(type.types, mapping)
  if (!variants) return undefined
  const { checker, table } = mapping
  const identity = `union ${table.identityOf(type.types)}`
  return defineObject({ type, identity, name: typeName(type, site, mapping) }, site, mapping, (base) => {
    for (const { type: variant, tag } of variants) {
      requireXmlName(tag.name, site.declaration)
      if (indexOfForbidden(tag.fixed) >= 0) failAtSite(site, `XML cannot carry the value ${JSON.stringify(tag.fixed)}`)
      const fallbackName =
        base.name +
        tag.fixed
          .split(/[^A-Za-z0-9]+/)
          .map(capitalize)
          .join('')
      const own = mapping.siteFor(variant, { ...site, fallbackName })
      const part = { type: variant, identity: `${identity} ${tag.fixed}`, name: typeName(variant, own, mapping) }
      defineObject(part, own, mapping, (owner) => {
        const members = propertiesInOrder(checker, variant).flatMap((property) =>
          property.name === tag.name ? tag : (mapProperty(property, owner.name, site, mapping) ?? []),
        )
        checkContent(variant, { members }, site, mapping)
        if (variant.getProperty(TEXT_KEY)) failAtSite(site, `an alternative of a union cannot have ${TEXT_KEY}`)
        return { base, members }
      })
      admitInstances(variant, part.identity, own, mapping)
    }
    return { members: [], tag: variants[0].tag.name }
  })
}

/** Sorted by the source, since the checker's own order changes with unrelated code. */
function variantsOf(types: ts.Type[], { checker }: Mapping): Variant[] | undefined {
  for (const name of types[0]
    .getProperties()
    .map((property) => property.name)
    .filter((name) => name !== '$type')
    .sort()) {
    const variants = types.flatMap((type) => variantOf(type, name, checker) ?? [])
    if (new Set(variants.map(({ tag }) => tag.fixed)).size < types.length) continue
    return variants.sort((a, b) => a.position - b.position || (a.tag.fixed < b.tag.fixed ? -1 : 1))
  }
  return undefined
}

function variantOf(type: ts.Type, name: string, checker: ts.TypeChecker): Variant | undefined {
  const property = type.getProperty(name)
  if (!property) return undefined
  const literal = checker.getTypeOfSymbol(property)
  if (!literal.isLiteral() && !(literal.flags & ts.TypeFlags.BooleanLiteral)) return undefined
  const [base, fixed] = literal.isLiteral()
    ? [baseOf([literal]) ?? 'string', enumerationTextOf(literal)]
    : ['boolean', checker.typeToString(literal)]
  const declaration = property.declarations?.[0]
  const xml = declaration && notesAt(checker, declaration, 'a member').xml
  if (declaration && xml?.attribute) failAt(declaration, 'the tag of a union cannot be an attribute')
  const tag = { name, ...required(builtIn(base)), fixed, xml, documentation: symbolDocumentationOf(declaration) }
  return { type, tag, position: declaration?.pos ?? 0 }
}
