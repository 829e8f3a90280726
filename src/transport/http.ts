import {
  type HttpHeaders,
  type HttpRequest,
  type HttpResponse,
  headerOf,
  type Limits,
  messageOf,
  overLimit,
  TransportError,
} from '../base/index.js'
import type { OpenResponse } from './auth/challenge.js'
import { addFreshToken, publicOptions } from './auth/credentials.js'
import { BodyTooLarge, discard, readInflated } from './body.js'
import type { Deadline } from './deadline.js'
import type { HttpOptions } from './options.js'
import { send } from './send.js'
import { shownUrl } from './shown.js'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 10

export const BASE_HEADERS: HttpHeaders = { 'user-agent': 'Castile', 'accept-encoding': 'gzip, deflate' }

/** Sends a request and follows redirects, but leaves the body unread. `request` ends as the last one that was sent. */
export async function openHttp(request: HttpRequest, given: HttpOptions, deadline: Deadline): Promise<OpenResponse> {
  let options = given
  if (options.auth) await addFreshToken(request, options)
  let ownHeaders = request.headers
  for (let redirects = 0; ; redirects++) {
    request.headers = { ...ownHeaders }
    const response = await send(request, options, deadline)
    const { status, headers, body } = response
    const location = REDIRECTS.includes(status) && headerOf(headers, 'location')
    if (!location) return response
    discard(body)
    if (redirects === MOST_REDIRECTS)
      throw new TransportError(`${shownUrl(request.url)} redirects without end`, { status })
    if (!redirect(request, location, status)) [options, ownHeaders] = [publicOptions(options), BASE_HEADERS]
  }
}

/** Reads and inflates a response's body, within `limits.replyBytes`. */
export async function readResponse(
  { status, headers, body }: OpenResponse,
  url: string,
  limits: Limits,
): Promise<HttpResponse> {
  try {
    const length = status === 204 ? 0 : Number(headerOf(headers, 'content-length'))
    if (length > limits.replyBytes) throw new BodyTooLarge()
    const encoding = length === 0 ? undefined : headerOf(headers, 'content-encoding')
    return { status, headers, body: await readInflated(body, encoding, limits.replyBytes) }
  } catch (cause) {
    discard(body)
    if (cause instanceof BodyTooLarge)
      throw new TransportError(overLimit(`The size of the reply from ${shownUrl(url)}`, 'replyBytes', limits), {
        status,
      })
    throw unreadable(cause, url, status)
  }
}

export function unreadable(cause: unknown, url: string, status: number): TransportError {
  const isCut = (cause as NodeJS.ErrnoException)?.code === 'ECONNRESET'
  const problem = isCut ? 'is truncated: the connection closed before its end' : `cannot be read: ${messageOf(cause)}`
  return new TransportError(`The reply from ${shownUrl(url)} ${problem}`, { status, cause })
}

/** Points the request at its new address, and says whether that has the same origin. */
function redirect(request: HttpRequest, location: string, status: number): boolean {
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
  return isSameOrigin
}
