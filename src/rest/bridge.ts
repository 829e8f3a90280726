import type { Fields, SoapFault } from '../base/index.js'
import { type CodecOptions, toJson } from '../codec/index.js'
import type { CallContext, PublishedService, Reporter } from '../server/index.js'
import type { SoapOperation } from '../soap/index.js'
import type { FaultJson, Problem } from './problem.js'
import type { Route } from './routes.js'

/** What differs between the routes of a class and those of a gateway. */
export interface Bridge {
  readonly isGateway: boolean
  /** How text and XML in a request are read. */
  readonly argumentOptions: CodecOptions
  /** How a result is read, before it becomes JSON. */
  readonly resultOptions: CodecOptions
  /** Gives the arguments as the implementation takes them, or throws a mismatch. */
  admit(operation: SoapOperation, args: Fields): Fields
  /** Gives the result as a SOAP caller would get it: as a promise only if streams must be read for that. */
  result(operation: SoapOperation, value: unknown): unknown
  /** For a fault that the server's own code has made. */
  faultProblem(fault: SoapFault, operation?: SoapOperation): Problem
  /** For any other error; `undefined` if nobody expected it. */
  errorProblem?(error: unknown, args: Fields, context: CallContext, reporter: Reporter): Problem | undefined
}

export const faultJson = ({ code, subcodes, type }: SoapFault, detail: unknown): FaultJson => ({
  code,
  subcodes,
  type,
  detail: detail === undefined ? undefined : toJson(detail),
})

/** A service as its routes serve it. */
export interface RoutedService {
  readonly service: PublishedService
  readonly routes: readonly Route[]
  readonly bridge: Bridge
}
