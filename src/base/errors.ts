import type { Exchange } from './http.js'

/** The base of `SoapFault`, `TransportError`, `ValidationError` and `ContractError`. */
export abstract class CastileError extends Error {
  // Each class states its name, since a minifier changes the one that it is declared with.
  static override readonly name: string = 'CastileError'

  /** The messages of the call that failed, where there was one. Not enumerable, so that it stays out of logs. */
  declare readonly exchange?: Exchange

  constructor(message: string, options?: ErrorOptions) {
    super(message, options?.cause === undefined ? undefined : { cause: options.cause })
    Object.defineProperty(this, 'name', { value: new.target.name, configurable: true, writable: true })
  }
}

export function withExchange(error: unknown, exchange: Exchange): unknown {
  if (error instanceof CastileError) Object.defineProperty(error, 'exchange', { value: exchange, configurable: true })
  return error
}

/** The parts of a fault beside its message. */
export interface SoapFaultOptions<Detail> extends ErrorOptions {
  /** `Client` or `Server` (the default); SOAP 1.2's `Sender` and `Receiver` mean the same. */
  code?: string
  /** Finer codes, outermost first, as `local` or `{namespace}local`. */
  subcodes?: string[]
  detail?: Detail
  /** The name of a fault that the operation declares. */
  type?: string
  actor?: string
}

// A service's source may be loaded beside its own copy of this module, where `instanceof` would fail.
const FAULT = Symbol.for('castile.SoapFault')

/** A fault that the other side sent, or that a method throws for its caller. */
export class SoapFault<Detail = unknown> extends CastileError {
  static override readonly name: string = 'SoapFault'
  /** In a subclass: the name under which the contract declares this fault. */
  static type?: string

  readonly code: string
  readonly subcodes: string[]
  readonly detail: Detail
  readonly type?: string
  readonly actor?: string
  /** The HTTP status, on a fault that was received. */
  readonly status?: number

  constructor(message: string, options: SoapFaultOptions<Detail> = {}) {
    super(message, options)
    this.code = options.code ?? 'Server'
    this.subcodes = options.subcodes ?? []
    this.detail = options.detail as Detail
    this.type = options.type ?? new.target.type
    this.actor = options.actor
    Object.defineProperty(this, FAULT, { value: true })
  }

  /** Whether the code blames the sender: `Client` in SOAP 1.1, `Sender` in SOAP 1.2. */
  get isSenderFault(): boolean {
    return isSendersFault(this)
  }
}

export const isSendersFault = ({ code }: { code: string }): boolean => /^(Client|Sender)(\.|$)/.test(code)

export const isSoapFault = (error: unknown): error is SoapFault => error instanceof Error && FAULT in error

/** Why a call got no SOAP reply. */
export type TransportErrorCode =
  'timeout' | 'aborted' | 'refused' | 'reset' | 'dns' | 'tls' | 'http' | 'unreadable' | 'limit'

/** No SOAP reply came: the network, a time-out, an HTTP error or broken XML. */
export class TransportError extends CastileError {
  static override readonly name: string = 'TransportError'

  /** What happened. Unless it is given, it is `http` with a status, and `reset` without. */
  readonly code: TransportErrorCode
  readonly status?: number
  /** The start of the reply's body. */
  readonly body?: string

  constructor(
    message: string,
    options: ErrorOptions & { code?: TransportErrorCode; status?: number; body?: string } = {},
  ) {
    super(message, options)
    this.code = options.code ?? (options.status ? 'http' : 'reset')
    this.status = options.status
    this.body = options.body
  }
}

/** A value does not fit the schema. */
export class ValidationError extends CastileError {
  static override readonly name: string = 'ValidationError'

  /** From the parameter down, such as `order.lines[2].quantity`. */
  readonly path: string

  constructor(problem: string, path = '', options?: ErrorOptions) {
    super(path ? `${path}: ${problem}` : problem, options)
    this.path = path
  }
}

export interface Place {
  /** A path or a URL. */
  file?: string
  line?: number
}

/** A WSDL or a service class cannot be used. */
export class ContractError extends CastileError {
  static override readonly name: string = 'ContractError'

  readonly file?: string
  readonly line?: number

  constructor(problem: string, { file, line }: Place = {}, options?: ErrorOptions) {
    super(file ? `${file}${line ? `:${line}` : ''}: ${problem}` : problem, options)
    this.file = file
    this.line = line
  }
}

/** Gives `undefined` where `attempt` throws an error of this kind. */
export function unlessThrown<Result>(
  kind: new (...args: never[]) => object,
  attempt: () => Result,
): Result | undefined {
  try {
    return attempt()
  } catch (error) {
    // In a sandbox such as Jest's, the host's functions throw another realm's `TypeError` and `RangeError`.
    if (error instanceof kind || (!(error instanceof Error) && Object(error).name === kind.name)) return undefined
    throw error
  }
}

/** An error in a contract fails only the calls that reach it. */
export const unlessContractError = <Result>(attempt: () => Result): Result | undefined =>
  unlessThrown(ContractError, attempt)

/** For anything that can be thrown. `String` itself throws for some values, and so may a getter. */
export function messageOf(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message : error)
  } catch {
    return 'a value that cannot be shown'
  }
}

/**
 * An error that a Node stream can be destroyed with. `null` would look as if nothing had gone wrong, and Node reads the
 * stack, which may throw.
 */
export function asError(thrown: unknown): Error {
  try {
    if (thrown instanceof Error && typeof thrown.stack === 'string') return thrown
  } catch {
    // Its message is all that can be kept.
  }
  return new Error(messageOf(thrown))
}

/** Calls a user's function that only watches. What it throws, or rejects with, goes to `onFailure`. */
export function notify(observer: () => unknown, onFailure: (error: unknown) => void): void {
  try {
    const outcome = observer()
    if (outcome) Promise.resolve(outcome).catch(onFailure)
  } catch (error) {
    onFailure(error)
  }
}
