import { asBuffer, type Fields, type HttpRequest, lowerCaseKeys, suggestion } from '../base/index.js'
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
import { BASE_HEADERS, keepStart, streams } from '../transport/index.js'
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
