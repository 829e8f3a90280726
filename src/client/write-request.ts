import { asBuffer, type Fields, type HttpRequest, lowerCaseKeys, suggestion, TransportError } from '../base/index.js'
import { asPublicError, type CodecOptions, Mismatch, Writing } from '../codec/index.js'
import type { CallOptions } from '../options/index.js'
import {
  actionHeaders,
  addressRequest,
  type Call,
  envelopeXml,
  isStreamed,
  pack,
  type SoapOperation,
  secure,
  wholeOf,
  writeHeaders,
} from '../soap/index.js'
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
import type { BoundPort } from './bound-port.js'

export interface Sender {
  readonly port: BoundPort
  readonly options: CallOptions
  readonly codecOptions: CodecOptions
  send(request: WrittenRequest, deadline: Deadline): Promise<OpenResponse>
}

/** A request that is ready to be sent. */
export interface WrittenRequest extends Pick<OutgoingRequest, 'stream'> {
  readonly exchange: RecordedExchange
  /** Its WS-Addressing MessageID, if it has one. */
  readonly messageId?: string
}

/** Gives the stream once, and keeps its start in `request`. */
function onlyOnce(body: AsyncIterable<Buffer>, request: HttpRequest): () => AsyncIterable<Buffer> {
  let wasSent = false
  async function* keepingStart(): AsyncIterable<Buffer> {
    for await (const chunk of body) {
      keepStart(request, chunk)
      yield chunk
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

/** Without `mayStream`, a stream among the values is read whole. */
export async function writeRequest(
  sender: Sender,
  operation: SoapOperation,
  call: Call,
  mayStream: boolean,
): Promise<WrittenRequest> {
  const { port, options, codecOptions } = sender
  const { definition } = operation
  const policy = port.policyOf(definition)
  const { security, mtom = policy.mtom, addressing = policy.addressing } = options
  const soapHeaders =
    typeof options.soapHeaders === 'function'
      ? { ...(await options.soapHeaders()), ...call.soapHeaders }
      : call.soapHeaders
  const input = operation.input()
  const writing = new Writing(port.codec, codecOptions)
  writing.usesXop = mtom && !security?.coversBody
  let headerXml: string
  let bodyXml: string
  try {
    checkHeaderNames(soapHeaders, port)
    headerXml = writeHeaders(writing, input.headers, soapHeaders)
    bodyXml = input.write(writing, call.args)
  } catch (error) {
    throw asPublicError(error)
  }
  const url = port.checkEndpoint(call.endpoint)
  const version = addressing === true ? (policy.addressing ?? '1.0') : addressing
  const addressed = version ? addressRequest(headerXml, version, port.actionsOf(definition).input, url) : undefined
  let xml = envelopeXml(port.dialect, addressed?.xml ?? headerXml, bodyXml)
  if (security) xml = await secure(xml, writing, security, { side: 'client', limits: codecOptions.limits })
  // HTTP names the same action as the message, or none.
  const soap = actionHeaders(port.dialect, definition.action && (addressed?.values.Action ?? definition.action))
  const { contentType, body } = pack(xml, writing, { contentType: soap['content-type'], mtom })
  const headers = { ...BASE_HEADERS, ...soap, 'content-type': contentType, ...lowerCaseKeys(call.headers) }
  const request: HttpRequest = { method: 'POST', url, headers, body: asBuffer(typeof body === 'string' ? body : '') }
  const staysStream = typeof body !== 'string' && mayStream && sendsOnce(options) && isStreamed(writing)
  if (typeof body !== 'string' && !staysStream) request.body = await wholeOf(body)
  if (options.auth || url.includes('@')) await addCredentials(request, options)
  return {
    exchange: new RecordedExchange(request),
    messageId: addressed?.values.MessageID,
    stream: staysStream ? onlyOnce(body, request) : undefined,
  }
}
