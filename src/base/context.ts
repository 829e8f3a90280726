import type { X509Certificate } from 'node:crypto'
import type { HttpHeaders } from './http.js'

/** Who is calling. */
export interface Identity {
  readonly name: string
  readonly roles?: readonly string[]
}

/** What a SAML assertion says, as its issuer has signed it. */
export interface SamlAssertion {
  readonly issuer: string
  /** Its NameID; empty if it has none. */
  readonly subject: string
  /** By name. In SAML 1.1 that is the namespace and the name, with a slash between. */
  readonly attributes: Readonly<Record<string, readonly string[]>>
  readonly expires: Date
}

/** What the security header of a received message has proven. */
export interface Proof {
  /** The user whose UsernameToken was accepted. */
  readonly username?: string
  /** The trusted certificate that signed the message. */
  readonly signer?: X509Certificate
  /** The SAML assertion that was accepted. */
  readonly assertion?: SamlAssertion
  /** What `usernameToken.verify` or `saml.identify` gave. */
  readonly identity?: Identity
}

/** The HTTP request of a call. */
export interface ContextRequest {
  /** The path with its query, as the caller sent it. */
  readonly url: string
  /** A name that is given several times has a list. */
  readonly query: Record<string, string | string[]>
  /** The caller's IP address; with `trustProxy`, the one that the proxy saw. */
  readonly remoteAddress?: string
  /** The bytes of the body, after inflation. */
  readonly body: Buffer
  /** What the host's middleware has left for later steps: Koa's `ctx.state`, Express's `res.locals`, or Fastify's request. */
  readonly state: Record<string, unknown>
}

/** What a method may know of its call. As a method's last parameter it is not part of the contract. */
export interface Context {
  readonly service: string
  readonly operation: string
  /** Names this call in the log, and in the fault that an unexpected error becomes. */
  readonly requestId: string
  /** Who `auth` or WS-Security has found the caller to be. Absent in `app.invoke`. */
  readonly identity?: Identity
  /** What the request's WS-Security header has proven; absent without the option `security`. */
  readonly security?: Proof | undefined
  /** The request's attachments by content id, also those that no argument refers to. */
  readonly attachments?: ReadonlyMap<string, Buffer> | undefined
  /** A server always gives it. It is optional so that a test can build a context without it. */
  readonly request?: ContextRequest
  /** The request's HTTP headers, with names in lower case. */
  readonly headers: HttpHeaders
  /** The request's SOAP headers, by part name, or by local name where the contract does not declare them. */
  readonly soapHeaders: Record<string, unknown>
  /** HTTP headers to send with the reply. */
  readonly responseHeaders: HttpHeaders
  /** The HTTP status to answer with on a route, for a result or a fault. A SOAP call takes no notice of it. */
  status?: number
  /** The HTTP status of a SOAP answer, for a result, a one-way call or a fault. */
  soapStatus?: number
  /** SOAP headers to send with the reply: by part name, by local name if undeclared, or as XML in `$any`. */
  readonly responseSoapHeaders: Record<string, unknown>
  /** Aborts when the caller hangs up, and when a streamed reply is broken off. */
  readonly signal: AbortSignal
}
