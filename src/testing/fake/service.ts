import { AssertionError } from 'node:assert'
import { AsyncLocalStorage } from 'node:async_hooks'
import { type App, createApp } from '../../app/index.js'
import {
  type Context,
  choice,
  type Fields,
  type HttpResponse,
  isSoapFault,
  messageOf,
  type OptionsOf,
  TEXT,
  TEXT_OR_URL,
  TransportError,
  unlessContractError,
  Warnings,
} from '../../base/index.js'
import type { BoundPort } from '../../client/index.js'
import type { AppOptions, ClientOptions } from '../../options/index.js'
import { withDeclaredRoutes } from '../../rest/index.js'
import { type OperationRouter, PublishedService } from '../../server/index.js'
import {
  openResponseOf,
  readResponse,
  type Transport,
  type TransportRequest,
  type TransportResponse,
} from '../../transport/index.js'
import { isWritableCharset } from '../../xml/index.js'
import { exampleResult } from '../mock.js'
import { NO_ANSWER, Script } from './answers.js'
import { type FakeCall, shownCall } from './calls.js'
import { Recorder, Replay } from './recording.js'

export const PLAN_OPTIONS = {
  /** For a call that nothing answers. By default `fail`, or `passThrough` with `record`. */
  unanswered: choice('fail', 'example', 'passThrough'),
  /** A file to which the exchanges that pass through are written. */
  record: TEXT,
  /** A file that `record` wrote. */
  replay: TEXT_OR_URL,
}

export interface Plan extends OptionsOf<typeof PLAN_OPTIONS> {}

/** One request, and what is to happen in place of the app's own response. */
interface PendingRequest {
  readonly request: TransportRequest
  /** The transport that the client would have without the fake. */
  readonly send: Transport
  operation?: string
  response?: TransportResponse
  outage?: Error
  failure?: unknown
}

const pendingRequests = new AsyncLocalStorage<PendingRequest>()
const currentRequest = (): PendingRequest => pendingRequests.getStore() as PendingRequest
const ignore = (): void => undefined

/** The service behind a fake: a real app, reached without a socket. */
export class FakeService {
  readonly calls: FakeCall[] = []
  readonly failures: AssertionError[] = []
  readonly answers = new Map<string, unknown>()
  private readonly script = new Script()
  private readonly recorder?: Recorder
  private readonly replay?: Replay
  private readonly service: PublishedService
  private readonly app: App

  constructor(
    private readonly boundPort: BoundPort,
    private readonly options: ClientOptions,
    private readonly plan: Plan,
  ) {
    const readEncoding = options.wire?.readEncoding
    // The few charsets that can be read but not written all hold ASCII.
    const encoding = readEncoding === undefined || isWritableCharset(readEncoding) ? readEncoding : 'us-ascii'
    if (plan.record) this.recorder = new Recorder(plan.record, readEncoding)
    if (plan.replay) this.replay = new Replay(plan.replay, boundPort.dialect.contentType, encoding)
    const handlers = Object.fromEntries(
      [...boundPort.operations.keys()].map((name) => [
        name,
        (args: Fields, context: Context) => this.handle(name, args, context),
      ]),
    )
    // What a server keeps for its log is what the test needs to hear.
    const noteFailure = (fields: object): void => {
      currentRequest().failure ??= new Error((fields as { error: { message: string } }).error.message)
    }
    const isEncoded = [...boundPort.operations.values()]
      .flat()
      .some(({ input }) => unlessContractError(input)?.encoding)
    const appOptions: AppOptions = {
      values: options.values,
      limits: options.limits,
      wire: { encoding, forbiddenCharacters: options.wire?.forbiddenCharacters },
      // The service takes whatever these let the client leave out.
      missing: isEncoded || options.wire?.omitNil ? 'allow' : 'refuse',
      addressing: options.addressing === false ? false : undefined,
      understands: ['Security'],
      logger: { debug: ignore, info: ignore, warn: ignore, error: noteFailure },
      mapError: (error) => {
        if (isSoapFault(error)) return error
        currentRequest().failure = error
        return undefined
      },
    }
    const { contract } = boundPort
    this.service = new PublishedService(contract, { path: '/fake', handlers }, appOptions, options)
    // With the option soapVersion, the client speaks a version that the binding does not name.
    const { routers, chosen } = this.service
    if (!routers.has(boundPort.dialect.version))
      routers.set(boundPort.dialect.version, routers.get(chosen.binding.version) as OperationRouter)
    this.app = createApp([withDeclaredRoutes(this.service, appOptions)], appOptions)
  }

  readonly transport: Transport = async (request, builtIn) => {
    const send: Transport = (sent) => (this.options.transport ?? builtIn)(sent, builtIn)
    const pending: PendingRequest = { request, send }
    const { method, headers, body } = request
    const response = await pendingRequests.run(pending, () =>
      this.app.handle({ method, url: this.service.path, headers, body }),
    )
    request.signal.throwIfAborted()
    if (pending.outage) throw pending.outage
    if (pending.response) return pending.response
    if (pending.failure === undefined) return response
    const message = `The fake of ${pending.operation ?? this.service.name} failed: ${messageOf(pending.failure)}`
    const failure = Object.assign(new AssertionError({ message }), { cause: pending.failure })
    this.failures.push(failure)
    throw failure
  }

  reset(): void {
    this.calls.length = 0
    this.failures.length = 0
    this.answers.clear()
    this.script.rewind()
    this.replay?.rewind()
  }

  private async handle(operation: string, args: Fields, context: Context): Promise<unknown> {
    const pending = currentRequest()
    pending.operation = operation
    this.calls.push({ operation, args, soapHeaders: context.soapHeaders })
    const answer = await this.answerTo(operation, args, context).catch((error: unknown) => {
      if (error instanceof TransportError) return error
      throw error
    })
    if (answer === NO_ANSWER) return this.answerOtherwise(pending, operation, args)
    if (!(answer instanceof Error)) return answer
    if (!isSoapFault(answer)) pending.outage = answer
    throw answer
  }

  private async answerTo(operation: string, args: Fields, context: Context): Promise<unknown> {
    if (!this.answers.has(operation)) return NO_ANSWER
    return this.script.play(this.answers.get(operation), args, context, currentRequest().request.signal)
  }

  private async answerOtherwise(pending: PendingRequest, operation: string, args: Fields): Promise<unknown> {
    pending.response = this.replay?.find(operation, args)
    if (pending.response) return undefined
    const { unanswered } = this.plan
    if (unanswered === 'fail') throw new Error(`nothing answers ${shownCall(operation, args)}`)
    if (unanswered === 'example') return this.exampleFor(operation, args)
    const response = await this.passThrough(pending).catch((error: Error) => {
      pending.outage = error
      throw error
    })
    this.recorder?.add(operation, args, pending.request, response)
    // The body is already inflated.
    const { 'content-encoding': _encoding, 'content-length': _length, ...headers } = response.headers
    pending.response = { ...response, headers }
    return undefined
  }

  private exampleFor(name: string, args: Fields): unknown {
    const overloads = this.boundPort.overloadsOf(name)
    const called = overloads.find((one) => Object.keys(args).every((key) => one.parameters().includes(key)))
    return exampleResult(called ?? overloads[0], this.service.codecOptions)
  }

  private async passThrough({ request, send }: PendingRequest): Promise<HttpResponse> {
    return readResponse(
      openResponseOf(await send(request)),
      request.url,
      this.service.codecOptions.limits,
      new Warnings(),
    )
  }
}
