import { asBuffer } from '../base/body.js'
import { TransportError } from '../base/errors.js'
import { type HttpRequest, lowerCaseKeys } from '../base/http.js'
import type { Fields } from '../base/objects.js'
import { suggestion } from '../base/suggest.js'
import { asPublicError, Mismatch } from '../codec/mismatch.js'
import type { CodecOptions } from '../codec/options.js'
import { Writing } from '../codec/write/writing.js'
import type { CallOptions } from '../options/client.js'
import { addressRequest } from '../soap/addressing/headers.js'
import { envelopeXml } from '../soap/envelope.js'
import { writeHeaders } from '../soap/headers.js'
import type { Call } from '../soap/interceptor.js'
import { isStreamed, pack, secure, wholeOf } from '../soap/mime/pack.js'
import type { SoapOperation } from '../soap/operation.js'
import { actionHeaders } from '../soap/version.js'
import { BASE_HEADERS } from '../transport/http.js'
import { keepStart } from '../transport/recorded-exchange.js'
import type { BoundPort } from './bound-port.js'

export interface Sender {
  readonly port: BoundPort
  readonly options: CallOptions
  readonly codecOptions: CodecOptions
}

const NO_BYTES = Buffer.alloc(0)
const messageIds = new WeakMap<HttpRequest, string>()

/** The WS-Addressing MessageID of a request that has one. */
export const messageIdOf = (request: HttpRequest): string | undefined => messageIds.get(request)

const streams = new WeakMap<HttpRequest, AsyncIterable<Buffer> | 'sent'>()

/** What goes on the wire for a request: its body, or the stream whose start that body is. */
export function takeBody(request: HttpRequest): Buffer | AsyncIterable<Buffer> {
  const stream = streams.get(request)
  if (stream === 'sent') throw new TransportError('The request holds a stream, so it cannot be sent a second time')
  if (stream) streams.set(request, 'sent')
  return stream ?? request.body
}

async function* keepingStart(body: AsyncIterable<Buffer>, request: HttpRequest): AsyncIterable<Buffer> {
  for await (const chunk of body) {
    keepStart(request, chunk)
    yield chunk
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
): Promise<HttpRequest> {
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
  // A challenge has the request sent twice, and a user's transport takes bytes.
  const goesOnce = !options.transport && options.auth?.type !== 'digest' && options.auth?.type !== 'ntlm'
  const request: HttpRequest = { method: 'POST', url, headers, body: NO_BYTES }
  if (typeof body === 'string') request.body = asBuffer(body)
  else if (mayStream && goesOnce && isStreamed(writing)) streams.set(request, keepingStart(body, request))
  else request.body = await wholeOf(body)
  if (addressed?.values.MessageID) messageIds.set(request, addressed.values.MessageID)
  return request
}
