import type { SoapFault } from '../base/errors.js'
import type { Fields } from '../base/objects.js'
import { toJson } from '../codec/json/to-json.js'
import type { CodecOptions } from '../codec/options.js'
import type { CallContext } from '../server/call-context.js'
import type { Reporter } from '../server/log.js'
import type { SoapOperation } from '../soap/operation.js'
import type { FaultJson, Problem } from './problem.js'

/** What differs between the routes of a class and those of a gateway. */
export interface Bridge {
  readonly isGateway: boolean
  /** How text and XML in a request are read. */
  readonly argumentOptions: CodecOptions
  /** How a result is read, before it becomes JSON. */
  readonly resultOptions: CodecOptions
  /** Gives the arguments as the implementation takes them, or throws a mismatch. */
  admit(operation: SoapOperation, args: Fields): Fields | Promise<Fields>
  /** Gives the result as a SOAP caller would get it. */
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
