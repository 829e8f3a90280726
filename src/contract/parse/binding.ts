import { lazy } from '../../base/index.js'
import { throwContractError, wordsOf } from '../../schema/index.js'
import type { XmlElement } from '../../xml/index.js'
import { BINDING_NAMESPACES, type Binding, type BoundMessage, type Operation, type SoapVersion } from '../model.js'
import { type Definition, type Definitions, namedChildren } from './definitions.js'
import type { MessageParser } from './message.js'

function versionOf(binding: XmlElement): SoapVersion | undefined {
  const uses = (node: XmlElement, namespace: string): boolean =>
    node.children.some((child) => child.namespace === namespace || uses(child, namespace))
  const stated = (['1.1', '1.2'] as const).find((version) => binding.child('binding', BINDING_NAMESPACES[version]))
  return stated ?? (['1.1', '1.2'] as const).find((version) => uses(binding, BINDING_NAMESPACES[version]))
}

/** What the operations of one binding share. */
interface BindingContext {
  readonly node: XmlElement
  readonly portType?: Definition
  readonly defaultStyle?: string
  readonly messages: MessageParser
  readonly operations: () => readonly Operation[]
}

/** Its elements are read when more than its name is first asked for. */
class BoundOperation implements Operation {
  constructor(
    readonly name: string,
    readonly node: XmlElement,
    readonly abstractNode: XmlElement | undefined,
    private readonly binding: BindingContext,
  ) {}

  readonly input = lazy(() => this.message('input'))
  readonly faults = lazy(() => this.binding.messages.faults(this.abstractNode, this.node))
  readonly siblings = (): readonly Operation[] => this.binding.operations()

  private readonly details = lazy((): Pick<Operation, 'action' | 'style' | 'output'> => {
    const extension = soapChild(this.node, 'operation')
    return {
      action: extension?.attribute('soapAction')?.trim() ?? '',
      style: (extension?.attribute('style') ?? this.binding.defaultStyle)?.trim() === 'rpc' ? 'rpc' : 'document',
      output: this.abstractNode?.child('output') && lazy(() => this.message('output')),
    }
  })

  get action(): string {
    return this.details().action
  }

  get style(): Operation['style'] {
    return this.details().style
  }

  get output(): Operation['output'] {
    return this.details().output
  }

  get parameterOrder(): string[] {
    return wordsOf(this.abstractNode?.attribute('parameterOrder'))
  }

  private message(direction: 'input' | 'output'): BoundMessage {
    const { name, node: bound, abstractNode: abstract } = this
    const { node, portType, messages } = this.binding
    if (!portType) throwContractError(node, `the port type ${node.attribute('type')} is defined nowhere`)
    if (!abstract) throwContractError(bound, `the port type ${portType.local} lacks the operation ${name}`)
    const declared =
      abstract.child(direction) ??
      throwContractError(abstract, `the operation ${name} has no input, so it cannot be called`)
    return messages.boundMessage(declared, bound.child(direction), portType.namespace)
  }
}

/** `undefined` for a binding that is not SOAP. */
export function parseBinding(
  binding: Definition,
  definitions: Definitions,
  messages: MessageParser,
): Binding | undefined {
  const { node, namespace, local } = binding
  const version = versionOf(node)
  if (!version) return undefined
  const portType = definitions.find('portType', node, 'type')
  /** By name: those of the port type that no operation of this binding has taken yet. */
  const abstracts = new Map<string, XmlElement[]>()
  const defaultStyle = soapChild(node, 'binding')?.attribute('style')

  function parseOperation(bound: XmlElement): Operation {
    const name = bound.attribute('name')?.trim() ?? ''
    const candidates = abstracts.get(name) ?? [...namedChildren(portType?.node, 'operation', name)]
    abstracts.set(name, candidates)
    return new BoundOperation(name, bound, takeOverload(candidates, bound), context)
  }

  const context = { node, portType, defaultStyle, messages, operations: () => operations }
  const operations: Operation[] = node.childrenNamed('operation').map(parseOperation)
  return { name: { namespace, local }, node, version, portTypeNode: portType?.node, operations }
}

/** Of either version, since contracts mix them up. */
export const soapChild = (node: XmlElement, local: string): XmlElement | undefined =>
  node.child(local, BINDING_NAMESPACES['1.1']) ?? node.child(local, BINDING_NAMESPACES['1.2'])

/** Overloads are told apart by the names of their messages, and failing that by their order. */
function takeOverload(candidates: XmlElement[], bound: XmlElement): XmlElement | undefined {
  if (candidates.length < 2) return candidates[0]
  const inputName = (operation: XmlElement): string | undefined => operation.child('input')?.attribute('name')
  const index = candidates.findIndex((candidate) => inputName(candidate) === inputName(bound))
  return candidates.splice(Math.max(index, 0), 1)[0]
}
