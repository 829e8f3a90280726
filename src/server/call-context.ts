import { randomUUID } from 'node:crypto'
import type { Context, HttpHeaders, Identity } from '../base/index.js'
import type { HostedRequest } from './messages.js'

/** `requestId` and `signal` are created lazily, because they are expensive. */
export class CallContext implements Context {
  operation = ''
  status?: number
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

  get signal(): AbortSignal {
    this.#signal ??= this.#request.signal()
    return this.#signal
  }
}
