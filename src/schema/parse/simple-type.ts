import type { QName, XmlElement } from '../../xml/index.js'
import { listTypeOf, simpleBuiltin } from '../builtins.js'
import type { Facets, SimpleType, Type, WhiteSpace } from '../model.js'
import { countOf, type Resolver, throwContractError, wordsOf } from './declaration.js'
import { checkExtent } from './extent.js'

const COUNTS = ['length', 'minLength', 'maxLength', 'totalDigits', 'fractionDigits'] as const
const BOUNDS = ['minInclusive', 'maxInclusive', 'minExclusive', 'maxExclusive'] as const

/** The type of the text in `type`: anything, if it is not known to have one. */
export function textTypeOf(type: Type | undefined): SimpleType {
  return (type?.kind === 'complex' ? type.content().simple : type) ?? simpleBuiltin('anySimpleType')
}

/** The simple type that `node` holds inline, or else names in `attribute`. */
export function simpleTypeIn(node: XmlElement, attribute: string, resolver: Resolver): SimpleType {
  const inline = node.child('simpleType')
  if (inline) return parseSimpleType(inline, resolver)
  const reference = node.attribute(attribute)
  if (!reference) return textTypeOf(undefined)
  return textTypeOf(attribute === 'base' ? resolver.baseType(node, reference) : resolver.type(node, reference))
}

export const parseSimpleType = (node: XmlElement, resolver: Resolver, name?: QName): SimpleType =>
  checkExtent(simpleTypeAt(node, resolver, name), node)

function simpleTypeAt(node: XmlElement, resolver: Resolver, name?: QName): SimpleType {
  const list = node.child('list')
  if (list) return { ...listTypeOf(simpleTypeIn(list, 'itemType', resolver)), name, node }
  const union = node.child('union')
  if (union) {
    const memberTypes = [
      ...wordsOf(union.attribute('memberTypes')).map((reference) => textTypeOf(resolver.type(union, reference))),
      ...union.childrenNamed('simpleType').map((inline) => parseSimpleType(inline, resolver)),
    ]
    if (memberTypes.length === 0) throwContractError(union, 'a union has no member types')
    return { kind: 'simple', name, node, builtin: 'anySimpleType', memberTypes, whiteSpace: 'preserve', facets: {} }
  }
  // In the draft of 1999 the base and the facets are on the simpleType itself.
  const restriction = node.child('restriction') ?? node
  return { ...restrict(simpleTypeIn(restriction, 'base', resolver), restriction), name, node }
}

export function restrict(base: SimpleType, restriction: XmlElement): SimpleType {
  const facets: Facets = {}
  let { whiteSpace } = base
  for (const facet of restriction.children) {
    const text = facet.attribute('value')
    if (text === undefined) continue
    const count = COUNTS.find((name) => name === facet.local)
    const bound = BOUNDS.find((name) => name === facet.local)
    if (count) facets[count] = countOf(facet, count, text.trim())
    else if (bound) facets[bound] = text.trim()
    else if (facet.local === 'whiteSpace') whiteSpace = text.trim() as WhiteSpace
    else if (facet.local === 'pattern') {
      facets.patterns ??= []
      facets.patterns.push(text)
    } else if (facet.local === 'enumeration') {
      facets.enumeration ??= []
      facets.enumeration.push({ text, scope: facet.scope })
    }
  }
  const { builtin, itemType, memberTypes } = base
  return { kind: 'simple', base, builtin, itemType, memberTypes, whiteSpace, facets }
}
