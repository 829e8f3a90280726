import { append } from '../../base/index.js'
import { WSDL_NS } from '../../codec/index.js'
import type { XmlElement } from '../../xml/index.js'
import { type ContractDocument, isDefinitions } from '../documents.js'

export interface Definition {
  readonly node: XmlElement
  readonly namespace: string
  readonly local: string
}

/** The messages, port types, bindings and services of all WSDL documents of a contract. */
export class Definitions {
  private readonly byKind = new Map<string, Definition[]>()
  private readonly byName = new Map<string, Definition[]>()

  constructor(documents: readonly ContractDocument[]) {
    for (const root of documents.map((document) => document.root).filter(isDefinitions)) {
      const namespace = root.attribute('targetNamespace')?.trim() ?? ''
      for (const node of root.children.filter((child) => child.namespace === WSDL_NS)) {
        const definition = { node, namespace, local: node.attribute('name')?.trim() ?? '' }
        append(this.byKind, node.local, definition)
        append(this.byName, `${node.local} ${definition.local}`, definition)
      }
    }
  }

  all(kind: string): readonly Definition[] {
    return this.byKind.get(kind) ?? []
  }

  /** What an attribute of `node` names. A wrong prefix is forgiven where only one has that local name. */
  find(kind: string, node: XmlElement, attribute: string): Definition | undefined {
    const reference = node.attribute(attribute)?.trim() ?? ''
    const namespace = node.scope.resolve(reference)?.namespace
    const namesakes = this.byName.get(`${kind} ${reference.slice(reference.indexOf(':') + 1)}`) ?? []
    const isUnambiguous = namesakes.every((one) => one.namespace === namesakes[0].namespace)
    return namesakes.find((one) => one.namespace === namespace) ?? (isUnambiguous ? namesakes[0] : undefined)
  }
}
