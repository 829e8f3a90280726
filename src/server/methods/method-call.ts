// Calls a method that does not simply take the Body's values in their order: one with another name than its operation,
// with headers among its parameters, or with types of its own.
import {
  type ClassSignatures,
  type Context,
  ContractError,
  type Fields,
  getOwn,
  type HeaderDirection,
  isSoapFault,
  type MethodSignature,
  type OutHeader,
  type SignatureType,
  SoapFault,
  setOwn,
} from '../../base/index.js'
import { hintOf, Mismatch, within } from '../../codec/index.js'
import type { BodyCodec, SoapOperation } from '../../soap/index.js'
import { CallContext } from '../call-context.js'
import type { Conversion, Run } from './conversion.js'
import { Planner } from './planner.js'

/** Stands for all of the Body's values as one object. */
const WHOLE_BODY = ''

interface Parameter {
  /** Among the Body's values, or among the headers. */
  readonly key: string
  readonly header?: HeaderDirection
  readonly isRequired?: boolean
  readonly type?: number
}

interface HeaderParameter {
  readonly index: number
  readonly key: string
  /** Absent where it does not go that way. */
  readonly read?: Conversion
  readonly write?: Conversion
  /** For one that is not optional. */
  readonly ifAbsent?: 'null' | 'fault'
}

export interface MethodSettings {
  /** For a given contract: the method's own. */
  readonly signature?: MethodSignature
  readonly types: ClassSignatures['types']
  readonly followsHints: boolean
  readonly allowsMissing: boolean
}

export const inputHintOf = ({ definition }: SoapOperation, name: string): string | undefined =>
  hintOf(definition.abstractNode?.child('input'), name)

const wrapsObject = ({ wrapper, layout, slot }: BodyCodec): boolean =>
  wrapper !== undefined && slot.codec.shapeOf(layout.type).kind === 'record'

const objectOf = (members: [string, number][]): SignatureType => ({ text: 'an object', kinds: ['object'], members })

export class MethodCall {
  readonly name: string
  /** The converters that it needs, and whether each is a class. */
  readonly needs: ReadonlyMap<string, boolean>
  readonly #parameters: readonly Parameter[]
  readonly #headers: readonly HeaderParameter[]
  readonly #arguments: Conversion
  readonly #result?: Conversion
  readonly #details = new Map<string, Conversion>()
  readonly #output?: BodyCodec
  readonly #givesWholeBody: boolean

  /** Throws a `ContractError` if the method cannot serve the operation. */
  constructor(
    private readonly operation: SoapOperation,
    private readonly settings: MethodSettings,
  ) {
    const { codec, definition } = operation
    const { signature, types } = settings
    const [input, output] = [operation.input(), operation.output?.()]
    const [inward, outward] = [true, false].map(
      (isInward) => new Planner(codec, isInward, settings, (problem) => this.#refuse(problem)),
    )
    this.name = signature?.method ?? inputHintOf(operation, 'method') ?? operation.name
    this.#parameters = signature ? this.#parametersOf(signature) : this.#statedParameters()
    this.#output = output
    this.#givesWholeBody = Boolean(signature?.isBare && output && wrapsObject(output))

    const typed = this.#parameters.flatMap(({ key, header, type }): [string, number][] =>
      header || type === undefined ? [] : [[key, type]],
    )
    const [, whole] = typed.find(([key]) => key === WHOLE_BODY) ?? []
    this.#arguments = inward.shape(
      input.slot.shape,
      whole === undefined
        ? { path: '', wanted: signature && objectOf(typed) }
        : { path: 'the request', wanted: types[whole] },
    )
    if (output && !output.isEmpty) {
      const key = this.#givesWholeBody ? undefined : output.resultKey
      const wanted = signature && (key === undefined ? types[signature.result] : objectOf([[key, signature.result]]))
      this.#result = outward.shape(output.slot.shape, { path: key === undefined ? 'the result' : '', wanted })
    }
    this.#headers = this.#parameters.flatMap((one, index) =>
      one.header ? this.#header(one, index, inward, outward) : [],
    )
    for (const { name, part } of definition.faults())
      this.#details.set(name, outward.slot(codec.slotOf(part.element), { path: name }))
    this.needs = new Map([...inward.needs, ...outward.needs])
  }

  async run(
    invoke: (values: unknown[]) => unknown,
    args: Fields,
    context: Context,
    converters: Fields,
  ): Promise<unknown> {
    const values = this.#valuesFor(args, context, { converters })
    try {
      return this.#resultOf(await invoke([...values, context]), context, { converters })
    } catch (error) {
      throw this.#withDetail(error, converters)
    } finally {
      // A fault carries them too.
      for (const { index, key, write } of this.#headers) {
        const value = write?.apply((values[index] as OutHeader<unknown>).value, { converters })
        if (value !== undefined) setOwn(context.responseSoapHeaders, key, value)
      }
    }
  }

  #refuse(problem: string): never {
    const { signature } = this.settings
    throw new ContractError(
      `${signature?.method ?? this.operation.name} does not fit its operation: ${problem}`,
      signature,
    )
  }

  #header(
    { key, header, type, isRequired }: Parameter,
    index: number,
    inward: Planner,
    outward: Planner,
  ): HeaderParameter {
    const { codec, input, output } = this.operation
    const place = { path: key, wanted: type === undefined ? undefined : this.settings.types[type] }
    const slotIn = (message?: BodyCodec) =>
      message?.headers.filter(({ name }) => name === key).map(({ element }) => codec.slotOf(element))[0]
    const [asked, answered] = [header !== 'out' && slotIn(input()), header !== 'in' && slotIn(output?.())]
    return {
      index,
      key,
      read: asked ? inward.slot(asked, place, header === 'in') : undefined,
      write: answered ? outward.slot(answered, place) : undefined,
      ifAbsent: isRequired && asked ? (asked.nillable ? 'null' : 'fault') : undefined,
    }
  }

  #statedParameters(): Parameter[] {
    const words = inputHintOf(this.operation, 'parameters')?.split(' ')
    if (!words) return this.operation.parameters().map((key) => ({ key }))
    return words.map((word) => {
      const [, key, header, mark] = /^(.*?)(?::(in|out|inout)(\??))?$/.exec(word) ?? []
      return { key, header: header as HeaderDirection | undefined, isRequired: header === 'in' && !mark }
    })
  }

  /** The method takes the Body's parameters in their order, and headers by their names. */
  #parametersOf({ parameters, takesContext, isBare }: MethodSignature): Parameter[] {
    const { operation } = this
    const keys = isBare && wrapsObject(operation.input()) ? [WHOLE_BODY] : [...operation.parameters()]
    const all = keys.join(', ') || 'none'
    const taken = parameters.flatMap(({ name, type, header }, index): Parameter | Parameter[] => {
      if (header) return { key: this.#headerKey(name, header), header, type }
      const key = keys.shift()
      const { kinds, takesUndefined } = this.settings.types[type]
      // One more parameter of no known type is given the context.
      const isContext = index === parameters.length - 1 && !takesContext && (!kinds || kinds.includes('object'))
      if (key !== undefined) return { key, type }
      if (isContext || takesUndefined || !kinds) return isContext ? [] : { key: '$none' }
      return this.#refuse(`it has the parameter ${name}, but the contract has only these: ${all}`)
    })
    // A rest parameter takes the others.
    return takesContext ? taken : [...taken, ...keys.map((key) => ({ key }))]
  }

  #headerKey(name: string, direction: HeaderDirection): string {
    const { input, output } = this.operation
    const parts = (direction === 'out' ? output?.() : input())?.headers ?? []
    const plain = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase()
    const part =
      parts.find((one) => one.name === name) ??
      parts.find((one) => [one.name, one.element.name.local].map(plain).includes(plain(name)))
    const known = parts.map((one) => one.name).join(', ') || 'none'
    return part?.name ?? this.#refuse(`it has the header ${name}, but the contract has only these: ${known}`)
  }

  #valuesFor(args: Fields, { soapHeaders }: Context, run: Run): unknown[] {
    try {
      const body = this.#arguments.apply(args, run) as Fields
      const values = this.#parameters.map(({ key }) => (key === WHOLE_BODY ? body : getOwn(body, key)))
      for (const header of this.#headers) {
        const value = header.read && this.#headerValue(header, soapHeaders, run)
        values[header.index] = this.#parameters[header.index].header === 'in' ? value : { value }
      }
      return values
    } catch (error) {
      throw error instanceof Mismatch ? new SoapFault(error.toError().message, { code: 'Client' }) : error
    }
  }

  #headerValue({ key, read, ifAbsent }: HeaderParameter, headers: Fields, run: Run): unknown {
    try {
      const value = getOwn(headers, key)
      if (value === undefined && ifAbsent === 'null') return null
      if (value === undefined && ifAbsent && !this.settings.allowsMissing)
        throw new Mismatch('a required value is missing')
      return read?.apply(value, run)
    } catch (error) {
      throw within(within(error, key), 'soapHeaders')
    }
  }

  #resultOf(result: unknown, context: Context, run: Run): unknown {
    const output = this.#output
    if (!output || !(this.#result?.isNeeded || this.#givesWholeBody)) return result
    const body = this.#givesWholeBody ? (result ?? {}) : output.bodyFor(result)
    // A stream whose items are converted is hidden behind another.
    if (context instanceof CallContext) context.holdStreams(body, output.slot)
    return output.resultOf((this.#result?.apply(body, run) ?? body) as Fields)
  }

  /** The fault itself stays as it is, since it may be thrown again. */
  #withDetail(error: unknown, converters: Fields): unknown {
    const plan = isSoapFault(error) && error.exchange === undefined ? this.#details.get(error.type ?? '') : undefined
    if (!plan?.isNeeded) return error
    const { detail = {}, message, stack } = error as SoapFault
    return Object.create(error as SoapFault, {
      detail: { value: plan.step(detail, { converters, message }) },
      stack: { value: stack },
    })
  }
}
