// The other end of `Send`, for hosts that have `fetch` and no sockets of Node's.
import { type HttpHeaders, headerOf, messageOf, shownUrl, TransportError } from '../base/index.js'
import { wholeOf } from '../codec/index.js'
import type { HttpOptions } from './options.js'
import { BASE_HEADERS, type OpenResponse, type OutgoingRequest } from './send.js'
import { openResponseOf } from './user-transport.js'

/** `fetch` sets these itself. */
const ITS_OWN = /^(accept-encoding|connection|content-length|host|transfer-encoding)$/

/** A page's requests are subject to CORS. */
const isInBrowser = (): boolean => 'XMLHttpRequest' in globalThis

/** The option that is set, of those that `fetch` has no means for. */
export function socketOptionIn({ tls, proxy, keepAlive, auth }: HttpOptions): string | undefined {
  if (tls) return 'tls'
  if (proxy) return 'proxy'
  if (keepAlive === false) return 'keepAlive: false'
  return auth?.type === 'ntlm' ? 'auth.type ntlm' : undefined
}

function pairsOf(headers: HttpHeaders): [string, string][] {
  return Object.keys(headers).flatMap((name): [string, string][] => {
    const value = headerOf(headers, name)
    // A header that a page adds must be allowed by the service.
    const isNeedless = ITS_OWN.test(name) || (isInBrowser() && value === BASE_HEADERS[name])
    return value === undefined || value === null || isNeedless ? [] : [[name, value]]
  })
}

/** Each host words a failure its own way. This gives it the form of Node's, which retries and error codes go by. */
function failureOf(error: unknown): unknown {
  const cause = (error as Error).cause ?? error
  const text = `${(cause as { code?: unknown }).code} ${messageOf(cause)}`
  const named = (code: string, syscall?: string): Error => Object.assign(new Error(messageOf(cause)), { code, syscall })
  if (/connection ?refused/i.test(text)) return named('ECONNREFUSED', 'connect')
  if (/dns (error|lookup)/i.test(text)) return named('ENOTFOUND')
  if (!isInBrowser()) return cause
  return new Error(`${messageOf(cause)}; the service must be reachable, and must allow this origin by CORS`, { cause })
}

/** One request and its response as a stream. A streamed request is read whole first, since browsers cannot send one. */
export async function sendWithFetch(request: OutgoingRequest): Promise<OpenResponse> {
  const { method, url, deadline, exchange } = request
  const headers = pairsOf(request.headers)
  const body = method === 'GET' ? undefined : request.stream ? await wholeOf(request.stream()) : request.body
  // A browser hides where a redirect leads, so it may follow one itself where the request carries nothing private.
  const redirect = isInBrowser() && !body && headers.length === 0 ? 'follow' : 'manual'
  const response = await fetch(url, { method, headers, body, redirect, signal: deadline.signal }).catch((error) => {
    throw deadline.reason ?? failureOf(error)
  })
  if (response.type === 'opaqueredirect')
    throw new TransportError(`${shownUrl(url)} redirects, and a browser hides where to; give the final address`, {
      code: 'http',
    })
  if (response.redirected && exchange) exchange.request.url = response.url
  return openResponseOf(response as unknown as OpenResponse)
}
