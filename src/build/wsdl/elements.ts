import { WSDL_NS } from '../../codec/index.js'
import type { XmlBuilder } from './template.js'

interface DomElement {
  localName?: string
  namespaceURI?: string
  getAttribute(name: string): string
}

export const elementOf = ({ node }: XmlBuilder): DomElement => node as unknown as DomElement

/** The children that are WSDL's own elements of a local name. */
export const childrenOf = (parent: XmlBuilder, local: string): XmlBuilder[] =>
  parent.filter((child) => elementOf(child).localName === local && elementOf(child).namespaceURI === WSDL_NS)

/** The operations of the port types, by name. */
export const abstractOperations = (root: XmlBuilder): [string, XmlBuilder][] =>
  childrenOf(root, 'portType')
    .flatMap((portType) => childrenOf(portType, 'operation'))
    .map((operation) => [elementOf(operation).getAttribute('name'), operation])
