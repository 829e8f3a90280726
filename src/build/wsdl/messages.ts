// A template describes wrapped operations with a request and a reply. This reshapes those that are otherwise in the
// finished document, so that a user's own template serves them too.
import { ENCODING_12_NS, ENCODING_NS, WSDL_NS } from '../../codec/index.js'
import { BINDING_NAMESPACES } from '../../contract/index.js'
import { localPart, type QName } from '../../xml/index.js'
import type { MemberMetadata } from '../metadata.js'
import type { WireMessage, WireOperation, WireService } from '../wire/service.js'
import { xmlNameOf } from '../wire/types.js'
import { asAttribute, asText } from '../xml-text.js'
import { annotate, childrenOf, elementOf, nameOf, operationsIn } from './elements.js'
import type { WsdlPrefixes } from './prefixes.js'
import type { XmlBuilder } from './template.js'

type Direction = 'input' | 'output'

/** The top-level element of a header or a bare part. */
export const elementNameOf = (member: MemberMetadata): QName => ({
  namespace: member.xml?.namespace ?? '',
  local: xmlNameOf(member),
})

const extensionIn = (parent: XmlBuilder, local: string): XmlBuilder | undefined =>
  parent.find((child) => elementOf(child).localName === local && elementOf(child).namespaceURI !== WSDL_NS)

export class MessageShaper {
  readonly #messages: Map<string, XmlBuilder>

  constructor(
    private readonly root: XmlBuilder,
    private readonly service: WireService,
    private readonly prefixes: WsdlPrefixes,
  ) {
    this.#messages = new Map(childrenOf(root, 'message').map((message) => [nameOf(message), message]))
  }

  reshape(): void {
    const [abstracts, bounds] = [operationsIn(this.root, 'portType'), operationsIn(this.root, 'binding')]
    const { operations } = this.service
    const overloaded = new Set(operations.flatMap(({ name, stem }) => (name === stem ? [] : name)))
    for (const operation of operations) {
      const [abstract] = abstracts.get(operation.stem) ?? []
      const bound = bounds.get(operation.stem) ?? []
      if (!abstract) continue
      for (const direction of ['input', 'output'] as const) this.#reshapeMessage(operation, direction, abstract, bound)
      this.#reshapeFaults(operation, abstract, bound)
      for (const node of overloaded.has(operation.name) ? [abstract, ...bound] : []) {
        node.att('name', operation.name)
        childrenOf(node, 'input')[0]?.att('name', `${operation.stem}Request`)
        childrenOf(node, 'output')[0]?.att('name', `${operation.stem}Response`)
      }
    }
  }

  #messageOf(reference: XmlBuilder | undefined): XmlBuilder | undefined {
    return reference && this.#messages.get(localPart(elementOf(reference).getAttribute('message')))
  }

  #reshapeMessage(operation: WireOperation, direction: Direction, abstract: XmlBuilder, bound: XmlBuilder[]): void {
    const wire = operation[direction]
    const [reference] = childrenOf(abstract, direction)
    const message = this.#messageOf(reference)
    const bindings = bound.flatMap((one) => childrenOf(one, direction))
    if (!wire) for (const node of [message, reference, ...bindings]) node?.remove()
    if (!wire || !message) return
    const { style, namespace } = this.service.conventions
    const { wrapper, members } = wire
    const parts = childrenOf(message, 'part')
    const bodies = bindings.flatMap((binding) => extensionIn(binding, 'body') ?? [])
    const usualName = direction === 'input' ? operation.stem : `${operation.stem}Response`
    if (!wrapper) {
      for (const part of parts) part.remove()
      for (const member of members) annotate(this.#addPart(message, member), 'key', member.name)
    } else if (style !== 'document') {
      for (const [index, member] of members.entries()) {
        if (member.xml?.namespace)
          parts[index]?.removeAtt('type').att('element', this.prefixes.name(elementNameOf(member)))
        annotate(parts[index], 'key', member.name === xmlNameOf(member) ? undefined : member.name)
        annotate(parts[index], 'json', member.type.isJson ? 'true' : undefined)
      }
      if (wrapper.namespace !== namespace)
        for (const body of bodies) body.att('namespace', asAttribute(wrapper.namespace))
    } else {
      if (wrapper.namespace !== namespace || wrapper.local !== usualName)
        parts[0]?.att('element', this.prefixes.name(wrapper))
      if (wire.part) parts[0]?.att('name', wire.part)
    }
    if (wire.headers.length > 0) this.#addHeaders(wire, message, bodies)
  }

  #addPart(message: XmlBuilder, member: MemberMetadata): XmlBuilder {
    const part = message.ele(WSDL_NS, 'wsdl:part').att('name', member.xml?.part ?? xmlNameOf(member))
    if (member.documentation) part.ele(WSDL_NS, 'wsdl:documentation').txt(asText(member.documentation))
    return member.xml?.encoded
      ? part.att('type', this.prefixes.type(member.type))
      : part.att('element', this.prefixes.name(elementNameOf(member)))
  }

  #addHeaders({ headers }: WireMessage, message: XmlBuilder, bodies: XmlBuilder[]): void {
    const { hasJavaParts, style } = this.service.conventions
    const inBody = childrenOf(message, 'part').map(nameOf)
    // `wsimport` makes a parameter only of a header in the Body's own message, and .NET unwraps only a message without.
    const isShared =
      hasJavaParts && style === 'document' && !headers.some(({ xml }) => inBody.includes(xml?.part ?? ''))
    const home = isShared ? message : this.#addMessage(`${nameOf(message)}Headers`, message)
    for (const header of headers) this.#addPart(home, header)
    for (const body of bodies) {
      if (isShared) body.att('parts', inBody.join(' '))
      const { namespaceURI = '', prefix } = elementOf(body)
      for (const { xml } of headers) {
        const node = body.up().ele(namespaceURI, prefix ? `${prefix}:header` : 'header')
        node.att({ message: `tns:${nameOf(home)}`, part: xml?.part, use: xml?.encoded ? 'encoded' : 'literal' })
        if (!xml?.encoded) continue
        node.att('encodingStyle', namespaceURI === BINDING_NAMESPACES['1.2'] ? ENCODING_12_NS : ENCODING_NS)
        node.att('namespace', asAttribute(xml.namespace ?? ''))
      }
    }
  }

  #addMessage(name: string, after: XmlBuilder): XmlBuilder {
    if (this.#messages.has(name)) return this.#addMessage(`${name}_`, after)
    const message = this.root.ele(WSDL_NS, 'wsdl:message').att('name', name)
    this.root.node.insertBefore(message.node, after.node.nextSibling)
    this.#messages.set(name, message)
    return message
  }

  #reshapeFaults({ faults }: WireOperation, abstract: XmlBuilder, bound: XmlBuilder[]): void {
    const { style, namespace } = this.service.conventions
    for (const { name, element } of faults) {
      if (element.namespace === namespace && element.local === name) continue
      const [reference, ...bindings] = [abstract, ...bound]
        .flatMap((one) => childrenOf(one, 'fault'))
        .filter((one) => nameOf(one) === name)
      const message = this.#messageOf(reference)
      if (message && style !== 'rpc-encoded')
        childrenOf(message, 'part')[0]?.att('element', this.prefixes.name(element))
      else
        for (const binding of bindings) extensionIn(binding, 'fault')?.att('namespace', asAttribute(element.namespace))
    }
  }
}
