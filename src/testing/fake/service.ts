import { AssertionError } from 'node:assert'
import { AsyncLocalStorage } from 'node:async_hooks'
import { type App, createApp } from '../../app/index.js'
import {
  choice,
  type HttpResponse,
  isSoapFault,
  messageOf,
  NAMES,
  type OptionsOf,
  TEXT,
  TEXT_OR_URL,
  unlessContractError,
  Warnings,
} from '../../base/index.js'
import type { BoundPort } from '../../client/index.js'
import type { AppOptions, ClientOptions } from '../../options/index.js'
import { withDeclaredRoutes } from '../../rest/index.js'
import { type Implementation, type OperationRouter, PublishedService, RawReply } from '../../server/index.js'
import { openResponseOf, readResponse, type Transport, type TransportRequest } from '../../transport/index.js'
import { isWritableCharset } from '../../xml/index.js'
import { checkAnswer } from '../answers/check.js'
import { NO_ANSWER, Script, type ScriptedCall } from '../answers/script.js'
import { AnswerValues, exampleResult } from '../answers/values.js'
import { shownCall } from '../compare.js'
import { Recorder } from '../recording/recorder.js'
import { Replay } from '../recording/replay.js'
import type { FakeCall } from './calls.js'

export const PLAN_OPTIONS = {
  /** For a call that nothing answers. By default `fail`, or `passThrough` with `record`. */
  unanswered: choice('fail', 'example', 'passThrough'),
  /** A file to which the exchanges that pass through are written. */
  record: TEXT,
  /** A file that `record` wrote. */
  replay: TEXT_OR_URL,
  /** Paths of arguments that `replay` does not compare, such as `order.sentAt`. */
  ignore: NAMES,
}

export interface Plan extends OptionsOf<typeof PLAN_OPTIONS> {}

/** One request, and what is to happen in place of the app's own response. */
interface PendingRequest {
  readonly request: TransportRequest
  /** The transport that the client would have without the fake. */
  readonly send: Transport
  operation?: string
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
  private readonly answers = new Map<string, unknown>()
  private readonly values: AnswerValues
  private readonly script: Script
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
    // What a server keeps for its log is what the test needs to hear.
    const noteFailure = (fields: object): void => {
      currentRequest().failure ??= new Error((fields as { error: { message: string } }).error.message)
    }
    const operations = boundPort.allOperations
    const isEncoded = operations.some(({ input }) => unlessContractError(input)?.encoding)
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
    const definition = { path: '/fake', handlers: {}, fallback: this.handle }
    this.service = new PublishedService(contract, definition, appOptions, options)
    const { codecOptions } = this.service
    this.values = new AnswerValues(codecOptions)
    this.script = new Script(this.values)
    if (plan.replay) this.replay = new Replay(plan.replay, plan.ignore ?? [], operations, codecOptions)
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
    if (pending.failure === undefined) return response
    const message = `The fake of ${pending.operation ?? this.service.name} failed: ${messageOf(pending.failure)}`
    const failure = Object.assign(new AssertionError({ message }), { cause: pending.failure })
    this.failures.push(failure)
    throw failure
  }

  /** Throws for a wrong rule. Any other answer that breaks the contract fails its own calls. */
  setAnswer(operation: string, answer: unknown): void {
    const overloads = this.boundPort.overloadsOf(operation)
    checkAnswer(answer, overloads, this.values)
    this.answers.set(overloads[0].name, answer)
  }

  reset(): void {
    this.calls.length = 0
    this.failures.length = 0
    this.answers.clear()
    this.script.rewind()
    this.replay?.rewind()
  }

  private readonly handle: Implementation = async (operation, args, context) => {
    const pending = currentRequest()
    pending.operation = operation.name
    this.calls.push({ operation: operation.name, args, soapHeaders: context.soapHeaders })
    const call: ScriptedCall = { operation, args, context, signal: () => pending.request.signal }
    const { answers, script } = this
    let answer = answers.has(operation.name) ? await script.answer(answers.get(operation.name), call) : NO_ANSWER
    if (answer === NO_ANSWER) answer = (await this.replay?.answer(call)) ?? (await this.unanswered(pending, call))
    if (!(answer instanceof Error)) return answer
    if (!isSoapFault(answer) && !(answer instanceof RawReply)) pending.outage = answer
    throw answer
  }

  private async unanswered(pending: PendingRequest, { operation, args }: ScriptedCall): Promise<unknown> {
    const { unanswered } = this.plan
    if (unanswered === 'fail') throw new Error(`nothing answers ${shownCall(operation.name, args)}`)
    if (unanswered === 'example') return exampleResult(operation, this.service.codecOptions)
    const response = await this.passThrough(pending).catch((error: Error) => {
      pending.outage = error
      throw error
    })
    this.recorder?.add(operation.name, args, pending.request, response)
    // The body is already inflated.
    const { 'content-encoding': _encoding, 'content-length': _length, ...headers } = response.headers
    return new RawReply({ ...response, headers })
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
