import { Readable } from 'node:stream'
import { type Fields, headerOf, lowerCaseKeys, messageOf, overLimit, SoapFault } from '../base/index.js'
import { asPublicError, Mismatch, shorten, Writing } from '../codec/index.js'
import type { Part } from '../contract/index.js'
import type { AppOptions } from '../options/index.js'
import {
  type Actions,
  type AddressingHeaders,
  addressingVersionOf,
  addressReply,
  DIALECTS,
  type Dialect,
  Envelope,
  EnvelopeError,
  envelopeXml,
  faultStatus,
  faultXml,
  type HeaderBlock,
  isStreamed,
  NO_ADDRESS,
  type Payload,
  pack,
  parseMediaType,
  partFor,
  readAddressing,
  readHeaders,
  requireAddressing,
  type SoapOperation,
  secure,
  unpack,
  wholeOf,
  writeHeaders,
  writeUndeclaredHeaders,
} from '../soap/index.js'
import { expandedName, XmlError } from '../xml/index.js'
import type { Access } from './auth/access.js'
import type { CallContext } from './call-context.js'
import { type Reporter, reportUnexpected } from './log.js'
import { type HostedRequest, type HostedResponse, HttpError, queryParameter } from './messages.js'
import type { PublishedService } from './published-service.js'
import { readBody } from './request-body.js'
import { type IncomingCall, ownFault, runOperation } from './run-operation.js'

/** `multipart/related` in Accept is not enough: Axis sends that, and cannot read XOP. */
const readsMtom = ({ headers }: HostedRequest): boolean =>
  Boolean(headerOf(headers, 'content-type')?.includes('xop+xml') || headerOf(headers, 'accept')?.includes('xop+xml'))

/** One SOAP request on its way to a method, and its answer. */
export class SoapCall implements IncomingCall {
  readonly options: AppOptions
  /** The version to answer in. */
  private dialect: Dialect
  private operation?: SoapOperation
  /** Both are absent from a call without WS-Addressing. */
  private addressing?: AddressingHeaders
  private actions?: Actions

  constructor(
    readonly service: PublishedService,
    readonly request: HostedRequest,
    readonly context: CallContext,
    private readonly app: Reporter & { readonly options: AppOptions },
    /** Absent where every operation is open to the caller. */
    private readonly access?: Access,
  ) {
    this.options = app.options
    const claims12 = headerOf(request.headers, 'content-type')?.includes(DIALECTS['1.2'].mediaType)
    this.dialect = DIALECTS[claims12 && service.routers.has('1.2') ? '1.2' : service.chosen.binding.version]
  }

  /** Reads the request's body, and answers it. */
  receive(): Promise<HostedResponse> {
    return readBody(this.request, this.service.codecOptions.limits).then(
      (body) => this.answer(body),
      (error: unknown) => this.answerError(error),
    )
  }

  async answer(body: Buffer | string): Promise<HostedResponse> {
    try {
      const { security } = this.options
      let payload = this.asSendersFault(() => this.unpack(body))
      if (security) {
        const opening = security.open(payload, { side: 'server', limits: this.service.codecOptions.limits })
        ;({ payload, proof: this.context.security } = await opening.catch((error) =>
          Promise.reject(this.sendersFault(error)),
        ))
      }
      const [operation, args] = this.asSendersFault(() => this.decode(payload))
      return await this.encode(operation, await runOperation(this, operation, args))
    } catch (error) {
      return this.answerError(error)
    }
  }

  /** A sender's fault, with an HTTP status of its own. A lack of rights is no matter of SOAP, and is passed on. */
  private async refuse(failure: HttpError): Promise<HostedResponse> {
    if (failure.status === 403) throw failure
    const { headers, body } = await this.faultResponse(new SoapFault(failure.message, { code: 'Client' }))
    return { status: failure.status, headers: { ...headers, ...failure.headers }, body }
  }

  private unpack(body: Buffer | string): Payload {
    const payload = unpack(body, headerOf(this.request.headers, 'content-type'))
    const { limits } = this.service.codecOptions
    // The larger limit is for attachments, not for the XML beside them.
    if (payload.attachments && Buffer.byteLength(payload.text) > limits.requestBytes)
      throw new HttpError(413, overLimit('The size of the envelope', 'requestBytes', limits))
    return payload
  }

  private decode(payload: Payload): [SoapOperation, Fields] {
    const { service, request, context } = this
    const contentType = headerOf(request.headers, 'content-type')
    context.attachments = payload.attachments
    const envelope = new Envelope(payload, service.codec, service.codecOptions)
    const router = service.routers.get(envelope.dialect.version)
    if (!router) throw new EnvelopeError(`the service does not speak SOAP ${envelope.dialect.version}`, true)
    this.dialect = envelope.dialect
    const action = parseMediaType(contentType).parameters.get('action') ?? headerOf(request.headers, 'soapaction')
    this.addressing = readAddressing(envelope)
    const hints = {
      addressing: this.addressing,
      action: action?.trim().replace(/^"(.*)"$/, '$1'),
      method: queryParameter(request, 'method'),
    }
    const operation = router.route(envelope.peekBody(), hints)
    const input = operation.input()
    this.operation = operation
    context.operation = operation.name
    this.access?.authorize(context.identity, service, operation.name)
    const policy = router.policyOf(operation.definition)
    if (policy.requiresAddressing && this.options.addressing !== false) {
      this.addressing ??= { version: policy.addressing ?? '1.0', values: {} }
      requireAddressing(this.addressing, !operation.output)
    }
    this.actions = this.addressing && router.actionsOf(operation.definition)
    for (const block of envelope.headers) if (block.isMandatory) this.requireUnderstanding(block, input.headers)
    const args = input.read(envelope)
    context.soapHeaders = readHeaders(envelope, input.headers)
    envelope.finish()
    return [operation, args]
  }

  private asSendersFault<Result>(read: () => Result): Result {
    try {
      return read()
    } catch (error) {
      throw this.sendersFault(error)
    }
  }

  /** The fault for a message that cannot be read; any other error stays as it is. */
  private sendersFault(error: unknown): unknown {
    if (error instanceof Mismatch) return new SoapFault(error.toError().message, { code: 'Client' })
    if (!(error instanceof XmlError)) return error
    const isOtherVersion = error instanceof EnvelopeError && error.isOtherVersion
    // Any SOAP node can read this fault in SOAP 1.1, so that is the version in which it is sent.
    if (isOtherVersion) this.dialect = DIALECTS['1.1']
    return new SoapFault(`The request cannot be read: ${error.message}`, {
      code: isOtherVersion ? 'VersionMismatch' : 'Client',
    })
  }

  private requireUnderstanding(block: HeaderBlock, declared: readonly Part[]): void {
    if (addressingVersionOf(block)) return
    const name = expandedName(block)
    if (partFor(block, declared, false) || this.options.understands?.some((one) => one === name || one === block.local))
      return
    const shown = expandedName({ namespace: shorten(block.namespace), local: shorten(block.local) })
    throw new SoapFault(`The header ${shown} is not understood`, { code: 'MustUnderstand' })
  }

  private encode(operation: SoapOperation, result: unknown): HostedResponse | Promise<HostedResponse> {
    const output = operation.output?.()
    if (!output || this.addressing?.values.ReplyTo === NO_ADDRESS)
      return { status: 202, headers: lowerCaseKeys(this.context.responseHeaders), body: '' }
    return this.respond(200, (writing) => output.write(writing, output.bodyFor(result)))
  }

  private async respond(
    status: number,
    writeBody: (writing: Writing) => string,
    soapHeaders: Fields = this.context.responseSoapHeaders,
    fault?: SoapFault,
  ): Promise<HostedResponse> {
    const { service, dialect } = this
    const writing = new Writing(service.codec, service.codecOptions)
    const { security, mtom = true } = this.options
    writing.usesXop = mtom && !security?.coversBody && readsMtom(this.request)
    let headers =
      writeHeaders(writing, this.operation?.output?.().headers ?? [], soapHeaders) +
      writeUndeclaredHeaders(writing, soapHeaders, service.replyHeaderNames(), service.chosen.binding.name.namespace)
    if (this.addressing) headers = addressReply(headers, this.addressing, this.actions, fault)
    let xml = envelopeXml(dialect, headers, writeBody(writing))
    const call = { side: 'server', limits: service.codecOptions.limits, proof: this.context.security } as const
    if (security) xml = await secure(xml, writing, security, call)
    const packing = { contentType: dialect.contentType, mtom: writing.usesXop && writing.attachments.length > 0 }
    const { contentType, body } = pack(xml, writing, packing)
    return {
      status,
      headers: { 'content-type': contentType, ...lowerCaseKeys(this.context.responseHeaders) },
      body:
        typeof body === 'string'
          ? body
          : isStreamed(writing)
            ? Readable.from(body, { objectMode: false })
            : await wholeOf(body),
    }
  }

  private faultResponse(fault: SoapFault, soapHeaders?: Fields): Promise<HostedResponse> {
    const declared = this.operation?.definition.faults() ?? []
    return this.respond(
      faultStatus(fault, this.dialect),
      (writing) => faultXml(writing, this.dialect, fault, declared),
      soapHeaders,
      fault,
    )
  }

  private async answerError(thrown: unknown): Promise<HostedResponse> {
    let error = asPublicError(thrown)
    this.context.failure = error
    if (error instanceof HttpError) return this.refuse(error)
    try {
      const fault = await ownFault(error, this)
      if (fault) return await this.faultResponse(fault)
    } catch (failure) {
      error = new Error(`A fault could not be made: ${messageOf(asPublicError(failure))}`, { cause: error })
    }
    return this.faultResponse(new SoapFault(reportUnexpected(error, this.context, this.app)), {})
  }
}
