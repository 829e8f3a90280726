import { lazy, memoize, unlessContractError } from '../base/index.js'
import { type Codec, hintOf } from '../codec/index.js'
import type { BoundMessage, Operation } from '../contract/index.js'
import { BodyCodec } from './body.js'

/** An operation with its messages, each prepared on first use. */
export class SoapOperation {
  readonly name: string
  readonly input = lazy(() => this.bodyOf(this.definition.input(), false))
  private readonly reply = lazy(() => {
    const { output } = this.definition
    return output && lazy(() => this.bodyOf(output(), true))
  })

  constructor(
    readonly codec: Codec,
    readonly definition: Operation,
  ) {
    this.name = definition.name
  }

  /** Absent from a one-way operation. */
  get output(): (() => BodyCodec) | undefined {
    return this.reply()
  }

  private bodyOf(message: BoundMessage, isReply: boolean): BodyCodec {
    return new BodyCodec(this.codec, this.definition, message, isReply, (reply) => this.otherReplies().has(reply))
  }

  /** In lower case: the names that the replies of the binding's other operations start with. */
  private readonly otherReplies = lazy((): Set<string> => {
    const others = this.definition.siblings().filter(({ name }) => name !== this.name)
    const names = others.flatMap(({ name, output }) => [
      `${name}Response`,
      ...(unlessContractError(() => output?.().parts.map(({ element }) => element.name.local)) ?? []),
    ])
    return new Set(names.map((name) => name.toLowerCase()))
  })

  /** The keys of the arguments, in the order that a positional call gives them. */
  readonly parameters = lazy((): string[] => {
    const { layout } = this.input()
    const keys = [...(layout.text ? ['$value'] : []), ...layout.byKey.keys()]
    const { style, parameterOrder } = this.definition
    const order = methodParametersOf(this.definition) ?? (style === 'rpc' ? parameterOrder : [])
    return [...new Set([...order.filter((name) => keys.includes(name)), ...keys])]
  })
}

/** In a contract that was built from a class: the parameters of its method, where they are not just the Body's. */
const methodParametersOf = ({ abstractNode }: Operation): string[] | undefined =>
  hintOf(abstractNode?.child('input'), 'parameters')?.split(' ')

const operationsBy = memoize((codec: Codec) => memoize((operation: Operation) => new SoapOperation(codec, operation)))

export const soapOperationOf = (codec: Codec, operation: Operation): SoapOperation => operationsBy(codec)(operation)

export const methodNotFound = (name: string): string => `Method not found or not accessible: ${name}`
