import { type AnyKind, type Context, kindOf, TEXT, TEXT_OR_URL, URL_PATH } from '../base/index.js'
import { PORT_OPTIONS } from '../contract/index.js'
import type { ContractSource } from '../load/index.js'

/** Without generated types, handlers take the arguments that they declare. */
export type UntypedHandlers = Record<string, (args: never, context: Context) => unknown>

/** One service that starts from a contract. It takes one of `service`, `handlers` and `module`. */
export interface ServiceDefinition<Handlers = UntypedHandlers> {
  wsdl: ContractSource
  /** The contract's port to serve. By default, the first SOAP port. */
  port?: string
  /** For a contract without a service, or in place of `port`. */
  binding?: string
  /** Default: the path that the WSDL was built with, or else the service's name without a trailing `Service`. */
  path?: string
  /** Stands before the path of each route. Default: the one that the WSDL was built with. */
  basePath?: string
  /** An object whose methods take the parameters in order, or a function that gives one for each call. With the option `create`, a class. */
  service?: object | ((context: Context) => object | Promise<object>)
  /** A function for each operation, which takes the arguments by name. */
  handlers?: Handlers
  /** A file that exports the service's class, or the handlers. */
  module?: string | URL
}

/** A folder or file of classes, a folder of compiled output, a WSDL with its module beside it, or a definition. */
export type Publishable<Handlers = UntypedHandlers> = string | URL | ServiceDefinition<Handlers>

export const DEFINITION_OPTIONS = {
  wsdl: kindOf('a contract', Boolean).required(),
  port: PORT_OPTIONS.port,
  binding: PORT_OPTIONS.binding,
  path: URL_PATH,
  basePath: TEXT.where((path) => /^(\/.*)?$/.test(path), 'must start with /'),
  service: kindOf('an object, or a function that gives one', (value) => Object(value) === value),
  handlers: kindOf('an object of functions', (value) => Object(value) === value),
  module: TEXT_OR_URL,
} satisfies Record<keyof ServiceDefinition, AnyKind>
