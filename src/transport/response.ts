import {
  type HttpResponse,
  headerOf,
  type Limits,
  messageOf,
  overLimit,
  shownUrl,
  TransportError,
  type Warnings,
} from '../base/index.js'
import { discard, readInflated } from './body.js'
import { BodyTooLarge } from './compression.js'
import { packingOf } from './content-encoding.js'
import { wasReset } from './failures.js'
import type { OpenResponse } from './send.js'

/** Reads and inflates a response's body, within `limits.replyBytes`. */
export async function readResponse(
  { status, headers, body }: OpenResponse,
  url: string,
  limits: Limits,
  repairs?: Warnings,
): Promise<HttpResponse> {
  try {
    const length = status === 204 ? 0 : Number(headerOf(headers, 'content-length'))
    if (length > limits.replyBytes) throw new BodyTooLarge()
    const [content, inflater] = headers['content-encoding']
      ? await packingOf({ status, headers, body }, repairs)
      : [body]
    return { status, headers, body: await readInflated(content, inflater, limits.replyBytes) }
  } catch (cause) {
    discard(body)
    if (cause instanceof BodyTooLarge)
      throw new TransportError(overLimit(`The size of the reply from ${shownUrl(url)}`, 'replyBytes', limits), {
        code: 'limit',
        status,
      })
    throw unreadable(cause, url, status)
  }
}

export function unreadable(cause: unknown, url: string, status: number): TransportError {
  const isCut = wasReset(cause)
  const problem = isCut ? 'is truncated: the connection closed before its end' : `cannot be read: ${messageOf(cause)}`
  return new TransportError(`The reply from ${shownUrl(url)} ${problem}`, {
    code: isCut ? 'reset' : 'unreadable',
    status,
    cause,
  })
}
