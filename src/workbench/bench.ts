import { createHash } from 'node:crypto'
import { lazy, shownUrl, unlessContractError } from '../base/index.js'
import { BoundPort, Caller, describePolicy } from '../client/index.js'
import { type ChosenPort, type ContractModel, operationDocumentation, serviceDocumentation } from '../contract/index.js'
import type { ClientOptions } from '../options/index.js'
import { HttpError } from '../server/index.js'
import type { SoapOperation } from '../soap/index.js'
import type { ContractOrigin, ContractView, PortView } from './protocol.js'

const SUMMARY_LENGTH = 160

/** The start of a documentation, on one line. */
export const summaryOf = (documentation?: string): string | undefined =>
  documentation?.replace(/\s+/g, ' ').slice(0, SUMMARY_LENGTH)

/** An overload's parameters, with their types if their names do not tell it from another. */
function signatureOf(operation: SoapOperation, withTypes: boolean): string {
  const members = unlessContractError(() => operation.input().layout.members) ?? []
  const typeOf = ({ element }: (typeof members)[number]) => unlessContractError(() => element.type().name?.local)
  return `${operation.name}(${members.map((one) => (withTypes ? `${one.key}:${typeOf(one)}` : one.key))})`
}

/** An id never depends on the other operations' places, so a page that outlives a reload cannot run another one. */
function idsOf(overloads: SoapOperation[]): string[] {
  if (overloads.length === 1) return [overloads[0].name]
  const short = overloads.map((one) => signatureOf(one, false))
  return new Set(short).size === short.length ? short : overloads.map((one) => signatureOf(one, true))
}

/** One port of a contract, with its operations by id. */
export class BenchPort {
  readonly caller = lazy(() => {
    const options = { ...this.options, service: undefined, port: undefined, binding: undefined, ...this.view.choice }
    return new Caller(new BoundPort(this.contract, options), options)
  })

  readonly operations = lazy(() => {
    const all = [...this.caller().port.operations.values()]
    return new Map(all.flatMap((overloads) => idsOf(overloads).map((id, index) => [id, overloads[index]] as const)))
  })

  constructor(
    readonly view: PortView,
    private readonly contract: ContractModel,
    private readonly options: ClientOptions,
  ) {}

  operation(id = ''): SoapOperation {
    const found = this.operations().get(id)
    if (found) return found
    throw new HttpError(404, `The contract has no operation ${id}. It may have changed since the page was loaded`)
  }
}

function viewsOf(ports: readonly ChosenPort[], { soapVersion }: ClientOptions): PortView[] {
  const hasOneService = new Set(ports.map(({ service }) => service)).size === 1
  return ports.map(({ service, port, binding }) => ({
    id: port ? `${hasOneService ? '' : `${service?.name}.`}${port.name}` : binding.name.local,
    soapVersion: soapVersion ?? binding.version,
    choice: port ? { service: service?.name, port: port.name } : { binding: binding.name.local },
  }))
}

/** A contract as the page works on it. The first of its ports is the default. */
export class Bench {
  private readonly ports: BenchPort[]

  constructor(
    readonly name: string,
    private readonly contract: ContractModel,
    ports: readonly ChosenPort[],
    options: ClientOptions,
    private readonly origin?: ContractOrigin,
  ) {
    const views = viewsOf(ports, options)
    this.ports = views.map((view) => new BenchPort(view, contract, options))
  }

  port(id?: string): BenchPort {
    const found = id ? this.ports.find(({ view }) => view.id === id) : this.ports[0]
    if (found) return found
    throw new HttpError(404, `${this.name} has no port ${id}`)
  }

  view(port: BenchPort): ContractView {
    const { name, origin } = this
    const caller = port.caller()
    const { service, binding } = caller.port.chosen
    const { endpoint } = caller
    const policy = describePolicy(caller.port, { ...caller.options, endpoint })
    const unmet = policy.filter(({ status, optional }) => !optional && (status === 'unmet' || status === 'unsupported'))
    const identity = origin ? `${name} ${this.contract.location}` : name
    return {
      name,
      storageKey: createHash('sha256').update(identity).digest('hex').slice(0, 12),
      documentation: serviceDocumentation(service, binding),
      ports: this.ports.map(({ view }) => view),
      port: port.view,
      endpoint: origin && endpoint && shownUrl(String(endpoint)),
      operations: [...port.operations()].map(([id, { name, definition }]) => ({
        id,
        name,
        summary: summaryOf(operationDocumentation(definition)),
      })),
      demands: unmet.map(({ demand }) => demand),
      origin,
    }
  }
}
