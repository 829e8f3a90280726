import type { IncomingMessage } from 'node:http'
import type { Axios } from 'axios'
import type { HttpRequest } from '../exchange.js'
import { lazy } from '../objects.js'
import type { Deadline } from './deadline.js'
import type { TransportResponse } from './options.js'

const LOOPBACK = /^https?:\/\/(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/i

// A bare instance: nothing that a program sets on axios's defaults, such as a credential, reaches our calls.
const loadAxios = lazy(async (): Promise<Axios> => new (await import('axios')).Axios({}))

/** One request and its response as a stream. Redirects, inflation and time-outs are left to the caller. */
export async function sendWithAxios(
  { method, url, headers, body }: HttpRequest,
  deadline: Deadline,
): Promise<TransportResponse> {
  const axios = await loadAxios()
  try {
    const { status, data } = await axios.request<IncomingMessage>({
      adapter: 'http',
      method,
      url,
      headers,
      data: method === 'GET' ? undefined : body,
      signal: deadline,
      proxy: LOOPBACK.test(url) ? false : undefined,
      responseType: 'stream',
      decompress: false,
      maxRedirects: 0,
      maxContentLength: -1,
      maxBodyLength: -1,
    })
    return { status, headers: data.headers, body: data }
  } catch (error) {
    // axios's own error holds the request's credentials and body.
    const { cause, message, code } = error as NodeJS.ErrnoException
    throw cause ?? Object.assign(new Error(message), { code })
  }
}
