import { type Exchange, lowerCaseKeys } from '../base/index.js'
import type { ValueOptions } from '../codec/index.js'
import type { PortChoice } from '../contract/index.js'
import type { AddressingOption, Interceptor, MessageSecurity } from '../soap/index.js'
import type { HttpOptions } from '../transport/index.js'
import { checkOptionKinds } from './kinds.js'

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

/** A client's name in the config file. With no dot, slash or colon, it cannot be taken for a URL or for the usual name of a file. */
export const CLIENT_NAME = /^[\w-]+$/
