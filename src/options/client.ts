// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import type { ConnectionOptions, SecureContextOptions } from 'node:tls'
import type { Body } from '../base/body.js'
import { type Exchange, type HttpHeaders, type HttpRequest, lowerCaseKeys } from '../base/http.js'
import type { Limits } from '../base/limits.js'
import { checkOptionKinds } from '../client/option-kinds.js'
import type { ValueOptions } from '../codec/options.js'
import type { PortChoice } from '../contract/contract.js'
import type { AddressingOption } from '../soap/addressing/headers.js'
import type { Interceptor } from '../soap/interceptor.js'
import type { MessageSecurity } from '../soap/security.js'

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

export interface LoadOptions extends HttpOptions {
  /** Gives the URL to use in place of one that the contract names: an import's, or the service's address. */
  rewriteUrl?: (url: string) => string | undefined
}

type SoapHeaders = Record<string, unknown>

/** What `$with` and `$invoke` can change. */
export interface CallOptions extends HttpOptions {
  endpoint?: string
  /** By part name, and `$any` for others; or a function that gives them for each attempt. */
  soapHeaders?: SoapHeaders | (() => SoapHeaders | Promise<SoapHeaders>)
  values?: ValueOptions
  /** Turns off all tolerance in reading replies. */
  strict?: boolean
  /** `false` lets a request lack required values and break facets. */
  validate?: boolean
  interceptors?: Interceptor[]
  /** Sees every exchange, whether its call succeeds or not. */
  onExchange?: (exchange: Exchange) => void
  /** Sends WS-Addressing headers. Default: as the contract's policy asks. `true` takes its version, or else 1.0. */
  addressing?: AddressingOption
  /** Sends binary values as MTOM attachments. Default: as the contract's policy asks. */
  mtom?: boolean
  security?: MessageSecurity
}

export interface ClientOptions extends LoadOptions, CallOptions, PortChoice {}

const HTTP_OPTIONS = [
  'timeout',
  'signal',
  'retry',
  'username',
  'password',
  'auth',
  'cookies',
  'tls',
  'proxy',
  'keepAlive',
  'headers',
  'transport',
  'limits',
] as const
export const CALL_OPTIONS = [
  ...HTTP_OPTIONS,
  'endpoint',
  'addressing',
  'mtom',
  'security',
  'soapHeaders',
  'values',
  'strict',
  'validate',
  'interceptors',
  'onExchange',
] as const
export const CLIENT_OPTIONS = [...CALL_OPTIONS, 'rewriteUrl', 'service', 'port', 'binding'] as const

/** `headers`, `soapHeaders`, `values` and `limits` merge by key; any other option replaces the earlier one. */
export function mergeOptions<Options extends CallOptions>(base: Options, changes: CallOptions): Options {
  checkOptionKinds(changes)
  const defined = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined))
  return {
    ...base,
    ...defined,
    headers: { ...lowerCaseKeys(base.headers), ...lowerCaseKeys(changes.headers) },
    soapHeaders: mergeSoapHeaders(base.soapHeaders, changes.soapHeaders),
    values: { ...base.values, ...changes.values },
    limits: { ...base.limits, ...changes.limits },
  }
}

function mergeSoapHeaders(
  base: CallOptions['soapHeaders'],
  changes: CallOptions['soapHeaders'],
): CallOptions['soapHeaders'] {
  if (!base || !changes) return base ?? changes
  if (typeof base !== 'function' && typeof changes !== 'function') return { ...base, ...changes }
  return async () => ({
    ...(typeof base === 'function' ? await base() : base),
    ...(typeof changes === 'function' ? await changes() : changes),
  })
}
