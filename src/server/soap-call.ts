// The steps of one SOAP request on a server: read the message, choose the operation, decode the arguments, and write
// the result or the fault in the request's version of SOAP.
import { headerOf, isBytes, isSoapFault, SoapFault, TooLarge, unlessThrown } from '../base/index.js'
import { Mismatch } from '../codec/index.js'
import type { Part } from '../contract/index.js'
import type { AppOptions, Logger } from '../options/index.js'
import {
  type Actions,
  type AddressingHeaders,
  type BodyCodec,
  DIALECTS,
  type Dialect,
  type Echoes,
  type Envelope,
  EnvelopeError,
  echoesFor,
  editedIncoming,
  faultHeadersXml,
  faultStatus,
  faultXml,
  isOwnRole,
  type MessageSecurity,
  type MessageValues,
  type MessageWriting,
  NO_ADDRESS,
  type OpenMessage,
  type Proof,
  parseMediaType,
  type Receiver,
  readAddressing,
  readMessage,
  replyAddressing,
  requireAddressing,
  requireKnownEncodings,
  type SoapOperation,
  withOwnHeaders,
  writeMessage,
} from '../soap/index.js'
import { expandedName, XmlError, type XmlReader } from '../xml/index.js'
import { type Access, identityOfProof } from './auth/access.js'
import { type CallContext, chosenHeaders, soapStatusOf } from './call-context.js'
import { CallSecurity } from './call-security.js'
import { type Reporter, refusalFor } from './log.js'
import { type HostedRequest, type HostedResponse, HttpError, queryParameter } from './messages.js'
import type { PublishedService } from './published-service.js'
import { ReplyStream } from './reply-stream.js'
import type { Hints, OperationRouter } from './routing.js'
import { answerFailure, holdResult, type IncomingCall, runOperation } from './run-operation.js'

/** `multipart/related` in Accept is not enough: Axis sends that, and cannot read XOP. */
const readsMtom = ({ headers }: HostedRequest): boolean =>
  Boolean(headerOf(headers, 'content-type')?.includes('xop+xml') || headerOf(headers, 'accept')?.includes('xop+xml'))

const unquoted = (text: string): string =>
  text.length > 1 && text[0] === '"' && text.endsWith('"') ? text.slice(1, -1) : text

/** One SOAP request on its way to a method, and its answer. */
export class SoapCall implements IncomingCall {
  readonly options: AppOptions
  readonly log: Logger
  /** The version to answer in. */
  private dialect: Dialect
  private readonly claims12: boolean
  private operation?: SoapOperation
  /** Both are absent from a call without WS-Addressing. */
  private addressing?: AddressingHeaders
  private actions?: Actions
  private echoes?: Echoes
  private readonly security?: CallSecurity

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
    const { security } = app.options
    this.security = security && new CallSecurity(security, service, request, context.identity !== undefined, access)
    this.claims12 = headerOf(request.headers, 'content-type')?.includes(DIALECTS['1.2'].mediaType) ?? false
    this.dialect = DIALECTS[this.claims12 && service.routers.has('1.2') ? '1.2' : service.chosen.binding.version]
  }

  /** Reads the request's body, and answers it. */
  receive(): Promise<HostedResponse> {
    return this.answer(this.context.readBody(this.service.codecOptions.limits))
  }

  async answer(arriving: Promise<Buffer | string> | Buffer | string): Promise<HostedResponse> {
    const { request, context } = this
    const { editIncoming, security } = this.options
    try {
      const received = await arriving
      const content = editIncoming
        ? await editedIncoming(received, editIncoming, { headers: request.headers })
        : received
      let values: MessageValues
      try {
        values = await readMessage(content, headerOf(request.headers, 'content-type'), this.receiver)
      } catch (error) {
        throw this.refused(error)
      }
      const own = this.security?.answer
      if (own) return await this.respond(200, (writing) => writing.sink.add(writing.embed(own.xml)))
      context.soapHeaders = values.soapHeaders
      const operation = this.operation as SoapOperation
      const result = await runOperation(this, operation, values.body ?? {})
      let response: HostedResponse | undefined
      try {
        const output = operation.output?.()
        if (!output || this.addressing?.values.ReplyTo === NO_ADDRESS)
          return { status: soapStatusOf(context, 202), headers: chosenHeaders(context), body: '' }
        // A signature waits for the streams' ends, and the caller may hang up meanwhile.
        if (security) holdResult(context, operation, result)
        const status = soapStatusOf(context, 200)
        response = await this.respond(status, (writing) => output.write(writing, output.bodyFor(result)))
        return response
      } finally {
        if (!response || response.body instanceof ReplyStream) holdResult(context, operation, result)
      }
    } catch (error) {
      return this.answerError(error)
    }
  }

  private get receiver(): Receiver {
    const { service, request } = this
    const { security, understands, soapRoles } = this.options
    return {
      codec: service.codec,
      options: service.codecOptions,
      security,
      exchange: this.security,
      securityFor: this.security?.dependsOnOperation ? (received) => this.securityFor(received) : undefined,
      identify: security && ((proof) => this.identify(proof)),
      warnings: this.context.warnings,
      playsRole: (role) => isOwnRole(role, soapRoles, service.addressFor(request), service.chosen.port?.address),
      admit: (message) => this.admit(message),
      route: (message, first) => this.route(message, first),
      understands: (block) => understands?.some((one) => one === expandedName(block) || one === block.local) ?? false,
    }
  }

  private securityFor(received: Envelope): MessageSecurity | undefined {
    const router = this.service.routers.get(received.dialect.version)
    const first = received.peekBody()
    const hints = this.hintsOf(received, readAddressing(received))
    const guess = unlessThrown(SoapFault, () =>
      router?.route(first?.local === 'EncryptedData' ? undefined : first, hints),
    )
    return this.security?.forRequest(received, guess)
  }

  /** The credentials of HTTP come first. */
  private async identify(proof: Proof): Promise<void> {
    const { access, context, request } = this
    context.security = proof
    context.identity ??= access ? await access.identifyByProof(proof, request) : identityOfProof(proof)
  }

  private admit({ envelope }: OpenMessage): () => readonly Part[] {
    const { service, context } = this
    context.attachments = envelope.payload.attachments
    const router = service.routers.get(envelope.dialect.version)
    if (!router)
      throw new EnvelopeError(`the service does not speak SOAP ${envelope.dialect.version}`, envelope.dialect.version)
    this.dialect = envelope.dialect
    this.addressing = readAddressing(envelope)
    return router.requestHeaders
  }

  /** `innerAction` is the one that a MIME package names inside. */
  private hintsOf({ dialect: { version } }: Envelope, addressing?: AddressingHeaders, innerAction?: string): Hints {
    const { request } = this
    const { parameters } = parseMediaType(headerOf(request.headers, 'content-type'))
    const action =
      parameters.get('action') ??
      (version === '1.2' ? innerAction : undefined) ??
      headerOf(request.headers, 'soapaction')
    return { version, addressing, action: action && unquoted(action.trim()), method: queryParameter(request, 'method') }
  }

  private route({ envelope, action }: OpenMessage, first: XmlReader | undefined): BodyCodec | undefined {
    const { service, context, security } = this
    if (security?.answer) {
      this.actions = { input: '', output: security.answer.action, faults: new Map() }
      return undefined
    }
    const { version } = envelope.dialect
    const router = service.routers.get(version) as OperationRouter
    if (version === '1.2') requireKnownEncodings(envelope, first)
    const operation = router.route(first, this.hintsOf(envelope, this.addressing, action))
    security?.confirm(router, operation)
    const input = operation.input()
    this.operation = operation
    context.operation = operation.name
    this.access?.authorize(context.identity, service, operation.name)
    const policy = router.policyOf(operation.definition)
    if (policy.requiresAddressing && this.options.addressing !== false) {
      this.addressing ??= { version: policy.addressing ?? '1.0', values: {}, endpoints: {} }
      requireAddressing(this.addressing, !operation.output)
    }
    this.actions = this.addressing && router.actionsOf(operation.definition)
    this.echoes = this.addressing && echoesFor(this.addressing, operation.output?.().headers)
    return input
  }

  private refused(error: unknown): unknown {
    const fault = this.sendersFault(error)
    if (isSoapFault(fault))
      this.context.refusal = error instanceof Mismatch ? refusalFor(error) : { reason: fault.message }
    return fault
  }

  /** The fault for a message that cannot be read; any other error stays as it is. */
  private sendersFault(error: unknown): unknown {
    if (error instanceof Mismatch) return new SoapFault(error.toError().message, { code: 'Client' })
    if (!(error instanceof XmlError)) return error
    const version = error instanceof EnvelopeError ? error.otherVersion : undefined
    // Any SOAP node can read this fault in SOAP 1.1. Only a sender of an unknown version that claims 1.2 gets that.
    if (version && (version !== 'unknown' || !this.claims12)) this.dialect = DIALECTS['1.1']
    return new SoapFault(`The request cannot be read: ${error.message}`, {
      code: version ? 'VersionMismatch' : 'Client',
    })
  }

  /** With `isBare`, the reply has none of the method's SOAP headers, nor its content type: they may be what went wrong. */
  private async respond(
    status: number,
    writeBody: (writing: MessageWriting) => void,
    fault?: SoapFault,
    isBare = false,
    edit = this.options.editOutgoing,
  ): Promise<HostedResponse> {
    const { service, context, addressing } = this
    const { mtom = true } = this.options
    const own = isBare ? unlessThrown(TypeError, () => chosenHeaders(context)) : chosenHeaders(context)
    if (isBare) delete own?.['content-type']
    const { headers, body } = await writeMessage({
      codec: service.codec,
      options: service.codecOptions,
      dialect: this.dialect,
      headerParts: this.operation?.output?.().headers ?? [],
      soapHeaders: isBare ? {} : context.responseSoapHeaders,
      undeclaredHeaders: { declared: service.replyHeaderNames(), namespace: service.chosen.binding.name.namespace },
      writeBlocks: fault && ((writing) => faultHeadersXml(writing, fault, [...service.routers.keys()])),
      body: writeBody,
      addressing: addressing && replyAddressing(addressing, this.actions, this.echoes, fault),
      mtom: mtom && readsMtom(this.request) && 'optional',
      security: this.security?.forReply,
      exchange: this.security,
      proof: context.security,
      operation: this.operation?.name,
      edit,
      contentType: own && headerOf(own, 'content-type'),
      asText: this.request.wantsText,
    })
    const content = typeof body === 'string' || isBytes(body) ? body : new ReplyStream(body)
    return { status, headers: withOwnHeaders(headers, own), body: content, isRecyclable: !this.options.onExchange }
  }

  private faultResponse(
    fault: SoapFault,
    isBare?: boolean,
    edit?: AppOptions['editOutgoing'],
  ): Promise<HostedResponse> {
    const declared = this.operation?.definition.faults() ?? []
    const usual = faultStatus(fault, this.dialect)
    const status = isBare ? usual : soapStatusOf(this.context, usual)
    return this.respond(status, (writing) => writing.sink.add(faultXml(writing, fault, declared)), fault, isBare, edit)
  }

  /** The edit may be what went wrong, so the fault goes out unedited if that fails. */
  private async unexpectedResponse(message: string): Promise<HostedResponse> {
    const fault = new SoapFault(message)
    const response = this.faultResponse(fault, true)
    return this.options.editOutgoing ? response.catch(() => this.faultResponse(fault, true, (xml) => xml)) : response
  }

  private async answerError(thrown: unknown): Promise<HostedResponse> {
    // A method meets this too, when it reads a header that the contract does not declare.
    const error = thrown instanceof TooLarge ? new HttpError(413, thrown.message) : thrown
    if (!(error instanceof HttpError)) {
      return answerFailure(error, this, {
        fault: (fault) => this.faultResponse(fault),
        unexpected: (message) => this.unexpectedResponse(message),
      })
    }
    this.context.failure = error
    this.context.refusal = error.refusal
    // A lack of rights or of room is no matter of SOAP. Any other status comes with a sender's fault.
    if (error.status === 403 || error.status === 503) throw error
    const { headers, body } = await this.faultResponse(new SoapFault(error.message, { code: 'Client' }))
    return { status: error.status, headers: { ...headers, ...error.headers }, body }
  }
}
