import type { Codec } from '../codec/codec.js'
import { shorten } from '../codec/mismatch.js'
import type { Binding } from '../contract/model.js'
import { ContractError, SoapFault } from '../errors.js'
import { methodNotFound, type SoapOperation, soapOperationOf } from '../soap/operation.js'
import type { XmlReader } from '../xml/reader.js'

/** What a request says of its operation apart from its Body. */
export interface Hints {
  readonly action?: string
  readonly method?: string
}

const refusal = (message: string): SoapFault => new SoapFault(message, { code: 'Client' })

/** Picks the operation of one binding that a request asks for. */
export class OperationRouter {
  readonly operations: SoapOperation[]
  /** By the local name that the Body starts with; '' for an empty Body. */
  private readonly byOpener = new Map<string, SoapOperation[]>()
  private readonly byAction = new Map<string, SoapOperation[]>()
  private readonly byName = new Map<string, SoapOperation[]>()

  constructor(binding: Binding, codec: Codec) {
    this.operations = binding.operations.map((operation) => soapOperationOf(codec, operation))
    for (const operation of this.operations) {
      append(this.byName, operation.name, operation)
      if (operation.definition.action) append(this.byAction, operation.definition.action, operation)
      for (const opener of new Set(openersOf(operation))) append(this.byOpener, opener, operation)
    }
  }

  /** `first` stands on the Body's first element. */
  route(first: XmlReader | undefined, { action, method }: Hints): SoapOperation {
    const byMethod = method === undefined ? undefined : this.byName.get(method)
    if (method !== undefined && !byMethod) throw refusal(methodNotFound(shorten(method)))
    // Callers send all kinds of actions, so one that names no operation says nothing.
    const byAction = action ? (this.byAction.get(action) ?? this.byName.get(action)) : undefined
    let candidates = first ? this.candidatesFor(first) : (byMethod ?? byAction ?? this.byOpener.get(''))
    if (!candidates)
      throw refusal(
        first ? methodNotFound(shorten(first.local)) : 'The Body is empty, and nothing else names an operation',
      )
    if (byAction) candidates = agreeing(candidates, byAction, 'the action')
    if (byMethod) candidates = agreeing(candidates, byMethod, '?method=')
    if (candidates.length === 1) return candidates[0]
    const names = new Set(candidates.map(({ name }) => name))
    if (names.size > 1) throw refusal(`The Body fits ${[...names].join(', ')}; the action or ?method= must name one`)
    return first ? bestOverload(candidates, first) : candidates[0]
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

function append(lists: Map<string, SoapOperation[]>, key: string, operation: SoapOperation): void {
  lists.set(key, [...(lists.get(key) ?? []), operation])
}

function openersOf(operation: SoapOperation): string[] {
  try {
    const { openers } = operation.input()
    return openers.length > 0 ? openers.map(({ local }) => local) : ['']
  } catch (error) {
    // A flaw fails only the calls that reach it.
    if (error instanceof ContractError) return []
    throw error
  }
}

function agreeing(candidates: SoapOperation[], named: SoapOperation[], source: string): SoapOperation[] {
  const both = candidates.filter((operation) => named.includes(operation))
  if (both.length === 0)
    throw refusal(`The request asks for ${candidates[0].name}, but ${source} names ${named[0].name}`)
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
