import { lazy } from '../../base/index.js'
import { throwContractError, wordsOf } from '../../schema/index.js'
import type { XmlElement } from '../../xml/index.js'
import { BINDING_NAMESPACES, type Binding, type Operation, type SoapVersion } from '../model.js'
import { type Definition, type Definitions, namedChildren } from './definitions.js'
import type { MessageParser } from './message.js'

function versionOf(binding: XmlElement): SoapVersion | undefined {
  const uses = (node: XmlElement, namespace: string): boolean =>
    node.children.some((child) => child.namespace === namespace || uses(child, namespace))
  const stated = (['1.1', '1.2'] as const).find((version) => binding.child('binding', BINDING_NAMESPACES[version]))
  return stated ?? (['1.1', '1.2'] as const).find((version) => uses(binding, BINDING_NAMESPACES[version]))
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
    const abstract = takeOverload(candidates, bound)
    const extension = soapChild(bound, 'operation')
    const message = (direction: string) =>
      lazy(() => {
        if (!portType) throwContractError(node, `the port type ${node.attribute('type')} is defined nowhere`)
        if (!abstract) throwContractError(bound, `the port type ${portType.local} lacks the operation ${name}`)
        const declared =
          abstract.child(direction) ??
          throwContractError(abstract, `the operation ${name} has no input, so it cannot be called`)
        return messages.boundMessage(declared, bound.child(direction), portType.namespace)
      })
    return {
      name,
      node: bound,
      abstractNode: abstract,
      action: extension?.attribute('soapAction')?.trim() ?? '',
      style: (extension?.attribute('style') ?? defaultStyle)?.trim() === 'rpc' ? 'rpc' : 'document',
      parameterOrder: wordsOf(abstract?.attribute('parameterOrder')),
      input: message('input'),
      output: abstract?.child('output') && message('output'),
      faults: lazy(() => messages.faults(abstract, bound)),
      siblings: () => operations,
    }
  }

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
