import { resolve } from 'node:path'
import { type AnyKind, choice, either, group, oneOrMore, recordOf, TEXT, URL_PATH } from '../base/index.js'
import { APP_OPTIONS, CLIENT_OPTIONS, GATEWAY_OPTIONS, LISTEN_OPTIONS } from '../options/index.js'
import { FILE_PATH } from '../transport/index.js'
import { CLIENT_SECURITY, SERVER_SECURITY } from './security.js'

export const FORMAT_VERSION = 1

const CONTRACT = TEXT.with({
  fromText: (place, folder) => (/^((https?|file):|\s*<)/i.test(place) ? place : resolve(folder, place)),
}).required()

/** A service that starts from a contract. */
export const SAVED_SERVICE = {
  /** A URL, or a path from this file. */
  wsdl: CONTRACT,
  /** The file that exports the service's class, or the handlers. */
  module: FILE_PATH.required(),
  /** Where it is served. By default, at its name. */
  path: URL_PATH,
  /** The contract's port to serve. By default, the first SOAP port. */
  port: TEXT,
  /** For a contract without a service, or in place of `port`. */
  binding: TEXT,
}

export const SAVED_CLIENT_OPTIONS = {
  /** A URL, or a path from this file. */
  wsdl: CONTRACT,
  ...CLIENT_OPTIONS,
  /** The options of `wsSecurity`. */
  security: CLIENT_SECURITY,
}

export const SAVED_SERVER_OPTIONS = {
  /** Files or folders of classes, folders of compiled output, or contracts with their modules. By default, `services`. */
  services: oneOrMore(either(FILE_PATH, group(SAVED_SERVICE))),
  /** By default 8080. With 0, a free one. */
  port: LISTEN_OPTIONS.port,
  /** The address to listen on. */
  host: LISTEN_OPTIONS.host,
  /** One listener or several, in place of `port` and `host`. */
  listen: oneOrMore(group(LISTEN_OPTIONS)),
  ...APP_OPTIONS,
  /** The options of `wsSecurity`. */
  security: SERVER_SECURITY,
  /** For `castile gateway`. */
  gateway: group(GATEWAY_OPTIONS),
}

/** The whole file. */
export const FILE_OPTIONS = {
  /** Where an editor finds this schema. */
  $schema: TEXT,
  /** The version of this file's format. */
  version: choice(FORMAT_VERSION),
  ...SAVED_SERVER_OPTIONS,
  /** Clients by name, as in `createClient('billing')`. */
  clients: recordOf(group(SAVED_CLIENT_OPTIONS)),
}

/** The kind that the file has for an option; `undefined` for one that only code can give. */
export function savedKind(declared: AnyKind): AnyKind | undefined {
  const kind = declared.rules.saved ?? declared
  const { json, table } = kind.rules
  const needsCode = Object.values(table ?? {}).some((one) => one.rules.isRequired && !savedKind(one))
  return json && !needsCode ? kind : undefined
}
