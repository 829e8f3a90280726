// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import type { ConnectionOptions, SecureContextOptions } from 'node:tls'
import type { HttpHeaders, HttpRequest, Limits } from '../base/index.js'
import { checkAuth } from './auth/credentials.js'
import type { Body } from './body.js'
import { parseProxy } from './node/proxy.js'
import { checkRetry } from './retry.js'

export interface TransportRequest extends HttpRequest {
  headers: Record<string, string>
  /** Aborts at the call's deadline, or when the caller's signal does. */
  readonly signal: AbortSignal
}

export interface TransportResponse {
  status: number
  headers?: HttpHeaders
  body?: Body
}

/** Sends one HTTP request and gives its response, whatever the status. */
export type Transport = (request: TransportRequest) => Promise<TransportResponse> | TransportResponse

export const AUTH_TYPES = ['basic', 'digest', 'ntlm', 'bearer'] as const

export interface ClientAuth {
  type: (typeof AUTH_TYPES)[number]
  /** In place of the options of the same names. */
  username?: string
  password?: string
  /** For `bearer`. A function is called for each attempt. */
  token?: string | (() => string | Promise<string>)
  /** For `ntlm`. The user name may hold the domain instead, as `DOMAIN\\user`. */
  domain?: string
  workstation?: string
}

export interface ClientTls
  extends SecureContextOptions,
    Pick<ConnectionOptions, 'rejectUnauthorized' | 'servername' | 'checkServerIdentity' | 'secureContext'> {}

export interface RetryOptions {
  /** How often a call is sent at most, the first time included. Default: 3. */
  attempts?: number
  /** Whether to try again after the attempt of this number. Default: only if the service cannot have run the call. */
  when?: (error: Error, attempt: number) => boolean | Promise<boolean>
  /** Milliseconds before the second attempt. It doubles for each further one, with jitter. Default: 200. */
  delay?: number
}

/** These apply to fetching the contract as well as to calls. */
export interface HttpOptions {
  /** Milliseconds for the whole call. Default: 60 000. */
  timeout?: number
  signal?: AbortSignal
  retry?: RetryOptions
  /** For Basic authentication, unless `auth` names another type. */
  username?: string
  password?: string
  auth?: ClientAuth
  /** Keeps a session, which copies of the client share. */
  cookies?: boolean
  tls?: ClientTls
  /** A proxy's URL, or `false` for none. Default: what `http_proxy`, `https_proxy` and `no_proxy` say. */
  proxy?: string | false
  /** `false` opens a connection for each request. */
  keepAlive?: boolean
  headers?: HttpHeaders
  transport?: Transport
  limits?: Partial<Limits>
}

export function checkHttpOptions(options: HttpOptions): void {
  const { retry, proxy } = options
  checkAuth(options)
  if (retry !== undefined) checkRetry(retry)
  if (proxy !== undefined && proxy !== false) parseProxy(proxy)
}
