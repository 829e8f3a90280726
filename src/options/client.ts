// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import {
  type Changes,
  callback,
  choice,
  type Exchange,
  either,
  FIELDS,
  type Fields,
  FLAG,
  mergeOptions,
  type OptionsOf,
  recordOf,
  TEXT,
  TEXT_OR_URL,
} from '../base/index.js'
import { CODEC_OPTIONS } from '../codec/index.js'
import { PORT_OPTIONS, type PortChoice } from '../contract/index.js'
import { type Call, CLIENT_ADDRESSING, interceptorsOf, MESSAGE_OPTIONS, SECURITY } from '../soap/index.js'
import { HTTP_OPTIONS, withoutReplacedCredentials, withSessionOfUser } from '../transport/index.js'

type SuppliedHeaders = Fields | (() => Fields | Promise<Fields>)

function mergeSoapHeaders(earlier: SuppliedHeaders | undefined, later: SuppliedHeaders): SuppliedHeaders {
  if (!earlier) return later
  if (typeof earlier !== 'function' && typeof later !== 'function') return { ...earlier, ...later }
  return async () => ({
    ...(typeof earlier === 'function' ? await earlier() : earlier),
    ...(typeof later === 'function' ? await later() : later),
  })
}

/** A URL as it is, or a path as a `file:` URL. */
const asUrl = (place: string, folder: string): string =>
  /^(https?|file):/i.test(place)
    ? place
    : pathToFileURL(resolve(folder, place)).href + (/[\\/]$/.test(place) ? '/' : '')

export const LOAD_OPTIONS = {
  ...HTTP_OPTIONS,
  /** Gives the URL to use for one that the contract names: an import's, which may become a `file:` URL, or the service's address. As an object, it replaces the start of a URL. */
  rewriteUrl: either(
    callback<(url: string) => string | URL | undefined>(),
    recordOf(TEXT.with({ fromText: asUrl }), 'an object from the start of a URL to what replaces that'),
  ),
}

/** The URL to use for one that the contract names. The longest start that fits is replaced. */
export function rewrittenUrl(url: string, { rewriteUrl = {} }: LoadOptions): string {
  if (typeof rewriteUrl === 'function') return String(rewriteUrl(url) ?? url)
  const [start] = Object.keys(rewriteUrl)
    .filter((one) => url.startsWith(one))
    .sort((one, other) => other.length - one.length)
  return start === undefined ? url : asUrl(rewriteUrl[start], '.') + url.slice(start.length)
}

/** What `$with` and `$invoke` can change. */
export const CALL_OPTIONS = {
  ...HTTP_OPTIONS,
  ...CODEC_OPTIONS,
  ...MESSAGE_OPTIONS,
  /** The SOAP version to speak, whatever the binding says. */
  soapVersion: choice('1.1', '1.2'),
  /** The address to call, in place of the contract's. */
  endpoint: TEXT_OR_URL.nullable(),
  /** By part name, and `$any` for others; or a function that gives them for each attempt. */
  soapHeaders: either(
    FIELDS.with({ wanted: 'an object by part name, such as { $any: [xml] },' }),
    callback<() => Fields | Promise<Fields>>(),
  ).with({ merge: mergeSoapHeaders, saved: FIELDS }),
  /** Functions that wrap each call. The first is the outermost. */
  interceptors: interceptorsOf<Call>(),
  /** Sees every exchange, whether its call succeeds or not. */
  onExchange: callback<(exchange: Exchange) => void>(),
  /** Makes OpenTelemetry spans and metrics. It needs the package `@opentelemetry/api`. */
  telemetry: FLAG.or(false),
  /** Sends WS-Addressing headers. By default, as the contract's policy asks. `true` takes its version, or else 1.0. */
  addressing: CLIENT_ADDRESSING,
  /** Sends binary values as MTOM attachments. By default, as the contract's policy asks. */
  mtom: FLAG,
  /** WS-Security, as `wsSecurity` makes it. */
  security: SECURITY,
}

export const CLIENT_OPTIONS = { ...PORT_OPTIONS, ...LOAD_OPTIONS, ...CALL_OPTIONS }

/** How a contract and its imports are fetched. */
export interface LoadOptions extends OptionsOf<typeof LOAD_OPTIONS> {}
/** The options that `$with` and `$invoke` can change. */
export interface CallOptions extends OptionsOf<typeof CALL_OPTIONS> {}
/** The options of `createClient`. */
export interface ClientOptions extends LoadOptions, CallOptions, PortChoice {}

/** Later options over earlier ones: those of `$with` over a client's, and those in code over the config file's. */
export function mergeClientOptions<Options extends CallOptions>(
  earlier: Options,
  later: Changes<ClientOptions>,
): Options {
  return withSessionOfUser(mergeOptions(CLIENT_OPTIONS, withoutReplacedCredentials(earlier, later), later), earlier)
}

/** A client's name in the config file. With no dot, slash or colon, it cannot be taken for a URL or a file's name. */
export const CLIENT_NAME = /^[\w-]+$/
