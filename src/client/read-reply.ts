import { type Fields, type HttpResponse, headerOf, SoapFault, TransportError } from '../base/index.js'
import { asPublicError, Mismatch } from '../codec/index.js'
import { Envelope, isFault, readFault, readHeaders, type SoapOperation, unpack, wrongRelation } from '../soap/index.js'
import { credentialsHint, shownStart } from '../transport/index.js'
import { XmlError } from '../xml/index.js'
import type { Sender, WrittenRequest } from './write-request.js'

export interface Reply {
  result: unknown
  /** The whole value, before the result was taken out of it. */
  body: Fields | undefined
  soapHeaders: Fields
  attachments?: ReadonlyMap<string, Buffer>
}

const SHOWN_IN_MESSAGE = 200

/** Gives a reply's values, or throws its fault or the reason why it is no SOAP reply. */
export async function readReply(
  operation: SoapOperation,
  { exchange: { request }, messageId }: WrittenRequest,
  response: HttpResponse,
  { codecOptions, options: { security } }: Sender,
): Promise<Reply> {
  const { status, headers, body } = response
  const isSuccess = status >= 200 && status < 300
  const output = operation.output?.()
  const noSoap = (problem: string, cause?: unknown): TransportError => {
    const start = shownStart(body, request)
    const shown = start
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, SHOWN_IN_MESSAGE)
    return new TransportError(
      `HTTP ${status}: ${problem}${credentialsHint(response)}${shown && `. It starts: ${shown}`}`,
      {
        code: isSuccess ? 'unreadable' : 'http',
        status,
        body: start,
        cause,
      },
    )
  }
  if (body.length < 16 && body.toString().trim() === '') {
    // An empty reply proves nothing, so it cannot answer a two-way call whose reply must be signed.
    if (isSuccess && (!output || (output.isEmpty && !security?.features.includes('verify'))))
      return { result: undefined, body: undefined, soapHeaders: {} }
    throw noSoap('the reply is empty')
  }
  const contentType = headerOf(headers, 'content-type')
  try {
    let payload = unpack(body, contentType)
    if (security)
      ({ payload } = await security.open(payload, { side: 'client', limits: codecOptions.limits }).catch(refuseReply))
    const envelope = new Envelope(payload, operation.codec, codecOptions)
    const mixUp = messageId && wrongRelation(envelope, messageId)
    if (mixUp) throw new TransportError(`HTTP ${status}: ${mixUp}`, { code: 'unreadable', status })
    const first = envelope.peekBody()
    if (isFault(envelope, first)) {
      const fault = readFault(envelope, first, operation.definition.faults(), status)
      envelope.finish()
      throw fault
    }
    if (!isSuccess) throw noSoap('the reply is an error, but holds no SOAP fault')
    const fields = output && readBody(envelope, () => output.read(envelope))
    const soapHeaders = readHeaders(envelope, output?.headers ?? [])
    envelope.finish()
    return {
      result: fields && output.resultOf(fields),
      body: fields,
      soapHeaders,
      attachments: envelope.reading.attachments,
    }
  } catch (error) {
    if (!(error instanceof XmlError)) throw asPublicError(error)
    if (/^application\/dime/i.test(contentType ?? '')) throw noSoap('the reply is DIME, which is not supported', error)
    const isPage = /<(!doctype )?html/i.test(body.toString('latin1', 0, 500))
    throw noSoap(isPage ? 'the reply is an HTML page, not SOAP' : `the reply is not SOAP: ${error.message}`, error)
  }
}

/** The words of a refusal suit either side, and would pass for the service's verdict on a call that it has run. */
function refuseReply(error: unknown): never {
  if (!(error instanceof SoapFault)) throw error
  throw new SoapFault(`The client refuses the reply. ${error.message}`, { code: error.code, subcodes: error.subcodes })
}

/** A value that does not fit may only be a symptom of broken XML further on, which is then the error to report. */
function readBody(envelope: Envelope, read: () => Fields): Fields {
  try {
    return read()
  } catch (error) {
    if (error instanceof Mismatch) envelope.finish()
    throw error
  }
}
