import { Readable } from 'node:stream'
import { headerOf, isBytes, SoapFault, TooLarge, unlessThrown } from '../base/index.js'
import { Mismatch, type Writing } from '../codec/index.js'
import type { AppOptions, Logger } from '../options/index.js'
import {
  type Actions,
  type AddressingHeaders,
  type BodyCodec,
  DIALECTS,
  type Dialect,
  EnvelopeError,
  faultStatus,
  faultXml,
  NO_ADDRESS,
  type OpenMessage,
  parseMediaType,
  type Receiver,
  readAddressing,
  readMessage,
  replyAddressing,
  requireAddressing,
  type SoapOperation,
  writeMessage,
} from '../soap/index.js'
import { expandedName, XmlError, type XmlReader } from '../xml/index.js'
import type { Access } from './auth/access.js'
import { type CallContext, chosenHeaders } from './call-context.js'
import type { Reporter } from './log.js'
import { type HostedRequest, type HostedResponse, HttpError, queryParameter } from './messages.js'
import type { PublishedService } from './published-service.js'
import { readBody } from './request-body.js'
import { answerFailure, type IncomingCall, runOperation } from './run-operation.js'

/** `multipart/related` in Accept is not enough: Axis sends that, and cannot read XOP. */
const readsMtom = ({ headers }: HostedRequest): boolean =>
  Boolean(headerOf(headers, 'content-type')?.includes('xop+xml') || headerOf(headers, 'accept')?.includes('xop+xml'))

/** One SOAP request on its way to a method, and its answer. */
export class SoapCall implements IncomingCall {
  readonly options: AppOptions
  readonly log: Logger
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
    app: Reporter,
    /** Absent where every operation is open to the caller. */
    private readonly access?: Access,
  ) {
    this.options = app.options
    this.log = app.log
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

  async answer(content: Buffer | string): Promise<HostedResponse> {
    const { request, context } = this
    try {
      const { body, soapHeaders } = await readMessage(
        content,
        headerOf(request.headers, 'content-type'),
        this.receiver,
      ).catch((error: unknown) => Promise.reject(this.sendersFault(error)))
      context.soapHeaders = soapHeaders
      const operation = this.operation as SoapOperation
      const result = await runOperation(this, operation, body ?? {})
      const output = operation.output?.()
      if (!output || this.addressing?.values.ReplyTo === NO_ADDRESS)
        return { status: 202, headers: chosenHeaders(context), body: '' }
      return await this.respond(200, (writing) => output.write(writing, output.bodyFor(result)))
    } catch (error) {
      return this.answerError(error)
    }
  }

  private get receiver(): Receiver {
    const { security, understands } = this.options
    return {
      codec: this.service.codec,
      options: this.service.codecOptions,
      security,
      route: (message, first) => this.route(message, first),
      understands: (block) => understands?.some((one) => one === expandedName(block) || one === block.local) ?? false,
    }
  }

  private route({ envelope, proof }: OpenMessage, first: XmlReader | undefined): BodyCodec {
    const { service, request, context } = this
    const contentType = headerOf(request.headers, 'content-type')
    context.security = proof
    context.attachments = envelope.payload.attachments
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
    const operation = router.route(first, hints)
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
    return input
  }

  /** The fault for a message that cannot be read; any other error stays as it is. */
  private sendersFault(error: unknown): unknown {
    if (error instanceof Mismatch) return new SoapFault(error.toError().message, { code: 'Client' })
    if (error instanceof TooLarge) return new HttpError(413, error.message)
    if (!(error instanceof XmlError)) return error
    const isOtherVersion = error instanceof EnvelopeError && error.isOtherVersion
    // Any SOAP node can read this fault in SOAP 1.1, so that is the version in which it is sent.
    if (isOtherVersion) this.dialect = DIALECTS['1.1']
    return new SoapFault(`The request cannot be read: ${error.message}`, {
      code: isOtherVersion ? 'VersionMismatch' : 'Client',
    })
  }

  /** With `isBare`, it has none of the method's SOAP headers, which may be what went wrong. */
  private async respond(
    status: number,
    writeBody: (writing: Writing) => string,
    fault?: SoapFault,
    isBare = false,
  ): Promise<HostedResponse> {
    const { service, context, addressing } = this
    const { security, mtom = true } = this.options
    const own = isBare ? unlessThrown(TypeError, () => chosenHeaders(context)) : chosenHeaders(context)
    const { headers, body } = await writeMessage({
      codec: service.codec,
      options: service.codecOptions,
      dialect: this.dialect,
      headerParts: this.operation?.output?.().headers ?? [],
      soapHeaders: isBare ? {} : context.responseSoapHeaders,
      undeclaredHeaders: { declared: service.replyHeaderNames(), namespace: service.chosen.binding.name.namespace },
      writeBody,
      addressing: addressing && replyAddressing(addressing, this.actions, fault),
      mtom: mtom && readsMtom(this.request) && 'optional',
      security,
      proof: context.security,
    })
    const content = typeof body === 'string' || isBytes(body) ? body : Readable.from(body, { objectMode: false })
    return { status, headers: { ...headers, ...own }, body: content }
  }

  private faultResponse(fault: SoapFault, isBare?: boolean): Promise<HostedResponse> {
    const { dialect } = this
    const declared = this.operation?.definition.faults() ?? []
    return this.respond(
      faultStatus(fault, dialect),
      (writing) => faultXml(writing, dialect, fault, declared),
      fault,
      isBare,
    )
  }

  private async answerError(error: unknown): Promise<HostedResponse> {
    if (!(error instanceof HttpError)) {
      return answerFailure(error, this, {
        fault: (fault) => this.faultResponse(fault),
        unexpected: (message) => this.faultResponse(new SoapFault(message), true),
      })
    }
    this.context.failure = error
    // A lack of rights is no matter of SOAP. Any other status comes with a sender's fault.
    if (error.status === 403) throw error
    const { headers, body } = await this.faultResponse(new SoapFault(error.message, { code: 'Client' }))
    return { status: error.status, headers: { ...headers, ...error.headers }, body }
  }
}
