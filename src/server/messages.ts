import type { X509Certificate } from 'node:crypto'
import type { HttpHeaders, Spellings } from '../base/index.js'
import type { Body } from '../transport/index.js'
import type { ReplyStream } from './reply-stream.js'

/** A request, from whatever host. */
export interface PlainRequest {
  method: string
  /** A path with its query, or a whole URL. */
  url: string
  headers?: HttpHeaders
  body?: Body
  /** These two reach a method as they are, in `context.request`. */
  remoteAddress?: string
  state?: Record<string, unknown>
}

/** What `app.handle` gives, for the host to send. */
export interface PlainResponse {
  status: number
  headers: HttpHeaders
  body: string | Buffer
}

/** A response as the core hands it to a host. The host must read a stream to its end or destroy it, and break the connection if it fails. */
export interface HostedResponse extends Omit<PlainResponse, 'body'> {
  body: PlainResponse['body'] | ReplyStream
  /** The letter case in which a method has given the names of headers. */
  spellings?: Spellings
  /** The body was written for this response, and nobody else gets it. */
  isRecyclable?: boolean
}

/** A request as a host hands it to the core. */
export interface HostedRequest extends Readonly<Pick<PlainRequest, 'remoteAddress' | 'state'>> {
  readonly method: string
  /** Below the prefix that the app is mounted at; still percent-encoded. */
  readonly path: string
  /** Without the question mark. */
  readonly query: string
  readonly prefix: string
  readonly isSecure: boolean
  readonly host?: string
  /** The request id that a trusted proxy gave. */
  readonly id?: string
  /** The caller's certificate, if TLS has verified it. */
  readonly verifiedCertificate?: () => X509Certificate | undefined
  /** With names in lower case. */
  readonly headers: HttpHeaders
  readonly body: Body
  /** What a host's body parser made of the body, if it kept neither the text nor the bytes. */
  readonly parsedBody?: unknown
  /** The host has read and inflated the body already. */
  readonly isBodyDecoded?: boolean
  /** The host hands the answer to a program, which gets XML as a string. */
  readonly wantsText?: boolean
  /** Calls `listener` if the caller hangs up before its answer has begun; at once, if it has already. */
  readonly onHangUp: (listener: (reason?: unknown) => void) => void
}

/** Why a request did not reach its method. */
export interface Refusal {
  readonly reason: string
  /** Of the value that does not fit. */
  readonly path?: string
}

/** Ends a request with an HTTP status, before any method has run. The caller may see its message. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers?: HttpHeaders,
    /** Stands in the log for a message that may show a value. */
    readonly refusal: Refusal = { reason: message },
  ) {
    super(message)
  }
}

/** The rest of the body is still on its way, so the connection cannot serve another request. */
export const CLOSE = { connection: 'close' }

/** For a server that cannot take a request now, but may soon. */
export const unavailable = (message: string, headers?: HttpHeaders): HttpError =>
  new HttpError(503, message, { 'retry-after': '1', ...headers })

export const textResponse = (status: number, text: string, headers?: HttpHeaders): PlainResponse => ({
  status,
  headers: { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff', ...headers },
  body: `${text}\n`,
})

/** One spelling for all the ways to write a path. */
export function normalPath(path: string): string {
  const trimmed = path.endsWith('/') ? path.slice(0, -1) : path
  try {
    return trimmed.includes('%') ? decodeURI(trimmed) : trimmed
  } catch {
    return trimmed
  }
}

/** The value of a query parameter, whatever the letter case of its name. */
export function queryParameter({ query }: HostedRequest, lowerCaseName: string): string | undefined {
  if (query === '') return undefined
  for (const [name, value] of new URLSearchParams(query)) if (name.toLowerCase() === lowerCaseName) return value
  return undefined
}

/** The address that the caller used, without its query. */
export function addressOf({ isSecure, host = '', prefix, path }: HostedRequest): string {
  return `${isSecure ? 'https' : 'http'}://${/^[\w.:[\]-]+$/.test(host) ? host : 'localhost'}${prefix}${path}`
}
