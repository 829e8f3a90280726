// Serves every port of a contract. The first is at the mock's path, and each other one below it, under its own name.
import {
  type ChosenPort,
  type ContractDocument,
  type ContractModel,
  type Port,
  type PortChoice,
  rewriteDocument,
  servingEdits,
} from '../../contract/index.js'
import type { AppOptions } from '../../options/index.js'
import { type Implementation, PublishedService } from '../../server/index.js'

const below = (path: string, step: string): string => `${path.replace(/\/$/, '')}/${step}`

/** Its WSDL lists the other ports too, at the mock's addresses. */
class FirstService extends PublishedService {
  /** The last step of each other port's path. */
  readonly steps = new Map<Port, string>()

  override document(address: string | undefined, index = 0): string | undefined {
    const { contract, steps } = this
    if (steps.size === 0) return super.document(address, index)
    const base = address ?? `http://localhost${this.path}`
    const addressOf = (port: Port): string => {
      const step = steps.get(port)
      return step === undefined ? base : below(base, encodeURI(step))
    }
    const locate = (target: ContractDocument): string =>
      `${address ?? ''}?wsdl${target === contract.documents[0] ? '' : `=${contract.documents.indexOf(target)}`}`
    const edits = servingEdits(contract, [...this.ports, ...steps.keys()], addressOf)
    return contract.documents[index] && rewriteDocument(contract.documents[index], locate, edits)
  }
}

/** A choice of a service narrows the ports to that service's, and a choice of a port or a binding to one. */
function candidates(contract: ContractModel, choice: PortChoice): Required<ChosenPort>[] {
  if (choice.port !== undefined || choice.binding !== undefined) return []
  return contract.services
    .filter(({ name }) => choice.service === undefined || name === choice.service)
    .flatMap((service) => service.ports.map((port) => ({ service, port, binding: port.binding })))
}

/** A service for each port, the chosen one first. A port's twin in the other SOAP version shares its service. */
export function publishPorts(
  contract: ContractModel,
  { path, ...choice }: PortChoice & { path?: string },
  options: AppOptions,
  implementationFor: (service: () => PublishedService) => Implementation,
): PublishedService[] {
  const first: FirstService = new FirstService(
    contract,
    { path, handlers: {}, fallback: implementationFor(() => first) },
    options,
    choice,
  )
  const services: PublishedService[] = [first]
  const isServed = (port: Port): boolean => first.ports.includes(port) || first.steps.has(port)
  const taken = new Set<string>()
  for (const { service, port } of candidates(contract, choice)) {
    if (isServed(port)) continue
    const name = port.name.replace(/[^\p{L}\p{N}_.-]/gu, '_') || '_'
    let step = name
    // Ports of different services may share a name.
    for (let count = 2; taken.has(step.toLowerCase()); count++) step = `${name}-${count}`
    taken.add(step.toLowerCase())
    const definition = { path: below(first.path, step), handlers: {}, fallback: implementationFor(() => other) }
    const other: PublishedService = new PublishedService(contract, definition, options, {
      service: service.name,
      port: port.name,
    })
    for (const one of other.ports) if (!isServed(one)) first.steps.set(one, step)
    services.push(other)
  }
  return services
}
