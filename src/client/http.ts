import { Readable } from 'node:stream'
import { type Body, BodyTooLarge, inflate, readWhole } from '../body.js'
import { messageOf, TransportError } from '../errors.js'
import { type HttpHeaders, type HttpRequest, type HttpResponse, headerOf, lowerCaseKeys } from '../exchange.js'
import { type Limits, overLimit } from '../limits.js'
import { sendWithAxios } from './axios-transport.js'
import type { Deadline } from './deadline.js'
import type { HttpOptions, TransportResponse } from './options.js'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 10
const SHOWN_CHARACTERS = 500

export const BASE_HEADERS: HttpHeaders = { 'user-agent': 'Castile', 'accept-encoding': 'gzip, deflate' }

/** A URL as errors and logs may show it: without credentials, or values in its query. */
export const shownUrl = (url: string): string =>
  url.replace(/\/\/[^/?#]*@/, '//').replace(/([?&][^=&]*(key|token|secret|pass|pwd|sig)[^=&]*=)[^&]*/gi, '$1…')

export const startOf = (body: Buffer): string =>
  body.toString('utf8', 0, SHOWN_CHARACTERS * 4).slice(0, SHOWN_CHARACTERS)

/** The user's headers and credentials, which go only to the origin that the user named. */
export function privateHeaders({ username, password = '', headers }: HttpOptions): HttpHeaders {
  const basic =
    username === undefined ? undefined : `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`
  return { ...(basic && { authorization: basic }), ...lowerCaseKeys(headers) }
}

function discard(body: Body | undefined): void {
  if (body instanceof Readable) body.on('error', () => undefined).destroy()
}

/** Sends a request and reads the whole response, following redirects. `request` ends as the last one that was sent. */
export async function exchangeHttp(
  request: HttpRequest,
  options: HttpOptions,
  limits: Limits,
  deadline: Deadline,
): Promise<HttpResponse> {
  for (let redirects = 0; ; redirects++) {
    const { status, headers, body } = await send(request, options, deadline)
    const location = REDIRECTS.includes(status) && headerOf(headers, 'location')
    if (!location)
      return { status, headers, body: await readReply({ status, headers, body }, request.url, limits, deadline) }
    discard(body)
    if (redirects === MOST_REDIRECTS)
      throw new TransportError(`${shownUrl(request.url)} redirects without end`, { status })
    redirect(request, location, status)
  }
}

async function send(
  request: HttpRequest,
  { transport }: HttpOptions,
  deadline: Deadline,
): Promise<Required<TransportResponse>> {
  if (deadline.reason) throw deadline.reason
  try {
    const response = await (transport
      ? transport({ ...request, signal: deadline.signal })
      : sendWithAxios(request, deadline))
    const headers = transport ? lowerCaseKeys(response.headers) : (response.headers ?? {})
    return { status: response.status, headers, body: response.body ?? '' }
  } catch (cause) {
    if (cause instanceof TransportError) throw cause
    const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code
    throw new TransportError(`No reply from ${shownUrl(request.url)}: ${reason}`, { cause })
  }
}

async function readReply(
  { status, headers, body }: Required<TransportResponse>,
  url: string,
  limits: Limits,
  deadline: Deadline,
): Promise<Buffer> {
  deadline.addEventListener('abort', () => discard(body))
  try {
    const isEmpty = status === 204 || headerOf(headers, 'content-length') === '0'
    return await readWhole(isEmpty ? body : inflate(body, headerOf(headers, 'content-encoding')), limits.replyBytes)
  } catch (cause) {
    discard(body)
    if (cause instanceof BodyTooLarge)
      throw new TransportError(overLimit(`The size of the reply from ${shownUrl(url)}`, 'replyBytes', limits), {
        status,
      })
    throw new TransportError(`The reply from ${shownUrl(url)} cannot be read: ${messageOf(cause)}`, { status, cause })
  }
}

function redirect(request: HttpRequest, location: string, status: number): void {
  const target = URL.canParse(location, request.url) ? new URL(location, request.url) : undefined
  const isSameOrigin = target?.origin === new URL(request.url).origin
  // A call's body may hold credentials of its own, so it never goes to another origin.
  if (!target?.protocol.startsWith('http') || (request.method !== 'GET' && (!isSameOrigin || status === 303))) {
    const problem = `redirects (HTTP ${status}) to ${shownUrl(target?.href ?? location)}, which is not followed`
    throw new TransportError(`${shownUrl(request.url)} ${problem}; if that is the service, give it as the endpoint`, {
      status,
    })
  }
  request.url = target.href
  if (!isSameOrigin) request.headers = { ...BASE_HEADERS }
}
