import {
  type HttpHeaders,
  type HttpRequest,
  type HttpResponse,
  headerOf,
  SoapFault,
  TransportError,
  type Warnings,
} from '../base/index.js'
import { asPublicError } from '../codec/index.js'
import {
  EDIT_ADVICE,
  EnvelopeError,
  editedIncoming,
  findFault,
  isOwnRole,
  type MessageValues,
  type Receiver,
  readMessage,
  type SoapOperation,
  throwFault,
  wrongRelation,
} from '../soap/index.js'
import { credentialsHint, misplacedCharset, type OpenResponse, readResponse, shownStart } from '../transport/index.js'
import { EncodingError, Incomplete, XmlError } from '../xml/index.js'
import type { Sender, WrittenRequest } from './write-request.js'

export interface Reply extends MessageValues {
  readonly result: unknown
}

const SHOWN_IN_MESSAGE = 200
const OTHER_VERSION = '; the service may speak the other version of SOAP (option soapVersion)'

export const isSuccess = (status: number): boolean => status >= 200 && status < 300

function notSoap(problem: string, request: HttpRequest, response: HttpResponse, cause?: unknown): TransportError {
  const { status } = response
  const start = shownStart(response.body, request)
  const shown = start
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, SHOWN_IN_MESSAGE)
  const message = `HTTP ${status}: ${problem}${status === 415 ? OTHER_VERSION : credentialsHint(response)}${shown && `. It starts: ${shown}`}`
  return new TransportError(message, { code: isSuccess(status) ? 'unreadable' : 'http', status, body: start, cause })
}

/** How a client reads the reply to one request. */
export function replyReceiver(
  operation: SoapOperation,
  { exchange, messageId, warnings, ready, security, secured }: WrittenRequest,
  response: HttpResponse,
  { codecOptions, options, port }: Sender,
): Receiver {
  const { status } = response
  return {
    codec: operation.codec,
    options: codecOptions,
    security,
    exchange: secured,
    warnings,
    playsRole: (role) => isOwnRole(role, options.soapRoles, exchange.request.url, port.address),
    route(message, first) {
      const mixUp = messageId && wrongRelation(message.envelope, messageId)
      if (mixUp) throw new TransportError(`HTTP ${status}: ${mixUp}`, { code: 'unreadable', status })
      const output = operation.output?.()
      const fault = findFault(message, first, output)
      if (fault) throwFault(message, fault, operation.definition.faults(), status)
      if (!isSuccess(status))
        throw notSoap('the reply is an error, but holds no SOAP fault', exchange.request, response)
      ready?.onReply?.(message.envelope)
      return output
    },
  }
}

/** Inflating changes no byte of a message, so it may be tolerant even where a signature is verified. */
export const inflationRepairs = ({ warnings }: WrittenRequest, { codecOptions }: Sender): Warnings | undefined =>
  codecOptions.strict ? undefined : warnings

export const readWholeReply = (open: OpenResponse, written: WrittenRequest, sender: Sender): Promise<HttpResponse> =>
  readResponse(open, written.exchange.request.url, sender.codecOptions.limits, inflationRepairs(written, sender))

/** A reply's content type, with the charset that its server may have put elsewhere. */
export function contentTypeOf(headers: HttpHeaders): string | undefined {
  const contentType = headerOf(headers, 'content-type')
  const charset = misplacedCharset(headers)
  return charset ? `${contentType || 'text/xml'}; charset=${charset}` : contentType
}

/** Completes the error for a reply that is not well-formed. */
export function adviceFor(error: XmlError, { codecOptions }: Sender): string {
  if (error instanceof Incomplete || error.problem.includes('(option ')) return ''
  if (error instanceof EnvelopeError) return error.problem.startsWith('the Envelope') ? EDIT_ADVICE : ''
  if (error instanceof EncodingError) return '; the option wire.readEncoding can name the right charset'
  return codecOptions.strict ? '; without strict, or with the option editIncoming, it may be read' : EDIT_ADVICE
}

/** Gives a reply's values, or throws its fault or the reason why it is no SOAP reply. */
export async function readReply(
  operation: SoapOperation,
  written: WrittenRequest,
  response: HttpResponse,
  sender: Sender,
): Promise<Reply> {
  const { status, headers, body: bytes } = response
  const { editIncoming } = sender.options
  const content = editIncoming
    ? await editedIncoming(bytes, editIncoming, { headers, status, operation: operation.name })
    : bytes
  const { request } = written.exchange
  const output = operation.output?.()
  if (content.length < 16 && content.toString().trim() === '') {
    // An empty reply proves nothing, so it cannot answer a two-way call whose reply must be signed.
    const mayBeEmpty = !output || (output.isEmpty && !written.security?.features.includes('verify'))
    if (isSuccess(status) && mayBeEmpty) return { result: undefined, body: undefined, soapHeaders: {} }
    throw notSoap('the reply is empty', request, response)
  }
  const contentType = contentTypeOf(headers)
  try {
    const { body, soapHeaders, attachments } = await readMessage(
      content,
      contentType,
      replyReceiver(operation, written, response, sender),
    )
    return { result: body && output?.resultOf(body), body, soapHeaders, attachments }
  } catch (error) {
    if (!(error instanceof XmlError)) throw asReplyError(error)
    const isDime = /^application\/dime/i.test(contentType ?? '')
    const isPage = /<(!doctype )?html/i.test(bytes.toString('latin1', 0, 500))
    const kind = isDime
      ? 'DIME, which is not supported'
      : isPage
        ? 'an HTML page, not SOAP'
        : `not SOAP: ${error.message}${isSuccess(status) || bytes.includes('Envelope') ? adviceFor(error, sender) : ''}`
    throw notSoap(`the reply is ${kind}`, request, response, error)
  }
}

/** A fault without a status is our own security's. Its words would pass for the service's verdict on a call that it has run. */
export function asReplyError(error: unknown): unknown {
  if (!(error instanceof SoapFault) || error.status !== undefined) return asPublicError(error)
  return new SoapFault(`The client refuses the reply. ${error.message}`, { code: error.code, subcodes: error.subcodes })
}
