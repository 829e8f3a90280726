import type { Exchange, HttpHeaders, HttpRequest, Spellings } from '../base/index.js'
import type { Body } from './body.js'
import type { Deadline } from './deadline.js'
import type { Agents } from './node/agents.js'

/** A request on its way out. */
export interface OutgoingRequest extends HttpRequest {
  /** Gives the content, once only, where `body` is no more than its start. */
  readonly stream?: () => AsyncIterable<Buffer>
  /** The letter case in which the user has given the names of headers. */
  readonly spellings?: Spellings
  readonly deadline: Deadline
  /** It is told of each request that really goes out, so that it ends with the last. */
  readonly exchange?: Exchange
  /** Connections that this request must use. */
  readonly agents?: Agents
}

/** A response whose body has not been read. */
export interface OpenResponse {
  status: number
  headers: HttpHeaders
  body: Body
}

/** Sends one request. Redirects, authentication and cookies each wrap a `Send`, and axios, `fetch` or a user's transport ends it. */
export type Send = (request: OutgoingRequest) => Promise<OpenResponse>

export const BASE_HEADERS: HttpHeaders = { 'user-agent': 'Castile', 'accept-encoding': 'gzip, deflate' }

/** The request with one header set, or taken away. */
export function withHeader(request: OutgoingRequest, name: string, value: string | undefined): OutgoingRequest {
  const { [name]: _earlier, ...others } = request.headers
  return { ...request, headers: value ? { ...others, [name]: value } : others }
}
