import { AssertionError } from 'node:assert'
import { AsyncLocalStorage } from 'node:async_hooks'
import { type App, createApp } from '../../app/app.js'
import type { Context } from '../../base/context.js'
import { isSoapFault, messageOf, TransportError } from '../../base/errors.js'
import type { HttpResponse } from '../../base/http.js'
import type { Fields } from '../../base/objects.js'
import type { Connection } from '../../client/bound-port.js'
import { exampleOf } from '../../codec/examples/values.js'
import type { ClientOptions, TransportRequest, TransportResponse } from '../../options/client.js'
import type { AppOptions } from '../../options/server.js'
import { Core } from '../../server/core.js'
import { PublishedService } from '../../server/published-service.js'
import { Deadline } from '../../transport/deadline.js'
import { readResponse } from '../../transport/http.js'
import { sendWithAxios } from '../../transport/node/axios.js'
import { sendWith } from '../../transport/own-transport.js'
import { NO_ANSWER, Script } from './answers.js'
import { type FakeCall, shownCall } from './calls.js'
import { Recorder, Replay } from './recording.js'

export const UNANSWERED = ['fail', 'example', 'passThrough'] as const

export interface Plan {
  /** For a call that nothing answers. Default: `fail`, or `passThrough` with `record`. */
  unanswered?: (typeof UNANSWERED)[number]
  /** A file to which the exchanges that pass through are written. */
  record?: string
  /** A file that `record` wrote. */
  replay?: string
}

/** One request, and what is to happen in place of the app's own response. */
interface Turn {
  readonly request: TransportRequest
  operation?: string
  response?: TransportResponse
  outage?: Error
  failure?: unknown
}

const turns = new AsyncLocalStorage<Turn>()
const currentTurn = (): Turn => turns.getStore() as Turn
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
    private readonly connection: Connection,
    private readonly options: ClientOptions,
    private readonly plan: Plan,
  ) {
    if (plan.record) this.recorder = new Recorder(plan.record)
    if (plan.replay) this.replay = new Replay(plan.replay, connection.dialect.contentType)
    const handlers = Object.fromEntries(
      [...connection.operations.keys()].map((name) => [
        name,
        (args: Fields, context: Context) => this.handle(name, args, context),
      ]),
    )
    // What a server keeps for its log is what the test needs to hear.
    const noteFailure = (fields: object): void => {
      currentTurn().failure ??= new Error((fields as { error: { message: string } }).error.message)
    }
    const appOptions: AppOptions = {
      values: options.values,
      limits: options.limits,
      addressing: options.addressing === false ? false : undefined,
      understands: ['Security'],
      logger: { debug: ignore, info: ignore, warn: ignore, error: noteFailure },
      mapError: (error) => {
        if (isSoapFault(error)) return error
        currentTurn().failure = error
        return undefined
      },
    }
    const { contract } = connection
    this.service = new PublishedService(
      contract,
      { wsdl: contract.location, path: '/fake', handlers },
      appOptions,
      options,
    )
    this.app = createApp(new Core([this.service], appOptions))
  }

  async send(request: TransportRequest): Promise<TransportResponse> {
    const turn: Turn = { request }
    const { method, headers, body } = request
    const response = await turns.run(turn, () => this.app.handle({ method, url: this.service.path, headers, body }))
    request.signal.throwIfAborted()
    if (turn.outage) throw turn.outage
    if (turn.response) return turn.response
    if (turn.failure === undefined) return response
    const message = `The fake of ${turn.operation ?? this.service.name} failed: ${messageOf(turn.failure)}`
    const failure = Object.assign(new AssertionError({ message }), { cause: turn.failure })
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
    const turn = currentTurn()
    turn.operation = operation
    this.calls.push({ operation, args, soapHeaders: context.soapHeaders })
    const answer = await this.answerTo(operation, args, context).catch((error: unknown) => {
      if (error instanceof TransportError) return error
      throw error
    })
    if (answer === NO_ANSWER) return this.answerOtherwise(turn, operation, args)
    if (!(answer instanceof Error)) return answer
    if (!isSoapFault(answer)) turn.outage = answer
    throw answer
  }

  private async answerTo(operation: string, args: Fields, context: Context): Promise<unknown> {
    if (!this.answers.has(operation)) return NO_ANSWER
    return this.script.play(this.answers.get(operation), args, context, currentTurn().request.signal)
  }

  private async answerOtherwise(turn: Turn, operation: string, args: Fields): Promise<unknown> {
    turn.response = this.replay?.find(operation, args)
    if (turn.response) return undefined
    const { unanswered } = this.plan
    if (unanswered === 'fail') throw new Error(`nothing answers ${shownCall(operation, args)}`)
    if (unanswered === 'example') return this.exampleFor(operation, args)
    const response = await this.passThrough(turn.request).catch((error: Error) => {
      turn.outage = error
      throw error
    })
    this.recorder?.add(operation, args, turn.request, response)
    // The body is already inflated.
    const { 'content-encoding': _encoding, 'content-length': _length, ...headers } = response.headers
    turn.response = { ...response, headers }
    return undefined
  }

  private exampleFor(name: string, args: Fields): unknown {
    const overloads = this.connection.overloadsOf(name)
    const called = overloads.find((one) => Object.keys(args).every((key) => one.parameters().includes(key)))
    const output = (called ?? overloads[0]).output?.()
    return output?.resultOf(exampleOf(this.service.codec, output.layout, this.service.codecOptions))
  }

  private async passThrough(request: TransportRequest): Promise<HttpResponse> {
    const { options } = this
    const deadline = new Deadline({ ...options, signal: request.signal })
    try {
      const { transport } = options
      const open = await (transport
        ? sendWith(transport, request, request.signal)
        : sendWithAxios(request, options, deadline))
      return await readResponse(open, request.url, this.service.codecOptions.limits)
    } finally {
      deadline.release()
    }
  }
}
