import { type HttpRequest, type HttpResponse, headerOf, SoapFault, TransportError } from '../base/index.js'
import { asPublicError } from '../codec/index.js'
import {
  type MessageValues,
  type Receiver,
  readMessage,
  type SoapOperation,
  throwIfFault,
  wrongRelation,
} from '../soap/index.js'
import { credentialsHint, shownStart } from '../transport/index.js'
import { XmlError } from '../xml/index.js'
import type { Sender, WrittenRequest } from './write-request.js'

export interface Reply extends MessageValues {
  readonly result: unknown
}

const SHOWN_IN_MESSAGE = 200

export const isSuccess = (status: number): boolean => status >= 200 && status < 300

function notSoap(problem: string, request: HttpRequest, response: HttpResponse, cause?: unknown): TransportError {
  const { status } = response
  const start = shownStart(response.body, request)
  const shown = start
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, SHOWN_IN_MESSAGE)
  const message = `HTTP ${status}: ${problem}${credentialsHint(response)}${shown && `. It starts: ${shown}`}`
  return new TransportError(message, { code: isSuccess(status) ? 'unreadable' : 'http', status, body: start, cause })
}

/** How a client reads the reply to one request. */
export function replyReceiver(
  operation: SoapOperation,
  { exchange, messageId }: WrittenRequest,
  response: HttpResponse,
  { codecOptions, options }: Sender,
): Receiver {
  const { status } = response
  return {
    codec: operation.codec,
    options: codecOptions,
    security: options.security,
    route(message, first) {
      const mixUp = messageId && wrongRelation(message.envelope, messageId)
      if (mixUp) throw new TransportError(`HTTP ${status}: ${mixUp}`, { code: 'unreadable', status })
      throwIfFault(message, first, operation.definition.faults, status)
      if (!isSuccess(status))
        throw notSoap('the reply is an error, but holds no SOAP fault', exchange.request, response)
      return operation.output?.()
    },
  }
}

/** Gives a reply's values, or throws its fault or the reason why it is no SOAP reply. */
export async function readReply(
  operation: SoapOperation,
  written: WrittenRequest,
  response: HttpResponse,
  sender: Sender,
): Promise<Reply> {
  const { status, headers, body: bytes } = response
  const { request } = written.exchange
  const output = operation.output?.()
  if (bytes.length < 16 && bytes.toString().trim() === '') {
    // An empty reply proves nothing, so it cannot answer a two-way call whose reply must be signed.
    const mayBeEmpty = !output || (output.isEmpty && !sender.options.security?.features.includes('verify'))
    if (isSuccess(status) && mayBeEmpty) return { result: undefined, body: undefined, soapHeaders: {} }
    throw notSoap('the reply is empty', request, response)
  }
  const contentType = headerOf(headers, 'content-type')
  try {
    const { body, soapHeaders, attachments } = await readMessage(
      bytes,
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
        : `not SOAP: ${error.message}`
    throw notSoap(`the reply is ${kind}`, request, response, error)
  }
}

/** A fault without a status is our own security's. Its words would pass for the service's verdict on a call that it has run. */
export function asReplyError(error: unknown): unknown {
  if (!(error instanceof SoapFault) || error.status !== undefined) return asPublicError(error)
  return new SoapFault(`The client refuses the reply. ${error.message}`, { code: error.code, subcodes: error.subcodes })
}
