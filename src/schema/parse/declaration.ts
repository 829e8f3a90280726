import { ContractError } from '../../base/index.js'
import { isTrueText, type QName, type XmlElement } from '../../xml/index.js'
import type { AttributeUse, Element, Literal, Type } from '../model.js'

/** One `xsd:schema` element, and the namespace that its components get: the includer's, for a chameleon. */
export interface SchemaSource {
  readonly node: XmlElement
  readonly namespace: string
}

export type SymbolSpace = 'type' | 'element' | 'attribute' | 'group' | 'attributeGroup'

/** A top-level declaration. */
export interface Declaration {
  readonly name: QName
  readonly node: XmlElement
  readonly source: SchemaSource
  /** What this one redefines. Within it, its own name means that. */
  readonly redefined?: Declaration
}

/** What the parsers need to follow a reference from inside one declaration. */
export interface Resolver {
  readonly source: SchemaSource
  /** A type that is defined nowhere is `anyType`. */
  type(node: XmlElement, reference: string): Type
  /** The base of a derivation, which in a redefinition is the earlier type; `undefined` if defined nowhere. */
  baseType(node: XmlElement, reference: string): Type | undefined
  element(node: XmlElement, reference: string): Element
  attribute(node: XmlElement, reference: string): AttributeUse
  /** Reads the named group through `parse`, once for all who refer to it, and refuses one that contains itself. */
  group<Parsed>(node: XmlElement, parse: (group: XmlElement, resolver: Resolver) => Parsed): Parsed
  /** Goes one level deeper into a definition, and refuses to go too deep. */
  within<Parsed>(node: XmlElement, parse: () => Parsed): Parsed
}

export function throwContractError(node: XmlElement, problem: string): never {
  throw new ContractError(problem, node.place)
}

export const requiredAttribute = (node: XmlElement, name: string): string =>
  node.attribute(name)?.trim() ?? throwContractError(node, `<${node.local}> lacks the attribute ${name}`)

export const isTrue = (node: XmlElement, name: string): boolean => isTrueText(node.attribute(name))

export const countOf = (node: XmlElement, name: string, text: string): number =>
  /^\+?\d+$/.test(text) ? Number(text) : throwContractError(node, `${name} is "${text}", which is not a count`)

export const wordsOf = (text = ''): string[] => text.split(/[ \t\n\r]+/).filter(Boolean)

export function literalOf(node: XmlElement, name: string): Literal | undefined {
  const text = node.attribute(name)
  return text === undefined ? undefined : { text, scope: node.scope }
}

/** The name of a local element or attribute, by its `form` or the schema's default. */
export function localName(node: XmlElement, { source }: Resolver): QName {
  const form = node.attribute('form') ?? source.node.attribute(`${node.local}FormDefault`)
  return { namespace: form?.trim() === 'qualified' ? source.namespace : '', local: requiredAttribute(node, 'name') }
}
