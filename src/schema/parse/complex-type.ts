import { lazy } from '../../base/index.js'
import { expandedName, type QName, type XmlElement } from '../../xml/index.js'
import { ANY_TYPE } from '../builtins.js'
import type { ComplexType, Content, Element, Particle, SimpleType, Type } from '../model.js'
import { CASTILE_NS, isXsdNamespace } from '../namespaces.js'
import { parseAttributes, parseWildcard, unite } from './attributes.js'
import { countOf, isTrue, literalOf, localName, type Resolver, throwContractError, wordsOf } from './declaration.js'
import { checkExtent } from './extent.js'
import { parseSimpleType, restrict, textTypeOf } from './simple-type.js'

const NO_CONTENT: Content = { mixed: false, attributes: [] }

export function parseComplexType(node: XmlElement, resolver: Resolver, name?: QName): ComplexType {
  const wrapper = node.child('complexContent') ?? node.child('simpleContent')
  const derivation = wrapper?.child('extension') ?? wrapper?.child('restriction')
  const reference = derivation?.attribute('base')
  const base = derivation && reference ? resolver.baseType(derivation, reference) : undefined

  let isParsing = false

  function parseContent(): Content {
    const body = derivation ?? wrapper ?? node
    const isExtension = derivation?.local === 'extension'
    const inherited = inheritedContent(base, isExtension)
    const own = parseAttributes(body, resolver)
    const uses = new Map(inherited.attributes.map((use) => [expandedName(use.name), use]))
    for (const [key, use] of own.uses) {
      if (use) uses.set(key, use)
      else if (!isExtension) uses.delete(key)
    }
    const attributes = [...uses.values()]
    const anyAttribute = unite(own.wildcard, isExtension ? inherited.anyAttribute : undefined)
    const particles = parseParticles(body, resolver)
    const isSimple = particles.length === 0 && (wrapper?.local === 'simpleContent' || (isExtension && inherited.simple))
    if (isSimple) return { simple: parseSimpleContent(body, base, resolver), mixed: false, attributes, anyAttribute }
    const mixed = isTrue(wrapper?.attribute('mixed') ? wrapper : node, 'mixed') || (isExtension && inherited.mixed)
    if (isExtension && inherited.particle) particles.unshift(inherited.particle)
    const particle: Particle | undefined =
      particles.length > 1 ? { term: { kind: 'sequence', particles }, min: 1, max: 1 } : particles[0]
    return { particle, mixed, attributes, anyAttribute }
  }

  const type: ComplexType = {
    kind: 'complex',
    name,
    node,
    abstract: isTrue(node, 'abstract'),
    base: base === ANY_TYPE ? undefined : base,
    content: lazy(() => {
      if (isParsing) throwContractError(node, `the type ${name?.local ?? 'here'} is defined in terms of itself`)
      isParsing = true
      try {
        return parseContent()
      } finally {
        isParsing = false
      }
    }),
  }
  return checkExtent(type, node)
}

function inheritedContent(base: Type | undefined, isExtension: boolean): Content {
  if (!base || (base === ANY_TYPE && !isExtension)) return NO_CONTENT
  return base.kind === 'simple' ? { ...NO_CONTENT, simple: base } : base.content()
}

function parseSimpleContent(derivation: XmlElement, base: Type | undefined, resolver: Resolver): SimpleType {
  if (derivation.local !== 'restriction') return textTypeOf(base)
  const inline = derivation.child('simpleType')
  return restrict(inline ? parseSimpleType(inline, resolver) : textTypeOf(base), derivation)
}

/** Also reads an element that stands directly in a type, as in the draft of 1999 and in careless schemas. */
function parseParticles(parent: XmlElement, resolver: Resolver): Particle[] {
  const particles: Particle[] = []
  for (const node of parent.children) {
    const max = occurrences(node, 'maxOccurs')
    const term = max > 0 ? parseTerm(node, resolver) : undefined
    if (term) particles.push({ term, min: Math.min(occurrences(node, 'minOccurs'), max), max, node })
  }
  return particles
}

function occurrences(node: XmlElement, name: string): number {
  const text = node.attribute(name)?.trim() ?? '1'
  if (text === 'unbounded' || text === '*') return Infinity
  return countOf(node, name, text)
}

function parseTerm(node: XmlElement, resolver: Resolver): Particle['term'] | undefined {
  switch (node.local) {
    case 'sequence':
    case 'choice':
    case 'all':
      return { kind: node.local, particles: resolver.within(node, () => parseParticles(node, resolver)) }
    case 'group':
      return resolver.group(node, (group, inner) => parseParticles(group, inner)[0]?.term)
    case 'any':
      return parseWildcard(node, resolver)
    case 'element': {
      const reference = node.attribute('ref')
      if (!reference) return parseElement(node, resolver, localName(node, resolver))
      // A .NET DataSet refers to `xsd:schema` itself, which no contract defines.
      const namespace = node.scope.resolve(reference)?.namespace ?? ''
      if (isXsdNamespace(namespace)) return { kind: 'any', namespaces: [namespace], except: false, process: 'skip' }
      return resolver.element(node, reference)
    }
    default:
      return undefined
  }
}

export function parseElement(node: XmlElement, resolver: Resolver, name: QName): Element {
  const block = wordsOf(node.attribute('block') ?? resolver.source.node.attribute('blockDefault'))
  return {
    kind: 'element',
    name,
    node,
    type: lazy(() => typeOfElement(node, resolver)),
    nillable:
      (isTrue(node, 'nillable') || isTrue(node, 'nullable')) && node.attribute('nillable', CASTILE_NS) !== 'false',
    abstract: isTrue(node, 'abstract'),
    block: block.includes('#all') ? ['extension', 'restriction', 'substitution'] : block,
    default: literalOf(node, 'default'),
    fixed: literalOf(node, 'fixed'),
  }
}

function typeOfElement(node: XmlElement, resolver: Resolver): Type {
  const exact = node.attribute('type', CASTILE_NS)
  if (exact) return resolver.type(node, exact)
  const complex = node.child('complexType')
  if (complex) return parseComplexType(complex, resolver)
  const simple = node.child('simpleType')
  if (simple) return parseSimpleType(simple, resolver)
  const reference = node.attribute('type')
  if (reference) return resolver.type(node, reference)
  const head = node.attribute('substitutionGroup')
  return head ? resolver.element(node, head).type() : ANY_TYPE
}
