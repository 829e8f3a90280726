import {
  type Context,
  callback,
  checkOptions,
  choice,
  type Exchange,
  either,
  FIELDS,
  FLAG,
  group,
  isFields,
  LIMITS,
  listOf,
  NAMES,
  type OptionsOf,
  type OptionTable,
  type SoapFault,
  TEXT,
  URL_PATH,
  withMethods,
} from '../base/index.js'
import { CODEC_OPTIONS } from '../codec/index.js'
import { ADDRESSING_OPTION, type Call, interceptorsOf, MESSAGE_OPTIONS, SECURITY } from '../soap/index.js'
import { FILE_PATH, isHttpUrl } from '../transport/index.js'
import {
  AUTH_OPTIONS,
  type AuthOptions,
  CORS_OPTIONS,
  type CorsOptions,
  RATE_LIMIT_OPTIONS,
  type RateLimitOptions,
} from './access.js'
import { LOAD_OPTIONS } from './client.js'

/** A call as a server's interceptor sees it. */
export interface ServerCall extends Call {
  readonly context: Context
}

/** A class of the user's, as a container takes it. */
// biome-ignore lint/suspicious/noExplicitAny: containers declare their parameter so
export type ServiceClass = new (...args: any[]) => object

type LogMethod = (fields: object, message: string) => void

/** The part of pino's logger that a server uses. */
export interface Logger {
  isLevelEnabled?(level: string): boolean
  debug: LogMethod
  info: LogMethod
  warn: LogMethod
  error: LogMethod
}

export const WARM_UP_OPTIONS = {
  /** Calls that run at start, in order, as `app.invoke` runs them. */
  calls: listOf(
    group({
      /** The name of a published service. */
      service: TEXT.required(),
      /** One of its operations. */
      operation: TEXT.required(),
      /** The arguments, by name. */
      args: FIELDS.with<object>({}),
    }),
  ).required(),
  /** What happens to requests until the calls are done. `refuse` answers 503. */
  meanwhile: choice('refuse', 'queue', 'allow').or('refuse'),
}

export const HEALTH_OPTIONS = {
  /** The path that says whether the process answers. */
  live: URL_PATH.or('/health/live'),
  /** The path that says whether it should be sent calls. */
  ready: URL_PATH.or('/health/ready'),
}

export const OPEN_API_OPTIONS = {
  /** Where the document is served. */
  path: URL_PATH.or('/openapi.json'),
  /** By default, the names of the services. */
  title: TEXT,
  /** The version of your API. */
  version: TEXT.or('1.0.0'),
}

/** The calls that a server makes to itself before it reports that it is ready. */
export interface WarmUpOptions extends OptionsOf<typeof WARM_UP_OPTIONS> {}
/** Where the OpenAPI document is served, and its title and version. */
export interface OpenApiOptions extends OptionsOf<typeof OPEN_API_OPTIONS> {}

function isPublicUrl(text: string): boolean {
  const url = isHttpUrl(text) ? new URL(text) : undefined
  return url !== undefined && url.href === url.origin + url.pathname
}

/** The options that do not concern SOAP, which a gateway takes too. */
export const GATEWAY_APP_OPTIONS = {
  /** Only `development` shows callers the message of an unexpected error. */
  profile: choice('production', 'development').or('production'),
  /** The most that a request may hold. */
  limits: LIMITS.nullable(),
  /** Functions that wrap each call. The first is the outermost. */
  interceptors: interceptorsOf<ServerCall>().nullable(),
  /** Turns an error that is no fault of the method's own making into one; `undefined` leaves it a `Server` fault. */
  mapError:
    callback<(error: unknown, context: Context) => SoapFault | undefined | Promise<SoapFault | undefined>>().nullable(),
  /** Sees the request and the answer of every call, once it is answered. */
  onExchange: callback<(exchange: Exchange) => void>(),
  /** Makes OpenTelemetry spans and metrics. It needs the package `@opentelemetry/api`. */
  telemetry: FLAG.or(false),
  /** Takes the path of a service or a route in any letter case, as IIS does. */
  caseInsensitivePaths: FLAG.or(false),
  /** A pino logger, or anything with its methods. By default, JSON lines on standard error. */
  logger: withMethods<Logger>(
    'an object with the methods debug, info, warn and error',
    'debug',
    'info',
    'warn',
    'error',
  ),
  /** The level of the default logger: `info`, or `debug` in development. */
  logLevel: choice('debug', 'info', 'warn', 'error', 'silent'),
  /** Who may call what. */
  auth: group(AUTH_OPTIONS).with<AuthOptions>({}),
  /** How often a caller may call. Beyond that it gets 429. */
  rateLimit: group(RATE_LIMIT_OPTIONS).with<RateLimitOptions>({}),
  /** The address at which callers reach the app's root; a service's path is added to it in the WSDL. */
  publicUrl: TEXT.where(isPublicUrl, 'must be an http or https URL without credentials or a query'),
  /** Believes `X-Forwarded-Proto`, `X-Forwarded-Host`, `X-Forwarded-Prefix`, `X-Forwarded-For` and `X-Request-Id`. */
  trustProxy: FLAG.or(false),
  /** Gzips large replies for callers that ask. */
  compression: FLAG.or(false),
  /** The health routes. An app that shares its host's paths has them only if this is given. */
  health: either(choice(false), group(HEALTH_OPTIONS)),
  /** Which pages of other origins may call the routes from a browser. */
  cors: group(CORS_OPTIONS).with<CorsOptions>({}).nullable(),
  /** Lets JSON callers send `$xml`, `$any` and `$attributes`. */
  rawXml: FLAG.or(false),
  /** The OpenAPI document of the routes. `false` serves none. */
  openApi: either(choice(false), group(OPEN_API_OPTIONS).with<OpenApiOptions>({})),
}

export const NAMESPACE = TEXT.where((text) => /^[^\s<>"\p{Cc}]+$/u.test(text), 'is not a URI')

/** How the WSDL of a class is written, where its `@service` does not say. */
export const CLASS_OPTIONS = {
  /** The target namespace of a class. */
  defaultNamespace: NAMESPACE.or('http://DefaultNamespace'),
  /** The SOAP versions that a class speaks. */
  soapVersion: choice('1.1', '1.2', 'both'),
  /** A folder whose files replace those of the same name in Castile's `wsdl-templates`. */
  templates: FILE_PATH,
  /** Requires WS-Addressing of a class's callers. `false` never requires it, whatever a contract's policy says. */
  addressing: ADDRESSING_OPTION,
  /** `true` states MTOM in the WSDL of a class. It is used towards any caller that can read it, unless this is `false`. */
  mtom: FLAG,
}

export const APP_OPTIONS = {
  ...GATEWAY_APP_OPTIONS,
  ...CLASS_OPTIONS,
  ...CODEC_OPTIONS,
  ...MESSAGE_OPTIONS,
  /** Gives the instance of a class for each call, such as from a container. Without it, a class has one instance. */
  create: callback<(Class: ServiceClass, context: Context) => object | Promise<object>>(),
  /** With `allow`, a required value may be absent or nil, in a request and in a result. */
  missing: choice('refuse', 'allow').or('refuse'),
  /** `keep` puts elements that the schema does not know in `$any`. */
  unknown: choice('refuse', 'keep').nullable().or('refuse'),
  /** Headers that your code handles although the contract does not declare them, as `local` or `{namespace}local`. */
  understands: NAMES.nullable(),
  /** WS-Security, as `wsSecurity` makes it. */
  security: SECURITY,
  /** Calls that run before the app is ready. */
  warmUp: group(WARM_UP_OPTIONS).with<WarmUpOptions>({}).nullable(),
  /** Shows browsers a page to try calls, at each service's address. By default, only in development. */
  explorer: FLAG,
  /** `false` serves SOAP alone, whatever routes the services have. */
  routes: FLAG.or(true),
  /** Takes ColdFusion's plain form at each service's address: `?method=add&a=5&b=10`. */
  urlCalls: FLAG.or(false),
}

/** The options of `publish`. */
export interface AppOptions extends OptionsOf<typeof APP_OPTIONS> {}

/** How a gateway serves its callers. */
export interface GatewayAppOptions extends OptionsOf<typeof GATEWAY_APP_OPTIONS> {}

export const GATEWAY_OPTIONS = {
  /** The operations on offer. By default, all. */
  operations: NAMES.where((names) => names.length > 0, 'must list at least one operation'),
}

/** Like `checkOptions`, for a function that takes a contract but no options for loading it. */
export function checkServingOptions(table: OptionTable, options: unknown): void {
  const given = isFields(options) ? Object.keys(options) : []
  const misplaced = given.find((name) => Object.hasOwn(LOAD_OPTIONS, name) && !Object.hasOwn(APP_OPTIONS, name))
  if (misplaced)
    throw new TypeError(
      `Unknown option ${misplaced}; it is for loading the contract, so give await loadContract(wsdl, { ${misplaced} }) in place of the WSDL`,
    )
  checkOptions(table, options)
}
