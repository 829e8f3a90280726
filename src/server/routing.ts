// Finds a request's operation. The Body's first element gives the candidates, the action and `?method=` must agree with
// it, and the elements that were sent choose among overloads.
import { append, lazy, SoapFault, unlessContractError } from '../base/index.js'
import { type Codec, RPC_12_NS, shorten } from '../codec/index.js'
import {
  type ChosenPort,
  type ContractModel,
  type Operation,
  type SoapVersion,
  type WirePolicy,
  wirePolicies,
} from '../contract/index.js'
import {
  type Actions,
  type AddressingHeaders,
  actionNotSupported,
  actionsIn,
  checkAddressing,
  methodNotFound,
  type SoapOperation,
  soapOperationOf,
} from '../soap/index.js'
import type { XmlReader } from '../xml/index.js'

/** What a request says of its operation apart from its Body. */
export interface Hints {
  readonly version: SoapVersion
  readonly action?: string
  readonly method?: string
  readonly addressing?: AddressingHeaders
}

const clientFault = (message: string): SoapFault => new SoapFault(message, { code: 'Client' })

const notPresent = (name: string, version: SoapVersion): SoapFault =>
  new SoapFault(methodNotFound(shorten(name)), {
    code: 'Client',
    subcodes: version === '1.2' ? [`{${RPC_12_NS}}ProcedureNotPresent`] : [],
  })

/** Picks the operation of one binding that a request asks for. */
export class OperationRouter {
  readonly operations: SoapOperation[]
  /** By the local name that the Body starts with; '' for an empty Body. */
  private readonly byOpener = new Map<string, SoapOperation[]>()
  private readonly byAction = new Map<string, SoapOperation[]>()
  private readonly byName = new Map<string, SoapOperation[]>()

  private readonly byAddressingAction = lazy(() => {
    const found = new Map<string, SoapOperation[]>()
    for (const operation of this.operations) {
      const { definition } = operation
      for (const action of new Set([this.actionsOf(definition).input, definition.action]))
        append(found, action, operation)
    }
    return found
  })
  /** The headers that any of the operations declares. */
  readonly requestHeaders = lazy(() =>
    this.operations.flatMap(({ input }) => unlessContractError(input)?.headers ?? []),
  )
  readonly policyOf: (operation: Operation) => WirePolicy
  readonly actionsOf: (operation: Operation) => Actions

  constructor(
    contract: ContractModel,
    readonly chosen: ChosenPort,
    codec: Codec,
  ) {
    const { binding } = chosen
    this.policyOf = wirePolicies(contract, chosen)
    this.actionsOf = actionsIn(contract, binding)
    this.operations = binding.operations.map((operation) => soapOperationOf(codec, operation))
    for (const operation of this.operations) {
      append(this.byName, operation.name, operation)
      if (operation.definition.action) append(this.byAction, operation.definition.action, operation)
      for (const opener of new Set(openersOf(operation))) append(this.byOpener, opener, operation)
    }
  }

  /** `first` stands on the Body's first element. */
  route(first: XmlReader | undefined, { version, action, method, addressing }: Hints): SoapOperation {
    const addressed = addressing && this.addressedBy(addressing, action)
    const byMethod = method === undefined ? undefined : this.byName.get(method)
    if (method !== undefined && !byMethod) throw notPresent(method, version)
    // Callers send all kinds of actions, so one that names no operation says nothing.
    const byAction = addressed ?? (action ? (this.byAction.get(action) ?? this.byName.get(action)) : undefined)
    let candidates = first ? this.candidatesFor(first) : (byMethod ?? byAction ?? this.byOpener.get(''))
    if (!candidates)
      throw first
        ? notPresent(first.local, version)
        : clientFault('The Body is empty, and nothing else names an operation')
    if (byAction) candidates = agreeing(candidates, byAction, 'the action')
    if (byMethod) candidates = agreeing(candidates, byMethod, '?method=')
    if (candidates.length === 1) return candidates[0]
    const names = new Set(candidates.map(({ name }) => name))
    if (names.size > 1)
      throw clientFault(`The Body fits ${[...names].join(', ')}; the action or ?method= must name one`)
    return first ? bestOverload(candidates, first) : candidates[0]
  }

  private addressedBy(addressing: AddressingHeaders, httpAction?: string): SoapOperation[] | undefined {
    const { Action: action } = addressing.values
    const named = action ? this.byAddressingAction().get(action) : undefined
    // Some contracts give one operation a soapAction and a different Action, and their callers send both.
    checkAddressing(
      addressing,
      named?.some(({ definition }) => definition.action === httpAction) ? undefined : httpAction,
    )
    if (action && !named) throw actionNotSupported(addressing)
    return named
  }

  private candidatesFor(first: XmlReader): SoapOperation[] | undefined {
    const namesakes = this.byOpener.get(first.local)
    if (!namesakes) return this.wrappedOperations(first.local)
    if (namesakes.length === 1) return namesakes
    const exact = namesakes.filter((operation) =>
      operation.input().openers.some(({ local, namespace }) => local === first.local && namespace === first.namespace),
    )
    return exact.length > 0 ? exact : namesakes
  }

  /** An rpc-style caller names the operation, whatever the contract calls its wrapper. */
  private wrappedOperations(name: string): SoapOperation[] | undefined {
    const wrapped = this.byName.get(name)?.filter((operation) => operation.input().wrapper)
    return wrapped?.length ? wrapped : undefined
  }
}

function openersOf(operation: SoapOperation): string[] {
  const openers = unlessContractError(operation.input)?.openers
  if (!openers) return []
  return openers.length > 0 ? openers.map(({ local }) => local) : ['']
}

function agreeing(candidates: SoapOperation[], named: SoapOperation[], source: string): SoapOperation[] {
  const both = candidates.filter((operation) => named.includes(operation))
  if (both.length === 0)
    throw clientFault(`The request asks for ${candidates[0].name}, but ${source} names ${named[0].name}`)
  return both
}

/** The overload whose parameters differ least from the elements that were sent, by name and then by stated type. */
function bestOverload(overloads: SoapOperation[], wrapper: XmlReader): SoapOperation {
  const sent = new Map<string, string | undefined>()
  for (; wrapper.nextChild(); wrapper.skip()) {
    sent.set(wrapper.local, wrapper.attributes.find(({ local }) => local === 'type')?.value.replace(/^.*:/, ''))
  }
  const distance = (operation: SoapOperation): number => {
    const { members } = operation.input().layout
    const shared = members.filter(({ local }) => sent.has(local))
    const sameType = shared.filter(({ local, element }) => element.type().name?.local === sent.get(local))
    return members.length + sent.size - 2 * shared.length - sameType.length / (members.length + 1)
  }
  return overloads.reduce((best, operation) => (distance(operation) < distance(best) ? operation : best))
}
