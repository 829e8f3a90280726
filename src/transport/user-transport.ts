import { asBuffer, defineLazily, headerOf, lowerCaseKeys, setOwn, withGivenSpellings } from '../base/index.js'
import { Deadline } from './deadline.js'
import { withTransportErrors } from './failures.js'
import type { Transport, TransportRequest, TransportResponse } from './options.js'
import type { OpenResponse, Send } from './send.js'

const isFetchHeaders = (headers: object): headers is Headers => typeof (headers as Headers).getSetCookie === 'function'

/** What a user's transport gave, checked. A `Response` of `fetch` serves too. */
export function openResponseOf(response: TransportResponse): OpenResponse {
  if (typeof response?.status !== 'number') throw new TypeError('transport must give { status, headers, body }')
  const { status, headers = {} } = response
  const body = response.body ?? ''
  if (!isFetchHeaders(headers)) return { status, headers: lowerCaseKeys(headers), body }
  // fetch has inflated the body, but keeps the headers of the packed one.
  const { 'content-encoding': _encoding, 'content-length': _length, ...others } = Object.fromEntries(headers)
  const cookies = headers.getSetCookie()
  return { status, headers: cookies.length > 0 ? { ...others, 'set-cookie': cookies } : others, body }
}

/** Sends through a user's transport, which may call on the built-in one. */
export const throughTransport = (transport: Transport, builtIn: Send): Send =>
  withTransportErrors(async ({ method, url, headers, body, spellings, deadline, agents }) => {
    const given: Record<string, string> = {}
    for (const name in headers) {
      const value = headerOf(headers, name)
      if (value !== undefined && value !== null) setOwn(given, name, value)
    }
    const send = (changed: TransportRequest): Promise<OpenResponse> => {
      const { signal } = deadline
      const hasOwnSignal = changed.signal && changed.signal !== signal
      const own = hasOwnSignal && new Deadline({ timeout: Infinity, signal: AbortSignal.any([signal, changed.signal]) })
      const content = {
        headers: lowerCaseKeys(changed.headers),
        spellings: withGivenSpellings(spellings, changed.headers),
        body: asBuffer(changed.body ?? ''),
      }
      return builtIn({ method: changed.method, url: changed.url, ...content, deadline: own || deadline, agents })
    }
    // A real signal is expensive, and many transports never ask for it.
    const request = { method, url, headers: given, body } as TransportRequest
    defineLazily(
      request,
      new Map().set('signal', () => deadline.signal),
    )
    return openResponseOf(await transport(request, send))
  })
