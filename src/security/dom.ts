import { DOMParser } from '@xmldom/xmldom/lib/index.js'
import type { Limits } from '../base/index.js'
import { shorten } from '../codec/index.js'
import { declaration, escapeAttribute, escapeText, XMLNS_NS, XmlError, XmlReader } from '../xml/index.js'
import { securityFault } from './names.js'
import type { Element, Node } from './nodes.js'

const [ELEMENT, TEXT, CDATA] = [1, 3, 4]

const PARSING = {
  // The library's own follows XML 1.1, and would turn U+0085 and U+2028 into line feeds.
  normalizeLineEndings: (text: string) => text.replace(/\r\n?/g, '\n'),
  errorHandler: (_level: string, problem: unknown) => {
    throw new XmlError(shorten(String(problem)))
  },
}

/** For XML that we wrote ourselves. */
export const parseOwn = (xml: string): Element =>
  new DOMParser(PARSING).parseFromString(xml, 'text/xml').documentElement

/** The DOM parser is lax and has no limits, so it sees only what the strict reader has passed. */
export function parseForeign(xml: string, limits: Limits): Element {
  const reader = XmlReader.open(xml, { leadingSpace: true }, limits)
  const start = reader.tagStart
  reader.skip()
  reader.finish()
  return parseOwn(reader.source.slice(start))
}

const isElement = (node: Node): node is Element => node.nodeType === ELEMENT

export const is = (element: Element, namespace: string, local: string): boolean =>
  element.localName === local && element.namespaceURI === namespace

export const elementsOf = (parent?: Element): Element[] => Array.from(parent?.childNodes ?? []).filter(isElement)

export const childrenOf = (parent: Element | undefined, namespace: string, local: string): Element[] =>
  elementsOf(parent).filter((element) => is(element, namespace, local))

/** Refuses a second one, since two readers might not pick the same. */
export function childOf(parent: Element | undefined, namespace: string, local: string): Element | undefined {
  const [first, second] = childrenOf(parent, namespace, local)
  if (second) throw securityFault('InvalidSecurity', `The message has more than one ${local} in one place`)
  return first
}

export function requiredChild(parent: Element, namespace: string, local: string): Element {
  const child = childOf(parent, namespace, local)
  if (!child) throw securityFault('InvalidSecurity', `The ${parent.localName} has no ${local}`)
  return child
}

/** The element and all below it. */
export function treeOf(element: Element, found: Element[] = []): Element[] {
  found.push(element)
  for (const child of elementsOf(element)) treeOf(child, found)
  return found
}

export const textOf = (element?: Element): string => element?.textContent ?? ''
export const bytesOf = (element?: Element): Buffer => Buffer.from(textOf(element), 'base64')
export const algorithmOf = (element?: Element): string => element?.getAttribute('Algorithm') ?? ''

/** Prefix and namespace of each declaration on the element; the default namespace has the prefix ''. */
export const declaredOn = (element: Element): [string, string][] =>
  Array.from(element.attributes)
    .filter(({ name, prefix }) => name === 'xmlns' || prefix === 'xmlns')
    .map(({ name, value }) => [name.slice('xmlns:'.length), value])

export function scopeOf(node: Node | null): Map<string, string> {
  return new Map(node && isElement(node) ? [...scopeOf(node.parentNode), ...declaredOn(node)] : [])
}

export function declare(element: Element, prefix: string, namespace: string): void {
  element.setAttributeNS(XMLNS_NS, prefix ? `xmlns:${prefix}` : 'xmlns', namespace)
}

/** Reads `xml` as content of `parent`, and puts it before `next`, or last. Gives its first element. */
export function insert(parent: Element, xml: string, next: Node | null = null, parse = parseOwn): Element {
  const declarations = Array.from(scopeOf(parent), ([prefix, namespace]) => declaration(prefix, namespace))
  const holder = parse(`<holder${declarations.join('')}>${xml}</holder>`)
  // One fragment, since the library renumbers all children at each insertion.
  const fragment = parent.ownerDocument.createDocumentFragment()
  const nodes = Array.from(holder.childNodes, (node) =>
    fragment.appendChild(parent.ownerDocument.importNode(node, true)),
  )
  if (nodes.length > 0) parent.insertBefore(fragment, next)
  return nodes.filter(isElement)[0]
}

export function empty(element: Element): void {
  while (element.lastChild) element.removeChild(element.lastChild)
}

export const contentXml = (element: Element): string => Array.from(element.childNodes, toXml).join('')

/** The library's serializer writes a carriage return as it is, which the next reader takes for a line feed. */
export function toXml(node: Node): string {
  if (!isElement(node))
    return [TEXT, CDATA].includes(node.nodeType) ? escapeText(node.nodeValue ?? '') : instruction(node)
  const attributes = Array.from(node.attributes, ({ name, value }) => ` ${name}="${escapeAttribute(value)}"`)
  return `<${node.tagName}${attributes.join('')}>${contentXml(node)}</${node.tagName}>`
}

/** A signature covers processing instructions, but no comments. */
const instruction = (node: Node): string => ('target' in node ? `<?${node.target} ${node.nodeValue ?? ''}?>` : '')
