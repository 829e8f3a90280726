import { append, memoize } from '../../base/index.js'
import { WSDL_NS } from '../../codec/index.js'
import { localPart, type XmlElement } from '../../xml/index.js'
import { type ContractDocument, isDefinitions } from '../documents.js'

export interface Definition {
  readonly node: XmlElement
  readonly namespace: string
  readonly local: string
}

/** The children of each local name, by their `name`. */
const childrenByName = memoize((parent: XmlElement): Map<string, XmlElement[]> => {
  const children = new Map<string, XmlElement[]>()
  for (const child of parent.children) {
    if (child.namespace === parent.namespace)
      append(children, `${child.local} ${child.attribute('name')?.trim()}`, child)
  }
  return children
})

/** Such as the operations of one name in a port type. */
export const namedChildren = (parent: XmlElement | undefined, local: string, name = ''): readonly XmlElement[] =>
  (parent && childrenByName(parent).get(`${local} ${name.trim()}`)) ?? []

/** The messages, port types, bindings and services of all WSDL documents of a contract. */
export class Definitions {
  private readonly byKind = new Map<string, Definition[]>()
  /** By kind and local name, then by namespace; the first of two with one name wins. */
  private readonly byName = new Map<string, Map<string | undefined, Definition>>()

  constructor(documents: readonly ContractDocument[]) {
    for (const root of documents.map((document) => document.root).filter(isDefinitions)) {
      const namespace = root.attribute('targetNamespace')?.trim() ?? ''
      for (const node of root.children.filter((child) => child.namespace === WSDL_NS)) {
        const definition = { node, namespace, local: node.attribute('name')?.trim() ?? '' }
        append(this.byKind, node.local, definition)
        const key = `${node.local} ${definition.local}`
        const namesakes = this.byName.get(key) ?? new Map()
        if (!namesakes.has(namespace)) this.byName.set(key, namesakes.set(namespace, definition))
      }
    }
  }

  all(kind: string): readonly Definition[] {
    return this.byKind.get(kind) ?? []
  }

  /** What an attribute of `node` names. A wrong prefix is forgiven where only one has that local name. */
  find(kind: string, node: XmlElement, attribute: string): Definition | undefined {
    const reference = node.attribute(attribute) ?? ''
    const namespace = node.scope.resolve(reference)?.namespace
    const namesakes = this.byName.get(`${kind} ${localPart(reference)}`)
    return namesakes?.size === 1 ? namesakes.values().next().value : namesakes?.get(namespace)
  }
}
