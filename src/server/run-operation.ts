import { type Fields, isSoapFault, type SoapFault } from '../base/index.js'
import type { AppOptions, ServerCall } from '../options/index.js'
import { intercept, type SoapOperation } from '../soap/index.js'
import type { CallContext } from './call-context.js'
import type { HostedRequest } from './messages.js'
import type { PublishedService } from './published-service.js'

/** A request that has reached its service, over SOAP or REST. */
export interface IncomingCall {
  readonly service: PublishedService
  readonly request: HostedRequest
  readonly context: CallContext
  readonly options: AppOptions
}

/** Runs the interceptors, and inside them the method. */
export function runOperation(incoming: IncomingCall, operation: SoapOperation, args: Fields): unknown {
  const { service, request, context, options } = incoming
  if (!options.interceptors) return service.implementation(operation, args, context)
  const { headers, soapHeaders } = context
  const endpoint = service.addressFor(request)
  const call: ServerCall = { operation: operation.name, args, endpoint, headers, soapHeaders, context }
  return intercept(options.interceptors, call, (last) => {
    Object.assign(context, { headers: last.headers, soapHeaders: last.soapHeaders })
    return service.implementation(operation, last.args, context)
  })
}

/** The fault that the caller may see for an error, if there is one. */
export async function ownFault(error: unknown, { context, options }: IncomingCall): Promise<SoapFault | undefined> {
  // A fault of a call that we made came from another service, and may tell of things that this caller must not know.
  const isOwn = isSoapFault(error) && error.status === undefined && error.exchange === undefined
  const fault = isOwn ? error : await options.mapError?.(error, context)
  return isSoapFault(fault) ? fault : undefined
}
