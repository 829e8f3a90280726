import { withoutUserInfo } from '../../base/index.js'
import { Codec } from '../../codec/index.js'
import {
  type Binding,
  type ChosenPort,
  type ContractModel,
  type Operation,
  type Part,
  PolicyReader,
  routeText,
} from '../../contract/index.js'
import { type ContractSource, loadModel } from '../../load/index.js'
import { type BodyCodec, soapOperationOf } from '../../soap/index.js'
import { expandedName } from '../../xml/index.js'
import { type Change, changed, pairUp } from './change.js'
import { comparePolicies } from './policy.js'
import { TypeComparison } from './types.js'

/** A port, or a binding that no port uses. */
interface PortOrBinding {
  readonly kind: 'port' | 'binding'
  readonly service?: string
  readonly name: string
  readonly address?: string
  readonly binding: Binding
  readonly policy: PolicyReader
}

/**
 * Lists how `next` differs from `old`, as the callers of `old` see it.
 *
 * @example
 * const changes = await diff('released/Billing.wsdl', 'wsdl/Billing.wsdl')
 * console.log(changes.filter((change) => change.breaking))
 */
export async function diff(old: ContractSource, next: ContractSource): Promise<Change[]> {
  const [before, after] = await Promise.all([loadModel(old), loadModel(next)])
  // What a class calls its values is nothing to a caller that has the old contract.
  const onWire = ({ schemas }: ContractModel): Codec => new Codec(schemas, { isWireOnly: true })
  return new ContractComparison([onWire(before), onWire(after)]).run(before, after)
}

function portsOf(contract: ContractModel): PortOrBinding[] {
  const ports = contract.services.flatMap((service) =>
    service.ports.map((port): ChosenPort => ({ service, port, binding: port.binding })),
  )
  const unused = contract.bindings.filter((binding) => !ports.some((port) => port.binding === binding))
  return [...ports, ...unused.map((binding): ChosenPort => ({ binding }))].map((chosen) => {
    const { service, port, binding } = chosen
    return {
      kind: port ? 'port' : 'binding',
      service: service?.name,
      name: port?.name ?? binding.name.local,
      address: port?.address,
      binding,
      policy: new PolicyReader(contract, chosen),
    }
  })
}

const partName = ({ element }: Part): string => expandedName(element.name)
const partLocal = ({ element }: Part): string => element.name.local
const messageNames = ({ abstractNode }: Operation): string => abstractNode?.child('input')?.attribute('name') ?? ''

class ContractComparison {
  private readonly changes: Change[] = []
  private readonly requests: TypeComparison
  private readonly replies: TypeComparison

  constructor(private readonly codecs: readonly [Codec, Codec]) {
    this.requests = new TypeComparison(codecs, true, this.changes)
    this.replies = new TypeComparison(codecs, false, this.changes)
  }

  run(old: ContractModel, next: ContractModel): Change[] {
    const fullName = ({ service, name }: PortOrBinding): string => `${service} ${name}`
    for (const [was, is] of pairUp(portsOf(old), portsOf(next), fullName, ({ name }) => name)) {
      if (was && is) this.ports(was, is)
      else this.addOrRemove((was ?? is).name, (was ?? is).kind, !was)
    }
    this.requests.finish()
    this.replies.finish()
    // Ports often share their operations.
    const distinct = new Map(this.changes.map((change) => [JSON.stringify(change), change]))
    return [...distinct.values()].sort((a, b) => Number(b.breaking) - Number(a.breaking))
  }

  private addOrRemove(path: string, what: string, isAdded: boolean): void {
    this.changes.push({ breaking: !isAdded, path, message: `The ${what} is ${isAdded ? 'added' : 'removed'}` })
  }

  private compare(path: string, what: string, old: unknown, next: unknown, breaking = true): void {
    if (old !== next) this.changes.push({ breaking, path, message: changed(what, old, next) })
  }

  private ports(old: PortOrBinding, next: PortOrBinding): void {
    const hidden = (address?: string): string | undefined => address && withoutUserInfo(address)
    this.compare(old.name, 'service', old.service, next.service)
    this.compare(old.name, 'address', hidden(old.address), hidden(next.address), false)
    this.compare(old.name, 'SOAP version', old.binding.version, next.binding.version)
    const overload = (operation: Operation): string => `${operation.name} ${messageNames(operation)}`
    for (const [was, is] of pairUp(old.binding.operations, next.binding.operations, overload, ({ name }) => name)) {
      if (was && is) {
        this.operations([was, is])
        const [route, nextRoute] = [routeText(old.binding, was), routeText(next.binding, is)]
        this.compare(was.name, 'route', route, nextRoute, route !== undefined)
        this.changes.push(...comparePolicies(old.name, [old.policy, next.policy], [was, is]))
      } else this.addOrRemove((was ?? is).name, `operation of ${old.name}`, !was)
    }
  }

  private operations(both: [Operation, Operation]): void {
    const [old, next] = both
    const { name } = old
    this.compare(name, 'action', old.action, next.action)
    this.compare(name, 'style', old.style, next.style)
    const prepared = both.map((operation, side) => soapOperationOf(this.codecs[side], operation))
    for (const [direction, types] of [
      ['input', this.requests],
      ['output', this.replies],
    ] as const) {
      const path = `${name}.${direction}`
      const [was, is] = prepared.map((operation) => operation[direction])
      if (was && is)
        types.resolved(
          path,
          (side) => [was, is][side](),
          (a, b) => {
            this.messages(path, a, b, types)
            this.attachments(path, old[direction]?.().parts, next[direction]?.().parts)
          },
        )
      else if (was || is) this.addOrRemove(path, 'reply', !was)
    }
    this.replies.resolved(
      `${name}.fault`,
      (side) => both[side].faults().map(({ part }) => part),
      (olds, nexts) => {
        for (const [was, is] of pairUp(olds, nexts, partName, partLocal)) {
          const path = `${name}.fault.${partLocal(was ?? is)}`
          // Any call may end in a fault, declared or not.
          if (was && is) this.parts(path, was, is, this.replies)
          else this.replies.at(path)('keeps', `The fault is ${was ? 'removed' : 'added'}`)
        }
      },
    )
  }

  private messages(path: string, old: BodyCodec, next: BodyCodec, types: TypeComparison): void {
    const [before, after] = [old, next].map(({ wrapper }) => wrapper && expandedName(wrapper))
    this.compare(path, 'wrapper', before, after)
    this.compare(path, 'use', useOf(old), useOf(next))
    types.layouts(path, old.layout, next.layout)
    types.derivedTypes(path, old.layout.type, next.layout.type)
    for (const [was, is] of pairUp(old.headers, next.headers, partName, partLocal)) {
      const place = `${path}.header.${partLocal(was ?? is)}`
      if (was && is) this.parts(place, was, is, types)
      else types.presence(place, 'header', !was, true)
    }
  }

  private attachments(path: string, olds: readonly Part[] = [], nexts: readonly Part[] = []): void {
    for (const [was, is] of pairUp(olds, nexts, ({ name }) => name))
      if (was && is) this.compare(`${path}.${was.name}`, 'MIME type', was.mimeType, is.mimeType)
  }

  private parts(path: string, old: Part, next: Part, types: TypeComparison): void {
    this.compare(path, 'use', useOf(old), useOf(next))
    types.slots(path, this.codecs[0].slotOf(old.element), this.codecs[1].slotOf(next.element))
  }
}

const useOf = ({ encoding }: BodyCodec | Part): string => (encoding ? `encoded (${encoding})` : 'literal')
