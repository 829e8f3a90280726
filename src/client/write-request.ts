import {
  asBuffer,
  asError,
  type Fields,
  type HttpRequest,
  headerOf,
  isBytes,
  lowerCaseKeys,
  type Spellings,
  suggestion,
  TransportError,
  Warnings,
  withGivenSpellings,
} from '../base/index.js'
import { asPublicError, type CodecOptions, Mismatch, wholeOf } from '../codec/index.js'
import type { WirePolicy } from '../contract/index.js'
import type { CallOptions } from '../options/index.js'
import {
  type AddressingOptions,
  type Call,
  type MessageSecurity,
  type OwnRequest,
  requestAddressing,
  type SecuredExchange,
  type SoapOperation,
  withOwnHeaders,
  writeMessage,
} from '../soap/index.js'
import type { CallSpan } from '../telemetry/index.js'
import {
  addCredentials,
  BASE_HEADERS,
  type Deadline,
  keepStart,
  type OpenResponse,
  type OutgoingRequest,
  RecordedExchange,
  sendsOnce,
} from '../transport/index.js'
import type { ElementHandle } from '../xml/index.js'
import type { BoundPort } from './bound-port.js'
import type { CallStreams } from './call-streams.js'
import { type ReadyMessage, readyBody } from './ready-message.js'
import { optionsOfOwnRequest, securityOfCall } from './security.js'

export interface Sender {
  readonly port: BoundPort
  readonly options: CallOptions
  readonly codecOptions: CodecOptions
  readonly spellings?: Spellings
  send(request: WrittenRequest, deadline: Deadline): Promise<OpenResponse>
  /** Sends XML with other options and no contract, and gives the Body of the reply. */
  sendOwn(options: CallOptions, request: OwnRequest): Promise<ElementHandle | undefined>
}

/** What the attempts of one call share. */
export interface CallState {
  /** Absent without the option `telemetry`, and until the call has begun. */
  span?: CallSpan
  readonly streams: CallStreams
  readonly readsStreamsWhole?: boolean
  readonly ready?: ReadyMessage
  /** The WS-Addressing MessageID of the attempt that a retry repeats. */
  readonly messageId?: string
}

/** A request that is ready to be sent. */
export interface WrittenRequest extends Pick<OutgoingRequest, 'stream' | 'spellings'> {
  readonly exchange: RecordedExchange
  /** For its reply. */
  readonly warnings: Warnings
  readonly ready?: ReadyMessage
  /** Its WS-Addressing MessageID, if it has one. */
  readonly messageId?: string
  /** That of its operation, and what that knows of the request. */
  readonly security?: MessageSecurity
  readonly secured?: SecuredExchange
}

/** Gives the stream once, and keeps its start in `request`. */
function onlyOnce(
  body: AsyncIterable<Buffer>,
  request: HttpRequest,
  streams: CallStreams,
): () => AsyncIterable<Buffer> {
  let wasSent = false
  async function* keepingStart(): AsyncIterable<Buffer> {
    streams.isSending = true
    try {
      for await (const chunk of body) {
        keepStart(request, chunk)
        yield chunk
      }
    } catch (error) {
      throw asError(error)
    } finally {
      streams.sent()
    }
  }
  return () => {
    if (wasSent)
      throw new TransportError('The request holds a stream, so it cannot be sent a second time', { code: 'http' })
    wasSent = true
    return keepingStart()
  }
}

function checkHeaderNames(soapHeaders: Fields, { headerNames }: BoundPort): void {
  for (const name in soapHeaders) {
    if (name === '$any' || soapHeaders[name] === undefined || headerNames().has(name)) continue
    const hint = suggestion(name, headerNames()) || '; an undeclared one goes in $any'
    throw new Mismatch(`is not a header of this binding${hint}`).within(name).within('soapHeaders')
  }
}

function addressingOptionsOf(given: NonNullable<CallOptions['addressing']>, policy: WirePolicy): AddressingOptions {
  if (typeof given === 'string') return { version: given }
  const options = typeof given === 'object' ? given : {}
  return { ...options, version: options.version ?? policy.addressing }
}

function securedExchange(sender: Sender, endpoint: string, policy: WirePolicy): SecuredExchange {
  const { port, options } = sender
  const addressing = { ...addressingOptionsOf(options.addressing ?? true, policy), mustUnderstand: true }
  const call = { endpoint, soapVersion: port.dialect.version, addressing }
  return {
    isSecure: /^https:/i.test(endpoint),
    endpoint,
    send: (request) => sender.sendOwn(optionsOfOwnRequest(request, options, call), request),
  }
}

export async function writeRequest(
  sender: Sender,
  operation: SoapOperation,
  call: Call,
  { streams, readsStreamsWhole, ready, messageId: earlierId }: CallState,
): Promise<WrittenRequest> {
  const { port, options, codecOptions } = sender
  const { definition } = operation
  const policy = port.policyOf(definition)
  const { mtom = policy.mtom, addressing = policy.addressing } = options
  const soapHeaders =
    typeof options.soapHeaders === 'function'
      ? { ...(await options.soapHeaders()), ...call.soapHeaders }
      : call.soapHeaders
  const input = operation.input()
  const own = lowerCaseKeys(call.headers)
  try {
    checkHeaderNames(soapHeaders, port)
    const security = options.security && securityOfCall(port, options, operation)
    const secured = security && securedExchange(sender, port.checkEndpoint(call.endpoint), policy)
    const { headers, body, messageId } = await writeMessage({
      codec: port.codec,
      options: codecOptions,
      dialect: port.dialect,
      headerParts: input.headers,
      soapHeaders,
      body: ready ? readyBody(ready.xml) : (writing) => input.write(writing, call.args),
      attachments: ready?.attachments,
      addressing: addressing
        ? requestAddressing(addressingOptionsOf(addressing, policy), {
            action: ready?.action ?? port.actionsOf(definition).input,
            endpoint: String(call.endpoint),
            isOneWay: !operation.output,
            reference: port.endpointReference(),
            messageId: earlierId,
          })
        : undefined,
      action: ready?.action ?? definition.action,
      mtom,
      security,
      exchange: secured,
      operation: operation.name,
      edit: options.editOutgoing,
      contentType: headerOf(own, 'content-type'),
    })
    const url = port.checkEndpoint(call.endpoint)
    const stream = typeof body === 'string' || isBytes(body) ? undefined : body
    // Other waits come before the first byte is sent.
    if (stream) streams.hold(operation, call.args, soapHeaders)
    const staysStream = stream && !readsStreamsWhole && sendsOnce(options)
    const bytes = asBuffer(staysStream ? '' : stream ? await wholeOf(stream) : (body as string | Buffer))
    const request = {
      method: 'POST',
      url,
      headers: withOwnHeaders(Object.assign({}, BASE_HEADERS, headers), own),
      body: bytes,
    }
    if (options.auth || url.includes('@')) await addCredentials(request, options)
    const warnings = new Warnings()
    return {
      exchange: new RecordedExchange(request, warnings),
      warnings,
      ready,
      spellings: withGivenSpellings(sender.spellings, call.headers),
      messageId,
      security,
      secured,
      stream: staysStream ? onlyOnce(stream, request, streams) : undefined,
    }
  } catch (error) {
    streams.hold(operation, call.args, soapHeaders)
    throw asPublicError(error)
  }
}
