import { expandedName, type QName, type XmlElement } from '../../xml/index.js'
import { type AttributeUse, admits, type Wildcard } from '../model.js'
import { literalOf, localName, type Resolver, wordsOf } from './declaration.js'
import { simpleTypeIn } from './simple-type.js'

export interface AttributeSet {
  /** By expanded name; `undefined` stands for one that is prohibited. */
  readonly uses: Map<string, AttributeUse | undefined>
  wildcard?: Wildcard
}

export function parseAttribute(node: XmlElement, resolver: Resolver, name: QName): AttributeUse {
  return {
    name,
    node,
    type: simpleTypeIn(node, 'type', resolver),
    required: false,
    default: literalOf(node, 'default'),
    fixed: literalOf(node, 'fixed'),
  }
}

export function parseAttributes(parent: XmlElement, resolver: Resolver): AttributeSet {
  const set: AttributeSet = { uses: new Map() }
  for (const node of parent.children) {
    if (node.local === 'attributeGroup') {
      const { uses, wildcard } = resolver.group(node, parseAttributes)
      for (const [key, use] of uses) set.uses.set(key, use)
      if (wildcard) set.wildcard = intersect(wildcard, set.wildcard)
    } else if (node.local === 'anyAttribute') set.wildcard = intersect(parseWildcard(node, resolver), set.wildcard)
    else if (node.local === 'attribute') {
      const use = parseUse(node, resolver)
      set.uses.set(expandedName(use.name), node.attribute('use')?.trim() === 'prohibited' ? undefined : use)
    }
  }
  return set
}

function parseUse(node: XmlElement, resolver: Resolver): AttributeUse {
  const reference = node.attribute('ref')
  const declared = reference
    ? resolver.attribute(node, reference)
    : parseAttribute(node, resolver, localName(node, resolver))
  return {
    ...declared,
    node,
    required: node.attribute('use')?.trim() === 'required',
    default: literalOf(node, 'default') ?? declared.default,
    fixed: literalOf(node, 'fixed') ?? declared.fixed,
  }
}

export function parseWildcard(node: XmlElement, { source }: Resolver): Wildcard {
  const words = wordsOf(node.attribute('namespace') ?? '##any')
  const process = (node.attribute('processContents')?.trim() ?? 'strict') as Wildcard['process']
  if (words.includes('##any')) return { kind: 'any', namespaces: [], except: true, process }
  if (words.includes('##other')) return { kind: 'any', namespaces: [source.namespace, ''], except: true, process }
  const namespaces = words.map((word) =>
    word === '##targetNamespace' ? source.namespace : word.replace('##local', ''),
  )
  return { kind: 'any', namespaces, except: false, process }
}

function combine(a: Wildcard, b: Wildcard, allows: (byA: boolean, byB: boolean) => boolean): Wildcard {
  const except = allows(a.except, b.except)
  const named = new Set([...a.namespaces, ...b.namespaces])
  return { ...a, except, namespaces: [...named].filter((name) => allows(admits(a, name), admits(b, name)) !== except) }
}

const intersect = (a: Wildcard, b?: Wildcard): Wildcard => (b ? combine(a, b, (byA, byB) => byA && byB) : a)

export const unite = (a?: Wildcard, b?: Wildcard): Wildcard | undefined =>
  a && b ? combine(a, b, (byA, byB) => byA || byB) : (a ?? b)
