import { type HttpRequest, headerOf, lowerCaseKeys } from '../base/index.js'
import type { OpenResponse } from './auth/challenge.js'
import type { Transport } from './options.js'

/** Sends through a user's transport. */
export async function sendWith(transport: Transport, request: HttpRequest, signal: AbortSignal): Promise<OpenResponse> {
  const sent = Object.keys(request.headers).flatMap((name) => {
    const value = headerOf(request.headers, name)
    return value === undefined || value === null ? [] : [[name, value]]
  })
  const response = await transport({ ...request, headers: Object.fromEntries(sent), signal })
  if (typeof response?.status !== 'number') throw new TypeError('transport must give { status, headers, body }')
  const { status, headers = {} } = response
  const body = response.body ?? ''
  if (!isFetchHeaders(headers)) return { status, headers: lowerCaseKeys(headers), body }
  // fetch has inflated the body, but keeps the headers of the packed one.
  const { 'content-encoding': _encoding, 'content-length': _length, ...others } = Object.fromEntries(headers)
  const cookies = headers.getSetCookie()
  return { status, headers: cookies.length > 0 ? { ...others, 'set-cookie': cookies } : others, body }
}

const isFetchHeaders = (headers: object): headers is Headers => typeof (headers as Headers).getSetCookie === 'function'
