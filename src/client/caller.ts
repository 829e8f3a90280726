// The steps of one call on a client: pick the overload, run the interceptors, write the request, send it within the
// time-out and with its retries, and read the reply.
import {
  asUsersBytes,
  type Budget,
  type Changes,
  checkChanges,
  type Exchange,
  type Fields,
  type HttpHeaders,
  type HttpRequest,
  lazy,
  recycle,
  type Spellings,
  setOwn,
  spellingsOf,
  ValidationError,
  type Warning,
  withExchange,
} from '../base/index.js'
import { asPublicError, type CodecOptions, codecOptionsFor, conform } from '../codec/index.js'
import { CALL_OPTIONS, type CallOptions, mergeClientOptions } from '../options/index.js'
import {
  type Call,
  editCannotStream,
  intercept,
  type OwnRequest,
  openingStepOf,
  type SoapOperation,
} from '../soap/index.js'
import { requireTelemetry } from '../telemetry/index.js'
import {
  checkAuth,
  checkPlatform,
  Deadline,
  type OpenResponse,
  privateHeaders,
  type RecordedExchange,
  retrying,
  senderFor,
  wasTurnedAway,
  withSession,
} from '../transport/index.js'
import type { ElementHandle } from '../xml/index.js'
import { checkNamed, nameArguments } from './arguments.js'
import type { BoundPort } from './bound-port.js'
import { CallStreams, closingOnFailure } from './call-streams.js'
import { portWithoutContract } from './no-contract.js'
import { showExchange, startSpan } from './observers.js'
import { type Reply, readReply, readWholeReply } from './read-reply.js'
import type { ReadyMessage } from './ready-message.js'
import { securityOfCall } from './security.js'
import { resolveStreamPath } from './stream/path.js'
import type { StreamedReply } from './stream/reply.js'
import { type CallState, type WrittenRequest, writeRequest } from './write-request.js'

/** What `$invoke` gives: the result, and all else that came with it. */
export interface Invocation<Result = unknown> {
  result: Result
  /** The whole value of the Body, before the result was taken out of it. */
  body: Record<string, unknown> | undefined
  /** By part name, or by local name where the contract does not declare them. */
  soapHeaders: Record<string, unknown>
  /** All attachments of the reply by content id, also those that no value refers to. */
  attachments: Record<string, Buffer>
  /** Each way in which the reply departs from XML, SOAP or its contract, and was read all the same. */
  warnings: Warning[]
  /** Absent only if an interceptor answered without sending anything. */
  exchange: Exchange
}

/** Sends a request that has been written for the operation `target`, and gives its result. */
type Attempt = (target: SoapOperation, written: WrittenRequest) => Promise<unknown>

/** A way of reading that fails on nothing that could be sent. */
const LOSSLESS = codecOptionsFor('client', { values: { invalid: 'text' } })

/** Makes calls to a port with one set of options. */
export class Caller {
  readonly port: BoundPort
  readonly options: CallOptions
  readonly codecOptions: CodecOptions
  readonly spellings?: Spellings
  private readonly headers: HttpHeaders
  private readonly sender = lazy(() => senderFor(this.options))

  constructor(port: BoundPort, options: CallOptions) {
    checkPlatform(options)
    checkAuth(options)
    if (options.telemetry) requireTelemetry()
    this.options = withSession(options)
    this.codecOptions = codecOptionsFor('client', options)
    this.port = port.variantFor(options, this.codecOptions)
    this.headers = privateHeaders(options)
    this.spellings = options.headers && spellingsOf(Object.keys(options.headers))
  }

  get endpoint(): string | undefined {
    return this.options.endpoint ?? this.port.address
  }

  with(options?: Changes<CallOptions>): Caller {
    if (!options) return this
    checkChanges(CALL_OPTIONS, options)
    return new Caller(this.port, mergeClientOptions(this.options, options))
  }

  /** `ws.name(…)`: positional or named. */
  async call(name: string, args: readonly unknown[]): Promise<unknown> {
    const [operation, named] = closingOnFailure(args, () =>
      this.pickOverload(name, (overload) => nameArguments(overload, args)),
    )
    const { result, exchange, attachments } = await this.run(operation, named)
    const { transport, onExchange, editIncoming } = this.options
    // These options show the bytes to the user, and an attachment is a part of them.
    if (exchange?.response && !(transport || onExchange || editIncoming)) {
      recycle(exchange.request.body)
      if (Object.keys(attachments).length === 0) recycle(exchange.response.body)
    }
    return result
  }

  async invoke(name: string, args: unknown): Promise<Invocation> {
    return this.run(...this.pickNamed(name, args))
  }

  /** `ws.$send(name, xml)`. */
  async sendReady(name: string, ready: ReadyMessage): Promise<Invocation> {
    return this.run(this.port.overloadsOf(name)[0], {}, ready)
  }

  async sendOwn(options: CallOptions, { xml, action }: OwnRequest): Promise<ElementHandle | undefined> {
    let body: ElementHandle | undefined
    const onReply: ReadyMessage['onReply'] = (reply) => {
      body = reply.body
    }
    await new Caller(await portWithoutContract(), options).sendReady('send', { xml, action, onReply })
    return body
  }

  async request(name: string, args: unknown): Promise<HttpRequest> {
    return this.requestFor(...this.pickNamed(name, args))
  }

  async requestFor(operation: SoapOperation, args: Fields, ready?: ReadyMessage): Promise<HttpRequest> {
    const streams = new CallStreams()
    streams.hold(operation, args)
    try {
      const state = { streams, readsStreamsWhole: true, ready }
      return (await writeRequest(this, operation, this.callOf(operation, args), state)).exchange.request
    } finally {
      streams.end()
    }
  }

  send({ exchange, stream, spellings }: WrittenRequest, deadline: Deadline): Promise<OpenResponse> {
    const { method, url, headers, body } = exchange.request
    return this.sender()({ method, url, headers, spellings, body, stream, deadline, exchange })
  }

  /** Interceptors and retries surround the start of the reply, and see the items as its result. */
  async *stream(name: string, args: unknown, path?: string): AsyncGenerator<unknown, void, undefined> {
    const [operation, named] = this.pickNamed(name, args)
    const keys = closingOnFailure(args, () => this.streamPath(operation, path))
    const streaming = await import('./stream/reply.js')
    const replies: StreamedReply[] = []
    const deadline = new Deadline(this.options)
    const state: CallState = { streams: new CallStreams() }
    const attempt: Attempt = async (target, written) => {
      const { exchange } = written
      if (deadline.reason) throw deadline.reason
      deadline.addEventListener('abort', () => withExchange(deadline.reason, exchange))
      const reply = new streaming.StreamedReply(
        this,
        target,
        target === operation ? keys : resolveStreamPath(target, path),
        written,
      )
      replies.push(reply)
      return reply.open()
    }
    try {
      const items = await this.attempts(operation, named, attempt, deadline, state).finally(() => deadline.release())
      yield* items as AsyncIterable<unknown>
    } catch (error) {
      state.span?.fail(error)
      throw error
    } finally {
      for (const reply of replies) reply.close()
      state.streams.end()
      state.span?.end()
    }
  }

  private streamPath(operation: SoapOperation, path?: string): readonly string[] {
    const keys = resolveStreamPath(operation, path)
    const { editIncoming } = this.options
    const security = securityOfCall(this.port, this.options, operation)
    if (editIncoming) throw editCannotStream('editIncoming', 'call the operation without $stream')
    if (security && openingStepOf(security).needsBody)
      throw new TypeError(
        'security needs the whole reply, so streaming cannot work; call the operation without $stream',
      )
    return keys
  }

  /** Throws a mismatch if the arguments cannot be sent. */
  check(operation: SoapOperation, args: Fields, rules: Partial<CodecOptions> = {}, budget?: () => Budget): void {
    conform(operation.input().slot, args, { from: { ...this.codecOptions, ...rules }, to: LOSSLESS, budget })
  }

  /** Of several operations with one name, the first that takes the arguments. */
  pickOverload(name: string, argumentsFor: (operation: SoapOperation) => Fields): [SoapOperation, Fields] {
    const overloads = this.port.overloadsOf(name)
    if (overloads.length === 1) return [overloads[0], argumentsFor(overloads[0])]
    const problems = new Set<string>()
    // One that gets all that it requires comes before one that may do without.
    for (const isExact of [true, false]) {
      for (const overload of overloads) {
        try {
          const args = argumentsFor(overload)
          this.check(
            overload,
            args,
            isExact ? { validate: true } : { allowsMissing: Boolean(overload.input().encoding) },
          )
          return [overload, args]
        } catch (error) {
          const failure = asPublicError(error)
          if (!(failure instanceof ValidationError)) throw failure
          problems.add(`${name}(${overload.parameters().join(', ')}): ${failure.message}`)
        }
      }
    }
    throw new ValidationError(`No overload takes these arguments. ${[...problems].join('; ')}`)
  }

  private pickNamed(name: string, args: unknown): [SoapOperation, Fields] {
    return closingOnFailure(args, () => this.pickOverload(name, () => checkNamed(args)))
  }

  private callOf(operation: SoapOperation, args: Fields): Call {
    const { soapHeaders } = this.options
    return {
      operation: operation.name,
      args,
      endpoint: this.endpoint ?? '',
      headers: { ...this.headers },
      soapHeaders: typeof soapHeaders === 'function' ? {} : { ...soapHeaders },
    }
  }

  /** An interceptor may have named another operation. */
  private targetOf(call: Call, operation: SoapOperation): SoapOperation {
    return call.operation === operation.name ? operation : this.pickOverload(call.operation, () => call.args)[0]
  }

  /** Runs the interceptors, inside them the retries, and inside those each attempt. */
  private async attempts(
    operation: SoapOperation,
    args: Fields,
    attempt: Attempt,
    deadline: Deadline,
    state: CallState,
  ): Promise<unknown> {
    const { retry, interceptors = [], soapHeaders, security, telemetry } = this.options
    const first = this.callOf(operation, args)
    // Each of these may wait before the request is written, and an interceptor may never send it.
    const mayWait = interceptors.length > 0 || typeof soapHeaders === 'function' || security
    if (mayWait) state.streams.hold(operation, args, first.soapHeaders)
    const retried = (call: Call): Promise<unknown> => {
      let messageId: string | undefined
      const once = async (isRepeated = false): Promise<unknown> => {
        const target = this.targetOf(call, operation)
        const written = await writeRequest(this, target, call, messageId ? { ...state, messageId } : state)
        messageId = written.messageId
        const { secured } = written
        if (!secured || isRepeated) return attempt(target, written)
        return attempt(target, written).catch((error) => (secured.mayRepeat ? once(true) : Promise.reject(error)))
      }
      return retry ? retrying(() => once(), retry, wasTurnedAway, deadline) : once()
    }
    if (telemetry) state.span = startSpan(this.port, first)
    const outcome = state.span
      ? state.span.run(() => intercept(interceptors, first, retried))
      : intercept(interceptors, first, retried)
    return deadline.race(Promise.resolve(outcome))
  }

  /** Runs a call whose overload is already chosen. */
  async run(operation: SoapOperation, args: Fields, ready?: ReadyMessage): Promise<Invocation> {
    const deadline = new Deadline(this.options)
    let last: (Reply & { exchange: RecordedExchange }) | undefined
    const state: CallState = { streams: new CallStreams(), ready }
    const attempt: Attempt = async (target, written) => {
      last = Object.assign(await this.exchange(target, written, deadline), { exchange: written.exchange })
      return last.result
    }
    try {
      const result = await this.attempts(operation, args, attempt, deadline, state)
      state.streams.end(true)
      const attachments: Invocation['attachments'] = {}
      for (const [id, bytes] of last?.attachments ?? []) setOwn(attachments, id, asUsersBytes(bytes))
      return {
        result,
        body: last?.body,
        soapHeaders: last?.soapHeaders ?? {},
        attachments,
        warnings: last?.exchange.warnings ?? [],
        exchange: last?.exchange as Exchange,
      }
    } catch (error) {
      state.streams.end()
      state.span?.fail(error)
      throw error
    } finally {
      deadline.release()
      state.span?.end()
    }
  }

  private async exchange(operation: SoapOperation, written: WrittenRequest, deadline: Deadline): Promise<Reply> {
    const { exchange } = written
    const { options } = this
    deadline.addEventListener('abort', () => withExchange(deadline.reason, exchange))
    try {
      const reading = this.send(written, deadline).then((open) => readWholeReply(open, written, this))
      exchange.response = await deadline.race(reading)
      return await readReply(operation, written, exchange.response, this)
    } catch (error) {
      throw withExchange(error, exchange)
    } finally {
      showExchange(options, exchange)
    }
  }
}
