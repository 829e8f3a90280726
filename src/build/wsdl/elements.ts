import { append } from '../../base/index.js'
import { WSDL_NS } from '../../codec/index.js'
import { CASTILE_NS } from '../../schema/index.js'
import { XMLNS_NS } from '../../xml/index.js'
import { asAttribute } from '../xml-text.js'
import type { XmlBuilder } from './template.js'

interface DomElement {
  localName?: string
  namespaceURI?: string
  prefix?: string
  getAttribute(name: string): string
}

export const elementOf = ({ node }: XmlBuilder): DomElement => node as unknown as DomElement

export const nameOf = (element: XmlBuilder): string => elementOf(element).getAttribute('name')

/** The children that are WSDL's own elements of a local name. */
export const childrenOf = (parent: XmlBuilder, local: string): XmlBuilder[] =>
  parent.filter((child) => elementOf(child).localName === local && elementOf(child).namespaceURI === WSDL_NS)

/** The operations of the port types, or of the bindings, by name. */
export function operationsIn(root: XmlBuilder, local: 'portType' | 'binding'): Map<string, XmlBuilder[]> {
  const operations = new Map<string, XmlBuilder[]>()
  for (const operation of childrenOf(root, local).flatMap((parent) => childrenOf(parent, 'operation')))
    append(operations, nameOf(operation), operation)
  return operations
}

/** Adds one of Castile's own attributes, if it has a value. */
export function annotate(element: XmlBuilder | undefined, local: string, value: string | undefined): void {
  if (!value || !element) return
  element.root().att(XMLNS_NS, 'xmlns:castile', CASTILE_NS)
  element.att(CASTILE_NS, `castile:${local}`, asAttribute(value))
}
