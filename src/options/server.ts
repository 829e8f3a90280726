import type { X509Certificate } from 'node:crypto'
import type { Context, Identity, Limits, SoapFault } from '../base/index.js'
import type { WsdlOptions } from '../build/index.js'
import type { ValueOptions } from '../codec/index.js'
import type { ContractSource } from '../load/index.js'
import type { CorsOptions, OpenApiOptions } from '../rest/index.js'
import type { Logger, LogLevel } from '../server/index.js'
import type { Call, Interceptor, MessageSecurity } from '../soap/index.js'

/** Without generated types, handlers take the arguments that they declare. */
export type UntypedHandlers = Record<string, (args: never, context: Context) => unknown>

/** One service that starts from a contract. It takes either `service` or `handlers`. */
export interface ServiceDefinition<Handlers = UntypedHandlers> {
  wsdl: ContractSource
  /** Default: the path that the WSDL was built with, or else the service's name without a trailing `Service`. */
  path?: string
  /** Stands before the path of each route. Default: the one that the WSDL was built with. */
  basePath?: string
  /** An object whose methods take the parameters in order, or a function that gives one for each call. */
  service?: object | ((context: Context) => object | Promise<object>)
  /** A function for each operation, which takes the arguments by name. */
  handlers?: Handlers
}

/** A folder or file of classes, a definition, or several of these. */
export type Publishable<Handlers = UntypedHandlers> = string | URL | ServiceDefinition<Handlers>

export interface ServerCall extends Call {
  readonly context: Context
}

/** Someone who may call. `castile hash` makes the hashes. */
export interface User {
  name: string
  /** For Basic authentication. */
  passwordHash?: string
  /** For a bearer token. */
  tokenHash?: string
  /** The SHA-256 fingerprint or the subject of a client certificate that TLS has verified. */
  certificate?: string
  roles?: string[]
}

export type Credentials =
  | { type: 'basic'; username: string; password: string }
  | { type: 'bearer'; token: string }
  | { type: 'certificate'; fingerprint: string; subject: string; certificate: X509Certificate }

export interface AuthOptions {
  users?: User[]
  /** Asked about credentials that fit none of `users`; `undefined` refuses them. */
  verify?: (credentials: Credentials) => Identity | undefined | Promise<Identity | undefined>
  /** By `Service` or `Service.operation`: the roles of which a caller needs one. Both rules must hold. */
  roles?: Record<string, string[]>
  /** Whether reading the contract takes credentials. Default: `guarded`. */
  wsdl?: 'open' | 'guarded'
  /** Default: `castile`. */
  realm?: string
}

export interface WarmUpOptions {
  calls: { service: string; operation: string; args?: object }[]
  /** What happens to requests until the calls are done. Default: `refuse`, with 503. */
  meanwhile?: 'refuse' | 'queue' | 'allow'
}

export interface AppOptions extends Pick<WsdlOptions, 'defaultNamespace' | 'soapVersion' | 'templates' | 'addressing'> {
  /** Only `development` shows callers the message of an unexpected error. Default: `production`. */
  profile?: 'production' | 'development'
  limits?: Partial<Limits>
  interceptors?: Interceptor<ServerCall>[]
  /** Turns an error that is no fault of the method's own making into one; `undefined` leaves it a `Server` fault. */
  mapError?: (error: unknown, context: Context) => SoapFault | undefined | Promise<SoapFault | undefined>
  /** How handlers get their values. A class gets them as its signature says. */
  values?: ValueOptions
  /** Turns off all tolerance in reading requests. */
  strict?: boolean
  /** `false` lets a result lack required values and break facets. */
  validate?: boolean
  /** `keep` puts elements that the schema does not know in `$any`. Default: `refuse`. */
  unknown?: 'refuse' | 'keep'
  /** Headers that your code handles although the contract does not declare them, as `local` or `{namespace}local`. */
  understands?: string[]
  /**
   * `false` never answers with MTOM. Otherwise it is used towards a caller that shows it can read it.
   * `true` also states it in the WSDL of a class.
   */
  mtom?: boolean
  security?: MessageSecurity
  /** A pino logger, or anything with its methods. Default: JSON lines on standard error. */
  logger?: Logger
  /** Of the default logger. Default: `info`, or `debug` in development. */
  logLevel?: LogLevel
  auth?: AuthOptions
  /** The address at which callers reach the app's root; a service's path is added to it in the WSDL. */
  publicUrl?: string
  /** Believes `X-Forwarded-Proto`, `X-Forwarded-Host`, `X-Forwarded-Prefix` and `X-Request-Id`. Default: `false`. */
  trustProxy?: boolean
  /** Gzips large replies for callers that ask. Default: `false`. */
  compression?: boolean
  /** Default: `/health/live` and `/health/ready`, but none in an app that shares its host's paths. */
  health?: false | { live?: string; ready?: string }
  warmUp?: WarmUpOptions
  /** Shows browsers a page to try calls, at each service's address. Default: only in development. */
  explorer?: boolean
  /** `false` serves SOAP alone, whatever routes the services have. */
  routes?: boolean
  /** Takes ColdFusion's plain form at each service's address: `?method=add&a=5&b=10`. Default: `false`. */
  urlCalls?: boolean
  cors?: CorsOptions
  /** Lets JSON callers send `$xml`, `$any` and `$attributes`. Default: `false`. */
  rawXml?: boolean
  /** `false` serves no document. */
  openApi?: false | OpenApiOptions
}

/** Those that are no matter of SOAP, which a gateway takes too. */
export const GATEWAY_APP_OPTIONS = [
  'profile',
  'limits',
  'interceptors',
  'mapError',
  'logger',
  'logLevel',
  'auth',
  'publicUrl',
  'trustProxy',
  'compression',
  'health',
  'cors',
  'rawXml',
  'openApi',
] as const
export const APP_OPTIONS = [
  ...GATEWAY_APP_OPTIONS,
  'defaultNamespace',
  'soapVersion',
  'templates',
  'values',
  'strict',
  'validate',
  'unknown',
  'understands',
  'addressing',
  'mtom',
  'security',
  'warmUp',
  'explorer',
  'routes',
  'urlCalls',
] as const
export const DEFINITION_KEYS = ['wsdl', 'path', 'basePath', 'service', 'handlers'] as const
