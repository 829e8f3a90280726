import { randomUUID } from 'node:crypto'
import { validateHeaderName, validateHeaderValue } from 'node:http'
import { type Context, type HttpHeaders, type Identity, lowerCaseKeys } from '../base/index.js'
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

/** The headers that a method has set. Checked here, since a host would refuse them only halfway through the answer. */
export function chosenHeaders({ responseHeaders }: CallContext): HttpHeaders {
  for (const [name, values = []] of Object.entries(responseHeaders)) {
    validateHeaderName(name)
    for (const value of [values].flat()) validateHeaderValue(name, value)
  }
  return lowerCaseKeys(responseHeaders)
}
