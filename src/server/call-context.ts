import { randomUUID } from 'node:crypto'
import { validateHeaderName, validateHeaderValue } from 'node:http'
import { parse } from 'node:querystring'
import {
  asBuffer,
  type Context,
  type ContextRequest,
  type HttpHeaders,
  type Identity,
  type Limits,
  lowerCaseKeys,
  Warnings,
} from '../base/index.js'
import { HeldStreams, type Slot } from '../codec/index.js'
import type { Share } from './load/capacity.js'
import type { HostedRequest, HostedResponse, Refusal } from './messages.js'
import { ReplyStream } from './reply-stream.js'
import { readBody } from './request-body.js'

/** `requestId`, `request` and `signal` are created lazily, because they are expensive. */
export class CallContext implements Context {
  operation = ''
  status?: number
  soapStatus?: number
  identity?: Identity
  security?: Context['security']
  attachments?: Context['attachments']
  /** What ended the call, for its event. */
  failure?: unknown
  /** Why no method has run, for the log. */
  refusal?: Refusal
  headers: HttpHeaders
  soapHeaders: Record<string, unknown> = {}
  readonly responseHeaders: HttpHeaders = {}
  readonly responseSoapHeaders: Record<string, unknown> = {}

  readonly #request: HostedRequest
  #requestId?: string
  #controller?: AbortController
  #isBrokenOff = false
  #share?: Share
  #streams?: HeldStreams
  #shown?: ContextRequest
  #body: Buffer | string = ''
  readonly #warnings = new Warnings()

  constructor(
    readonly service: string,
    request: HostedRequest,
  ) {
    this.#request = request
    this.headers = request.headers
  }

  get requestId(): string {
    this.#requestId ??= this.#request.id ?? randomUUID()
    return this.#requestId
  }

  get request(): ContextRequest {
    const { prefix, path, query, remoteAddress, state = {} } = this.#request
    this.#shown ??= {
      url: `${prefix}${path}${query && '?'}${query}`,
      query: { ...parse(query) } as ContextRequest['query'],
      remoteAddress,
      body: asBuffer(this.#body),
      state,
    }
    return this.#shown
  }

  /** How the request departs from its contract. */
  get warnings(): Warnings {
    return this.#warnings
  }

  /** Reads the request's body, and keeps it for `request`. Throws an `HttpError`. */
  async readBody(limits: Limits): Promise<Buffer | string> {
    this.#body = await readBody(this.#request, limits, this.#share)
    this.#shown = undefined
    return this.#body
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      const controller = new AbortController()
      this.#controller = controller
      if (this.#isBrokenOff) controller.abort()
      else this.#request.onHangUp((reason) => controller.abort(reason))
    }
    return this.#controller.signal
  }

  /** Keeps a share of the server's capacity until the call ends. */
  holdShare(share: Share): void {
    this.#share = share
  }

  /** The streams in a value are closed when the call ends, or when its caller hangs up. */
  holdStreams(value: unknown, slot?: Slot): void {
    if (typeof value !== 'object' || value === null) return
    const streams = this.#streams ?? new HeldStreams()
    const hadNone = streams.isEmpty
    this.#streams = streams.add(value, slot)
    if (hadNone && !streams.isEmpty) this.#request.onHangUp(() => streams.close())
  }

  /** Gives back all that the call holds: now, or when its streamed reply ends. */
  endWith(response: HostedResponse | undefined): void {
    const body = response?.body
    if (body instanceof ReplyStream) body.once('close', () => this.#end(!body.readableEnded))
    else this.#end(false)
  }

  #end(isBrokenOff: boolean): void {
    this.#isBrokenOff = isBrokenOff
    if (isBrokenOff) this.#controller?.abort()
    this.#streams?.close()
    this.#share?.release()
  }
}

/** The headers that a method has set. Checked here, since a host would refuse them only halfway through the answer. */
export function chosenHeaders({ responseHeaders }: CallContext): HttpHeaders {
  for (const name of Object.keys(responseHeaders)) {
    const values = responseHeaders[name]
    validateHeaderName(name)
    for (const value of values === undefined ? [] : [values].flat()) validateHeaderValue(name, value)
  }
  return lowerCaseKeys(responseHeaders)
}

/** The status that a method has set for its SOAP answer, or else the usual one. */
export function soapStatusOf({ soapStatus }: CallContext, usual: number): number {
  if (soapStatus === undefined) return usual
  if (Number.isInteger(soapStatus) && soapStatus >= 200 && soapStatus <= 599) return soapStatus
  throw new TypeError('context.soapStatus must be an HTTP status from 200 to 599')
}
