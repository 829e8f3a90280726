import { type Field, Member } from '../codec/index.js'
import { documentationOf, type Element } from '../schema/index.js'
import type { QName, XmlElement } from '../xml/index.js'

export type SoapVersion = '1.1' | '1.2'

export const BINDING_NAMESPACES: Readonly<Record<SoapVersion, string>> = {
  '1.1': 'http://schemas.xmlsoap.org/wsdl/soap/',
  '1.2': 'http://schemas.xmlsoap.org/wsdl/soap12/',
}

export interface Service {
  readonly name: string
  readonly node: XmlElement
  /** Only those with a SOAP binding. */
  readonly ports: readonly Port[]
}

export interface Port {
  readonly name: string
  readonly node: XmlElement
  /** The `soap:address` element. */
  readonly addressNode?: XmlElement
  readonly address?: string
  readonly binding: Binding
}

export interface Binding {
  readonly name: QName
  readonly node: XmlElement
  readonly version: SoapVersion
  readonly portTypeNode?: XmlElement
  readonly operations: readonly Operation[]
}

export interface Operation {
  readonly name: string
  /** In the binding, and in the port type. */
  readonly node: XmlElement
  readonly abstractNode?: XmlElement
  readonly action: string
  readonly style: 'document' | 'rpc'
  readonly parameterOrder: readonly string[]
  /** Messages are resolved on first use, so that an error in the contract fails only the operation that has it. */
  readonly input: () => BoundMessage
  /** Absent from a one-way operation. */
  readonly output?: () => BoundMessage
  readonly faults: () => readonly DeclaredFault[]
  /** All operations of its binding. */
  readonly siblings: () => readonly Operation[]
}

export interface Part {
  readonly name: string
  /** For a part that names a type, an element of the part's name is made up. */
  readonly element: Element
  readonly isOptional: boolean
  /** In a contract that was built from a class: its key among the values. Such a part is never taken for a wrapper. */
  readonly key?: string
  /** The binding sends it as a MIME part of this type, outside the envelope. */
  readonly mimeType?: string
  /** With `use="encoded"`: the namespace of the encoding. */
  readonly encoding?: string
}

export interface BoundMessage {
  readonly parts: readonly Part[]
  readonly headers: readonly Part[]
  /** Of the wrapper, in rpc style. */
  readonly namespace: string
  readonly encoding?: string
}

export interface DeclaredFault {
  /** Carries every fault that has no type or detail of its own. */
  readonly isDefault?: boolean
  readonly name: string
  readonly part: Part
}

export const wsdlDocumentation = (node?: XmlElement): string | undefined =>
  node?.child('documentation')?.text.trim() || undefined

/** An element that is made up for a part has the part's documentation. */
export const elementDocumentation = (element: Element): string | undefined =>
  documentationOf(element) ?? wsdlDocumentation(element.node)

export const serviceDocumentation = (service: Service | undefined, binding: Binding): string | undefined =>
  wsdlDocumentation(service?.node) ?? wsdlDocumentation(binding.portTypeNode)

export const operationDocumentation = ({ abstractNode, node }: Operation): string | undefined =>
  wsdlDocumentation(abstractNode) ?? wsdlDocumentation(node)

export const documentationOfField = (field: Field): string | undefined =>
  field instanceof Member ? elementDocumentation(field.element) : documentationOf(field.use)
