import { lazy, memoize } from '../base/index.js'
import type { Codec } from '../codec/index.js'
import type { Operation } from '../contract/index.js'
import { BodyCodec } from './body.js'

/** An operation with its messages, each prepared on first use. */
export class SoapOperation {
  readonly name: string
  readonly input: () => BodyCodec
  readonly output?: () => BodyCodec

  constructor(
    readonly codec: Codec,
    readonly definition: Operation,
  ) {
    const { name, input, output } = definition
    this.name = name
    this.input = lazy(() => new BodyCodec(codec, definition, input(), false))
    this.output = output && lazy(() => new BodyCodec(codec, definition, output(), true))
  }

  /** The keys of the arguments, in the order that a positional call gives them. */
  readonly parameters = lazy((): string[] => {
    const { layout } = this.input()
    const keys = [...(layout.text ? ['$value'] : []), ...layout.byKey.keys()]
    const order = this.definition.style === 'rpc' ? this.definition.parameterOrder : []
    return [...new Set([...order.filter((name) => keys.includes(name)), ...keys])]
  })
}

const operationsBy = memoize((codec: Codec) => memoize((operation: Operation) => new SoapOperation(codec, operation)))

export const soapOperationOf = (codec: Codec, operation: Operation): SoapOperation => operationsBy(codec)(operation)

export const methodNotFound = (name: string): string => `Method not found or not accessible: ${name}`
