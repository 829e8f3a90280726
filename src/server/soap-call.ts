import { asPublicError, Mismatch, shorten } from '../codec/mismatch.js'
import { Writing } from '../codec/writing.js'
import type { Part } from '../contract/model.js'
import { isSoapFault, messageOf, SoapFault } from '../errors.js'
import { headerOf, lowerCaseKeys } from '../exchange.js'
import type { Fields } from '../objects.js'
import { Envelope, EnvelopeError, envelopeXml, type HeaderBlock } from '../soap/envelope.js'
import { partFor, readHeaders, writeHeaders, writeUndeclaredHeaders } from '../soap/headers.js'
import { intercept } from '../soap/interceptor.js'
import { parseMediaType } from '../soap/media-type.js'
import type { SoapOperation } from '../soap/operation.js'
import { unpack } from '../soap/payload.js'
import { DIALECTS, type Dialect } from '../soap/version.js'
import { faultStatus, faultXml } from '../soap/write-fault.js'
import { expandedName } from '../xml/names.js'
import { XmlError } from '../xml/scanner.js'
import { CallContext } from './call-context.js'
import { type Logger, loggable } from './log.js'
import { addressOf, type HostedRequest, type PlainResponse, queryParameter } from './messages.js'
import type { AppOptions, ServerCall } from './options.js'
import type { PublishedService } from './published-service.js'

/** One SOAP request on its way to a method, and its answer. */
export class SoapCall {
  private readonly context: CallContext
  /** The version to answer in. */
  private dialect: Dialect
  private operation?: SoapOperation

  constructor(
    private readonly service: PublishedService,
    private readonly request: HostedRequest,
    private readonly options: AppOptions,
    private readonly log: Logger,
  ) {
    this.context = new CallContext(service.name, request)
    const claims12 = headerOf(request.headers, 'content-type')?.includes(DIALECTS['1.2'].mediaType)
    this.dialect = DIALECTS[claims12 && service.routers.has('1.2') ? '1.2' : service.chosen.binding.version]
  }

  async answer(body: Buffer | string): Promise<PlainResponse> {
    try {
      const [operation, args] = this.decode(body)
      return this.encode(operation, await this.run(operation, args))
    } catch (error) {
      return this.answerError(error)
    }
  }

  /** A sender's fault, with an HTTP status of its own. */
  refuse(status: number, reason: string): PlainResponse {
    return { ...this.faultResponse(new SoapFault(reason, { code: 'Client' })), status }
  }

  private decode(body: Buffer | string): [SoapOperation, Fields] {
    const { service, request, context } = this
    const contentType = headerOf(request.headers, 'content-type')
    try {
      const envelope = new Envelope(unpack(body, contentType), service.codec, service.codecOptions)
      const router = service.routers.get(envelope.dialect.version)
      if (!router) throw new EnvelopeError(`the service does not speak SOAP ${envelope.dialect.version}`, true)
      this.dialect = envelope.dialect
      const action = parseMediaType(contentType).parameters.get('action') ?? headerOf(request.headers, 'soapaction')
      const hints = { action: action?.trim().replace(/^"(.*)"$/, '$1'), method: queryParameter(request, 'method') }
      const operation = router.route(envelope.peekBody(), hints)
      const input = operation.input()
      this.operation = operation
      context.operation = operation.name
      for (const block of envelope.headers) if (block.isMandatory) this.requireUnderstanding(block, input.headers)
      const args = input.read(envelope)
      context.soapHeaders = readHeaders(envelope, input.headers)
      envelope.finish()
      return [operation, args]
    } catch (error) {
      if (error instanceof Mismatch) throw new SoapFault(error.toError().message, { code: 'Client' })
      if (!(error instanceof XmlError)) throw error
      const isOtherVersion = error instanceof EnvelopeError && error.isOtherVersion
      // Any SOAP node can read this fault in SOAP 1.1, so that is the version in which it is sent.
      if (isOtherVersion) this.dialect = DIALECTS['1.1']
      throw new SoapFault(`The request cannot be read: ${error.message}`, {
        code: isOtherVersion ? 'VersionMismatch' : 'Client',
      })
    }
  }

  private requireUnderstanding(block: HeaderBlock, declared: readonly Part[]): void {
    const name = expandedName(block)
    if (partFor(block, declared, false) || this.options.understands?.some((one) => one === name || one === block.local))
      return
    throw new SoapFault(`The header ${shorten(name)} is not understood`, { code: 'MustUnderstand' })
  }

  private run(operation: SoapOperation, args: Fields): unknown {
    const { context, service } = this
    const { interceptors } = this.options
    if (!interceptors) return service.implementation(operation, args, context)
    const { headers, soapHeaders } = context
    const call: ServerCall = {
      operation: operation.name,
      args,
      endpoint: addressOf(this.request),
      headers,
      soapHeaders,
      context,
    }
    return intercept(interceptors, call, (last) => {
      Object.assign(context, { headers: last.headers, soapHeaders: last.soapHeaders })
      return service.implementation(operation, last.args, context)
    })
  }

  private encode(operation: SoapOperation, result: unknown): PlainResponse {
    const output = operation.output?.()
    if (!output) return { status: 202, headers: lowerCaseKeys(this.context.responseHeaders), body: '' }
    return this.respond(200, (writing) => output.write(writing, output.bodyFor(result)))
  }

  private respond(
    status: number,
    writeBody: (writing: Writing) => string,
    soapHeaders: Fields = this.context.responseSoapHeaders,
  ): PlainResponse {
    const { service, dialect } = this
    const writing = new Writing(service.codec, service.codecOptions)
    const headers =
      writeHeaders(writing, this.operation?.output?.().headers ?? [], soapHeaders) +
      writeUndeclaredHeaders(writing, soapHeaders, service.replyHeaderNames(), service.chosen.binding.name.namespace)
    return {
      status,
      headers: { 'content-type': dialect.contentType, ...lowerCaseKeys(this.context.responseHeaders) },
      body: envelopeXml(dialect, headers, writeBody(writing)),
    }
  }

  private faultResponse(fault: SoapFault, soapHeaders?: Fields): PlainResponse {
    const declared = this.operation?.definition.faults() ?? []
    return this.respond(
      faultStatus(fault, this.dialect),
      (writing) => faultXml(writing, this.dialect, fault, declared),
      soapHeaders,
    )
  }

  private async answerError(thrown: unknown): Promise<PlainResponse> {
    let error = asPublicError(thrown)
    try {
      // A fault with a status came from another service, and may tell of things that this caller must not know.
      const fault =
        isSoapFault(error) && error.status === undefined ? error : await this.options.mapError?.(error, this.context)
      if (isSoapFault(fault)) return this.faultResponse(fault)
    } catch (failure) {
      error = new Error(`A fault could not be made: ${messageOf(asPublicError(failure))}`, { cause: error })
    }
    const { requestId, service, operation } = this.context
    this.log.error({ requestId, service, operation, error: loggable(error) }, 'call failed')
    const reason = this.options.profile === 'development' ? messageOf(error) : 'Internal error'
    return this.faultResponse(new SoapFault(`${reason} (request id ${requestId})`), {})
  }
}
