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
import type { HostedRequest } from './messages.js'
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
  headers: HttpHeaders
  soapHeaders: Record<string, unknown> = {}
  readonly responseHeaders: HttpHeaders = {}
  readonly responseSoapHeaders: Record<string, unknown> = {}

  readonly #request: HostedRequest
  #requestId?: string
  #signal?: AbortSignal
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
    this.#body = await readBody(this.#request, limits)
    this.#shown = undefined
    return this.#body
  }

  get signal(): AbortSignal {
    this.#signal ??= this.#request.signal()
    return this.#signal
  }
}

/** The headers that a method has set. Checked here, since a host would refuse them only halfway through the answer. */
export function chosenHeaders({ responseHeaders }: CallContext): HttpHeaders {
  for (const [name, values = []] of Object.entries(responseHeaders)) {
    validateHeaderName(name)
    for (const value of [values].flat()) validateHeaderValue(name, value)
  }
  return lowerCaseKeys(responseHeaders)
}

/** The status that a method has set for its SOAP answer, or else the usual one. */
export function soapStatusOf({ soapStatus }: CallContext, usual: number): number {
  if (soapStatus === undefined) return usual
  if (Number.isInteger(soapStatus) && soapStatus >= 200 && soapStatus <= 599) return soapStatus
  throw new TypeError('context.soapStatus must be an HTTP status from 200 to 599')
}
