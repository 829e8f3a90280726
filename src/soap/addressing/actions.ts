import { memoize } from '../../base/index.js'
import type { Binding, ContractModel, Operation } from '../../contract/index.js'
import type { XmlElement } from '../../xml/index.js'

export interface Actions {
  readonly input: string
  readonly output: string
  /** By the name of a declared fault. */
  readonly faults: ReadonlyMap<string, string>
}

/** The pattern of WS-Addressing Metadata, section 4.4.4. */
export function defaultAction(namespace: string, ...names: string[]): string {
  const delimiter = /^urn:/i.test(namespace) ? ':' : '/'
  return [delimiter === '/' ? namespace.replace(/\/$/, '') : namespace, ...names].join(delimiter)
}

const statedAction = (message?: XmlElement): string | undefined =>
  message?.attributes
    .find(({ local, namespace }) => local === 'Action' && namespace.includes('/addressing'))
    ?.value.trim()

/** Gives the actions of each operation of a binding, worked out on first use. */
export function actionsIn(contract: ContractModel, binding: Binding): (operation: Operation) => Actions {
  return memoize(({ name, abstractNode, action, output }: Operation) => {
    const portType =
      contract.definitions.all('portType').find(({ node }) => node === binding.portTypeNode) ?? binding.name
    const byPattern = (...names: string[]): string => defaultAction(portType.namespace, portType.local, ...names)
    const [request, reply] = [abstractNode?.child('input'), abstractNode?.child('output')]
    const faults = (abstractNode?.childrenNamed('fault') ?? []).map((fault): [string, string] => {
      const faultName = fault.attribute('name')?.trim() ?? ''
      return [faultName, statedAction(fault) || byPattern(name, 'Fault', faultName)]
    })
    return {
      input:
        statedAction(request) || action || byPattern(request?.attribute('name') ?? (output ? `${name}Request` : name)),
      output: statedAction(reply) || byPattern(reply?.attribute('name') ?? `${name}Response`),
      faults: new Map(faults),
    }
  })
}
