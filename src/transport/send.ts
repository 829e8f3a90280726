import { type HttpRequest, headerOf, TransportError } from '../base/index.js'
import type { OpenResponse, Send } from './auth/challenge.js'
import { discard } from './body.js'
import type { Deadline } from './deadline.js'
import { failureText } from './hints.js'
import type { Agents } from './node/agents.js'
import { sendWithAxios } from './node/axios.js'
import type { HttpOptions } from './options.js'
import { sendWith } from './own-transport.js'
import { cookieJarOf } from './session.js'
import { shownUrl } from './shown.js'

/** Sends a request to one URL, with its cookies, and answers the challenges of Digest or NTLM. */
export async function send(request: HttpRequest, options: HttpOptions, deadline: Deadline): Promise<OpenResponse> {
  const type = options.auth?.type
  const ownCookies = headerOf(request.headers, 'cookie')
  const once: Send = async (authorization, agents) => {
    if (type === 'digest' || type === 'ntlm') setHeader(request, 'authorization', authorization)
    if (!options.cookies) return transmit(request, options, deadline, agents)
    const jar = await cookieJarOf(options)
    setHeader(request, 'cookie', [ownCookies, await jar.getCookieString(request.url)].filter(Boolean).join('; '))
    const response = await transmit(request, options, deadline, agents)
    for (const cookie of [response.headers['set-cookie'] ?? []].flat())
      jar.setCookieSync(cookie, request.url, { ignoreError: true })
    return response
  }
  try {
    if (type === 'digest') return await (await import('./auth/digest.js')).sendWithDigest(once, request, options)
    if (type === 'ntlm') return await (await import('./auth/ntlm/login.js')).sendWithNtlm(once, request, options)
    return await once()
  } catch (cause) {
    if (cause instanceof TransportError) throw cause
    const { status } = (cause ?? {}) as { status?: number }
    throw new TransportError(`No reply from ${shownUrl(request.url)}: ${failureText(cause)}`, { cause, status })
  }
}

function setHeader({ headers }: HttpRequest, name: string, value: string | undefined): void {
  if (value) headers[name] = value
  else delete headers[name]
}

async function transmit(
  request: HttpRequest,
  options: HttpOptions,
  deadline: Deadline,
  agents?: Agents,
): Promise<OpenResponse> {
  if (deadline.reason) throw deadline.reason
  const { transport } = options
  const response = await (transport
    ? sendWith(transport, request, deadline.signal)
    : sendWithAxios(request, options, deadline, agents))
  deadline.addEventListener('abort', () => discard(response.body))
  return response
}
