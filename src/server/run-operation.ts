import { type Fields, isSoapFault, messageOf, type SoapFault, unlessContractError } from '../base/index.js'
import { asPublicError, isStream } from '../codec/index.js'
import type { ServerCall } from '../options/index.js'
import { intercept, type SoapOperation } from '../soap/index.js'
import { type CallContext, chosenHeaders } from './call-context.js'
import { type Reporter, reportUnexpected } from './log.js'
import type { HostedRequest, PlainResponse } from './messages.js'
import type { PublishedService } from './published-service.js'

/** A request that has reached its service, over SOAP or REST. */
export interface IncomingCall extends Reporter {
  readonly service: PublishedService
  readonly request: HostedRequest
  readonly context: CallContext
}

/**
 * Has the streams in a result closed when the call ends. The search costs time, so it is left out where the result has
 * been written at once and has turned out to hold none.
 */
export function holdResult(context: CallContext, operation: SoapOperation, result: unknown): void {
  const output = operation.output && unlessContractError(operation.output)
  if (output && !output.isEmpty) context.holdStreams(output.bodyFor(result), output.slot)
  else if (isStream(result)) context.holdStreams(result)
  context.holdStreams(context.responseSoapHeaders)
}

/** Runs the interceptors, and inside them the method. */
export function runOperation(incoming: IncomingCall, operation: SoapOperation, args: Fields): unknown {
  const { service, request, context, options } = incoming
  if (!options.interceptors) return service.implementation(operation, args, context)
  const { headers, soapHeaders } = context
  const endpoint = service.addressFor(request)
  const call: ServerCall = { operation: operation.name, args, endpoint, headers, soapHeaders, context }
  return intercept(options.interceptors, call, async (last) => {
    Object.assign(context, { headers: last.headers, soapHeaders: last.soapHeaders })
    const result = await service.implementation(operation, last.args, context)
    // An interceptor may wait, fail or answer with something else.
    holdResult(context, operation, result)
    return result
  })
}

/** An implementation throws this to answer with bytes of its own, as a mock does with a file or a recorded reply. */
export class RawReply extends Error {
  constructor(readonly response: PlainResponse) {
    super(`The call is answered with a raw reply of status ${response.status}`)
  }
}

/** How one format, SOAP or JSON, tells a caller that its call has failed. */
interface FailureFormat<Response> {
  fault(fault: SoapFault): Response | Promise<Response>
  /** For an error that is no fault; `undefined` if the format does not expect it either. */
  error?(error: unknown): Response | undefined
  /** `message` is what the caller may see of an error that has been logged. */
  unexpected(message: string): Response | Promise<Response>
}

export async function answerFailure<Response>(
  thrown: unknown,
  incoming: IncomingCall,
  format: FailureFormat<Response>,
): Promise<Response | PlainResponse> {
  const { context, options } = incoming
  if (thrown instanceof RawReply)
    return { ...thrown.response, headers: { ...thrown.response.headers, ...chosenHeaders(context) } }
  let error = asPublicError(thrown)
  context.failure = error
  context.holdStreams(context.responseSoapHeaders)
  try {
    // A fault of a call that we made came from another service, and may tell of things that this caller must not know.
    const isOwn = isSoapFault(error) && error.status === undefined && error.exchange === undefined
    const fault = isOwn ? error : await options.mapError?.(error, context)
    if (isSoapFault(fault)) context.holdStreams(fault.detail)
    const response = isSoapFault(fault) ? await format.fault(fault) : format.error?.(error)
    if (response) return response
  } catch (failure) {
    error = new Error(`A fault could not be made: ${messageOf(asPublicError(failure))}`, { cause: error })
  }
  return format.unexpected(reportUnexpected(error, context, incoming))
}
