import type { X509Certificate } from 'node:crypto'
import type { HttpHeaders } from './http.js'

/** Who is calling. */
export interface Identity {
  readonly name: string
  readonly roles?: readonly string[]
}

/** What a method may know of its call. As a method's last parameter it is not part of the contract. */
export interface Context {
  readonly service: string
  readonly operation: string
  /** Names this call in the log, and in the fault that an unexpected error becomes. */
  readonly requestId: string
  /** Absent without the option `auth`, and in `app.invoke`. */
  readonly identity?: Identity
  /** What the request's WS-Security header has proven; absent without the option `security`. */
  readonly security?: { readonly username?: string; readonly signer?: X509Certificate } | undefined
  /** The request's attachments by content id, also those that no argument refers to. */
  readonly attachments?: ReadonlyMap<string, Buffer> | undefined
  /** The request's HTTP headers, with names in lower case. */
  readonly headers: HttpHeaders
  /** The request's SOAP headers, by part name, or by local name where the contract does not declare them. */
  readonly soapHeaders: Record<string, unknown>
  /** HTTP headers to send with the reply. */
  readonly responseHeaders: HttpHeaders
  /** The HTTP status to answer with on a route, for a result or a fault. A SOAP call takes no notice of it. */
  status?: number
  /** SOAP headers to send with the reply: by part name, by local name if undeclared, or as XML in `$any`. */
  readonly responseSoapHeaders: Record<string, unknown>
  /** Aborts when the caller hangs up. */
  readonly signal: AbortSignal
}
