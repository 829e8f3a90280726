// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import type { ConnectionOptions, SecureContextOptions } from 'node:tls'
import {
  callback,
  choice,
  either,
  FLAG,
  group,
  type HttpHeaders,
  type HttpRequest,
  isFields,
  isHeaderName,
  isHeaderValue,
  kindOf,
  LIMITS,
  mergeHeaders,
  numberFrom,
  type OptionsOf,
  oneOrMore,
  POSITIVE,
  recordOf,
  TEXT,
  wholeNumberFrom,
  withMethods,
} from '../base/index.js'
import type { Body } from './body.js'
import { KEY_MATERIAL } from './file-kinds.js'

/** The HTTP request that a `Transport` must send. */
export interface TransportRequest extends HttpRequest {
  headers: Record<string, string>
  /** Aborts at the call's deadline, or when the caller's signal does. */
  readonly signal: AbortSignal
}

/** The HTTP response that a `Transport` gives, whatever its status. */
export interface TransportResponse {
  status: number
  headers?: HttpHeaders
  body?: Body
}

/** The built-in transport, with the options `tls`, `proxy` and `keepAlive`. Its body is a stream, not yet inflated. */
type BuiltInTransport = (request: TransportRequest) => Promise<Required<TransportResponse>>

/**
 * Sends one HTTP request and gives its response, whatever the status. Castile always passes `send`; it is a rest
 * parameter so that a program can call a transport without it.
 *
 * @example
 * const transport: Transport = (request, send) => send({ ...request, headers: { ...request.headers, 'x-mark': '1' } })
 */
export type Transport = (
  request: TransportRequest,
  ...send: BuiltInTransport[]
) => Promise<TransportResponse> | TransportResponse

export const AUTH_TYPES = ['basic', 'digest', 'ntlm', 'negotiate', 'bearer'] as const

const CLIENT_AUTH_OPTIONS = {
  /** The HTTP authentication scheme. */
  type: choice(...AUTH_TYPES).required(),
  /** In place of the option of the same name. */
  username: TEXT,
  /** In place of the option of the same name. */
  password: TEXT,
  /** For `bearer`. A function is called for each attempt. For `negotiate`, a function that gives a base64 token for a principal, in place of the package `kerberos`. */
  token: either(TEXT, callback<(...service: string[]) => string | Promise<string>>()),
  /** For `negotiate`: the service's principal. By default, `HTTP@` and the endpoint's host. */
  service: TEXT,
  /** For `ntlm`. The user name may hold the domain instead, as `DOMAIN\user`. */
  domain: TEXT,
  /** For `ntlm`. */
  workstation: TEXT,
}

export const RETRY_OPTIONS = {
  /** How often a call is sent at most, the first time included. */
  attempts: wholeNumberFrom(1).or(3),
  /** Whether to try again after the attempt of this number. By default, if no connection was made, and after HTTP 429 or 503. With `unsent`, only if no connection was made. */
  when: either(choice('unsent'), callback<(error: Error, attempt: number) => boolean | Promise<boolean>>()),
  /** Milliseconds before the second attempt. It doubles for each further one, with jitter. */
  delay: numberFrom(0, Number.MAX_SAFE_INTEGER).or(200),
}

/** When and how often a failed call is sent again. */
export interface RetryOptions extends OptionsOf<typeof RETRY_OPTIONS> {}

export interface ClientTls
  extends SecureContextOptions,
    Pick<ConnectionOptions, 'rejectUnauthorized' | 'servername' | 'checkServerIdentity' | 'secureContext'> {
  /** The intermediate certificates for `cert`, as `readPfx` gives them. */
  chain?: string | Buffer | readonly (string | Buffer)[]
}

const TLS_VERSION = choice('TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3')
const SAVED_TLS = group({
  key: KEY_MATERIAL,
  cert: KEY_MATERIAL,
  chain: oneOrMore(KEY_MATERIAL),
  pfx: KEY_MATERIAL,
  passphrase: TEXT,
  ca: oneOrMore(KEY_MATERIAL),
  crl: oneOrMore(KEY_MATERIAL),
  rejectUnauthorized: FLAG,
  allowPartialTrustChain: FLAG,
  servername: TEXT,
  ciphers: TEXT,
  sigalgs: TEXT,
  ecdhCurve: TEXT,
  minVersion: TLS_VERSION,
  maxVersion: TLS_VERSION,
  secureOptions: wholeNumberFrom(0),
})

// axios would strip other characters and send the rest.
const HEADER_VALUE = kindOf<HttpHeaders[string]>('text', (value) => !isFields(value), { json: TEXT.rules.json })
  .where((value) => isHeaderValue(String(value)), 'holds a line break, or another character that HTTP cannot carry')
  .nullable()

const HEADERS = recordOf(HEADER_VALUE, 'a plain object of names and values')
  .where((headers) => Object.keys(headers).every(isHeaderName), 'has a name with a character that HTTP does not allow')
  .with({ merge: mergeHeaders })

export const isHttpUrl = (text: string): boolean => /^https?:\/\//i.test(text) && URL.canParse(text)

/** These apply to fetching the contract as well as to calls. */
export const HTTP_OPTIONS = {
  /** Milliseconds for the whole call. */
  timeout: POSITIVE.or(60_000),
  /** Ends the call when it aborts. */
  signal: withMethods<AbortSignal>('an AbortSignal', 'addEventListener').nullable(),
  /** Sends a failed call again. */
  retry: group(RETRY_OPTIONS).with<RetryOptions>({}),
  /** For Basic authentication, unless `auth` names another type. */
  username: TEXT,
  /** Goes with `username`. */
  password: TEXT,
  /** HTTP authentication. */
  auth: group(CLIENT_AUTH_OPTIONS),
  /** Keeps a session, which copies of the client share unless they name another user. */
  cookies: FLAG.or(false),
  /** Node's TLS options, such as `ca`, `key` and `cert`. */
  tls: kindOf<ClientTls>("an object of Node's TLS options", isFields).inFile(SAVED_TLS),
  /** A proxy's URL, or `false` for none. By default, what `http_proxy`, `https_proxy` and `no_proxy` say. */
  proxy: either(choice(false), TEXT.where(isHttpUrl, 'must be an http or https URL')),
  /** `false` opens a connection for each request. */
  keepAlive: FLAG.or(true),
  /** HTTP headers for each request. */
  headers: HEADERS,
  /** Sends each request in place of the built-in transport, or around it. */
  transport: callback<Transport>(),
  /** The most that a reply or a contract may hold. */
  limits: LIMITS,
}

export interface HttpOptions extends OptionsOf<typeof HTTP_OPTIONS> {}
