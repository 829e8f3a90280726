import { DATA_HANDLER, ENCODING_12_NS, ENCODING_NS } from '../../codec/index.js'
import {
  ANY_TYPE,
  CASTILE_NS,
  type Element,
  familyOf,
  requiredAttribute,
  type SchemaSet,
  simpleBuiltin,
  type Type,
  throwContractError,
  wordsOf,
} from '../../schema/index.js'
import { localPart, type QName, type XmlElement } from '../../xml/index.js'
import type { Binding, BoundMessage, DeclaredFault, Part } from '../model.js'
import { type Definition, type Definitions, namedChildren } from './definitions.js'

const PRIMITIVE_FAMILIES = ['boolean', 'int', 'long', 'double']

/** The extension elements of a local name, also those inside a MIME part. */
export const extensionsOf = (node: XmlElement | undefined, local: string): XmlElement[] =>
  node?.children.flatMap((child) =>
    child.local === local ? child : /^(multipartRelated|part)$/.test(child.local) ? extensionsOf(child, local) : [],
  ) ?? []

/** The part names of all headers of one direction. It resolves no message, so an operation with an error does no harm. */
export function headerNamesOf({ operations }: Binding, direction: 'input' | 'output'): Set<string> {
  const headers = operations.flatMap(({ node }) => extensionsOf(node.child(direction), 'header'))
  return new Set(headers.map((header) => header.attribute('part')?.trim() ?? ''))
}

function encodingOf(extension: XmlElement | undefined): string | undefined {
  if (extension?.attribute('use')?.trim() !== 'encoded') return undefined
  return extension.attribute('encodingStyle')?.includes(ENCODING_12_NS) ? ENCODING_12_NS : ENCODING_NS
}

/** A list of parts that the message does not have, as gSOAP writes one, would leave every parameter out. */
function listedParts(body: XmlElement | undefined, message: Definition): Set<string> | undefined {
  if (body?.attribute('parts') === undefined) return undefined
  const listed = wordsOf(body.attribute('parts'))
  const isKnown = (name: string): boolean => namedChildren(message.node, 'part', name).length > 0
  return listed.length === 0 || listed.some(isKnown) ? new Set(listed) : undefined
}

/** The element for a part that names none. */
function madeUpElement(name: QName, type: Type, nillable: boolean, node?: XmlElement): Element {
  return { kind: 'element', name, type: () => type, nillable, mustBeGiven: true, node }
}

/** Whatever type the message gives it, a MIME part is bytes. */
function attachmentPart(name: string, content: XmlElement, encoding?: string): Part {
  const type = encoding ? DATA_HANDLER : simpleBuiltin('base64Binary')
  const element = madeUpElement({ namespace: '', local: name }, type, false)
  return { name, element, isOptional: true, mimeType: content.attribute('type')?.trim() ?? '*/*' }
}

/** Joins a port type's messages with what a binding says about them. */
export class MessageParser {
  constructor(
    private readonly definitions: Definitions,
    private readonly schemas: SchemaSet,
  ) {}

  boundMessage(abstract: XmlElement, bound: XmlElement | undefined, defaultNamespace: string): BoundMessage {
    const message = this.messageAt(abstract)
    const [body] = extensionsOf(bound, 'body')
    const encoding = encodingOf(body)
    const headers = extensionsOf(bound, 'header').flatMap((header) => {
      // A header that names nothing cannot be sent, which is no reason to refuse calls without it.
      const home = this.definitions.find('message', header, 'message')
      const [node] = namedChildren(home?.node, 'part', header.attribute('part'))
      return home && node && this.isResolvable(node, home) ? { header, home, node } : []
    })
    const listed = listedParts(body, message)
    const inHeaders = new Set(headers.map(({ node }) => node))
    const lastFirst = extensionsOf(bound, 'content').reverse()
    const contents = new Map(lastFirst.map((content) => [content.attribute('part')?.trim(), content]))
    const partAt = (node: XmlElement): Part | [] => {
      const name = requiredAttribute(node, 'name')
      const content = contents.get(name)
      if (content) return attachmentPart(name, content, encoding)
      const isInBody = listed?.has(name) ?? !inHeaders.has(node)
      return isInBody ? this.part(node, message, encoding) : []
    }
    return {
      parts: message.node.childrenNamed('part').flatMap(partAt),
      headers: headers.map(({ header, home, node }) =>
        this.part(node, home, encodingOf(header), header.attribute('namespace')),
      ),
      namespace: body?.attribute('namespace')?.trim() ?? defaultNamespace,
      encoding,
    }
  }

  faults(abstract: XmlElement | undefined, bound: XmlElement): DeclaredFault[] {
    return (abstract?.childrenNamed('fault') ?? []).flatMap((fault) => {
      const message = this.definitions.find('message', fault, 'message')
      const node = message?.node.child('part')
      if (!message || !node || !this.isResolvable(node, message)) return []
      const name = fault.attribute('name')?.trim() ?? message.local
      const [extension] = extensionsOf(namedChildren(bound, 'fault', name)[0], 'fault')
      // A fault that the binding leaves out is written as the reply would be.
      const use = extension ?? extensionsOf(bound.child('output'), 'body')[0]
      const isDefault = fault.attribute('default', CASTILE_NS) === 'true'
      return { name, isDefault, part: this.part(node, message, encodingOf(use), use?.attribute('namespace')) }
    })
  }

  private messageAt(node: XmlElement): Definition {
    const message = this.definitions.find('message', node, 'message')
    return message ?? throwContractError(node, `the message ${requiredAttribute(node, 'message')} is defined nowhere`)
  }

  private isResolvable(part: XmlElement, message: Definition): boolean {
    return (
      part.attribute('element') === undefined ||
      Boolean(this.elementOf(part, message) ?? this.typeOf(part, 'element', message))
    )
  }

  private elementOf(part: XmlElement, { namespace }: Definition): Element | undefined {
    const reference = part.attribute('element')
    if (!reference) return undefined
    const name = this.schemas.resolve('element', part, reference, namespace)
    if (name) return this.schemas.element(name)
    const namesakes = this.schemas.elementsNamed(localPart(reference))
    return namesakes.length === 1 ? namesakes[0] : undefined
  }

  private typeOf(part: XmlElement, attribute: string, { namespace }: Definition): Type | undefined {
    const reference = part.attribute(attribute, CASTILE_NS) ?? part.attribute(attribute)
    const name = reference && this.schemas.resolve('type', part, reference, namespace)
    return name ? this.schemas.type(name) : undefined
  }

  private part(node: XmlElement, message: Definition, encoding: string | undefined, namespace = ''): Part {
    const name = requiredAttribute(node, 'name')
    const isOptional = node.attribute('optional', CASTILE_NS) === 'true'
    const key = node.attribute('key', CASTILE_NS)
    const declared = this.elementOf(node, message)
    if (declared) return { name, element: declared, isOptional, key, encoding }
    if (!this.isResolvable(node, message))
      throwContractError(node, `the element ${node.attribute('element')} is defined nowhere`)
    // Some contracts name a type where they mean an element, and the other way round.
    const type =
      this.typeOf(node, 'type', message) ?? this.typeOf(node, 'element', message) ?? this.typeOfElement(node, message)
    // The encoding lets any part be nil, but a stack cannot put nil into its primitive types.
    const isPrimitive = type.kind === 'simple' && PRIMITIVE_FAMILIES.includes(familyOf(type) ?? '')
    const isBoxed = node.scope.resolve(node.attribute('type') ?? '')?.namespace === encoding
    const stated = node.attribute('nillable', CASTILE_NS)
    const nillable = stated ? stated === 'true' : encoding !== undefined && (!isPrimitive || isBoxed)
    const element = madeUpElement({ namespace, local: name }, type, nillable, node)
    return { name, element, isOptional, key, encoding }
  }

  private typeOfElement(part: XmlElement, { namespace }: Definition): Type {
    const name = this.schemas.resolve('element', part, part.attribute('type') ?? '', namespace)
    return (name && this.schemas.element(name)?.type()) ?? ANY_TYPE
  }
}
