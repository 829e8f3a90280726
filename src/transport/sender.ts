import { publicOptions } from './auth/credentials.js'
import { discard } from './body.js'
import { sendBuiltIn } from './built-in.js'
import { withTransportErrors } from './failures.js'
import type { HttpOptions } from './options.js'
import { withRedirects } from './redirects.js'
import type { Send } from './send.js'
import { withCookies } from './session.js'
import { throughTransport } from './user-transport.js'

/** The last step: the built-in transport, or the user's around it. */
function transmitting(options: HttpOptions): Send {
  const builtIn = withTransportErrors((request) => sendBuiltIn(request, options))
  const end = options.transport ? throughTransport(options.transport, builtIn) : builtIn
  return async (request) => {
    const { url, headers, deadline, exchange } = request
    if (deadline.reason) throw deadline.reason
    if (exchange) Object.assign(exchange.request, { url, headers })
    const response = await end(request)
    deadline.addEventListener('abort', () => discard(response.body))
    return response
  }
}

/** Digest, NTLM and Kerberos load on first use. */
function answeringChallenges(send: Send, options: HttpOptions): Send {
  const type = options.auth?.type
  if (type === 'digest')
    return withTransportErrors(async (request) => (await import('./auth/digest.js')).withDigest(send, options)(request))
  if (type === 'ntlm')
    return withTransportErrors(async (request) =>
      (await import('./auth/ntlm/login.js')).withNtlm(send, options)(request),
    )
  if (type === 'negotiate')
    return withTransportErrors(async (request) =>
      (await import('./auth/negotiate.js')).withNegotiate(send, options)(request),
    )
  return send
}

/** Sends requests as the options say. */
export function senderFor(options: HttpOptions): Send {
  const send = answeringChallenges(withCookies(transmitting(options), options), options)
  return withRedirects(send, (request) => transmitting(publicOptions(options))(request))
}

/** Whether a request goes out exactly once, so that its body may be a stream. A user's transport takes bytes. */
export const sendsOnce = ({ transport, auth }: HttpOptions): boolean =>
  !transport && auth?.type !== 'digest' && auth?.type !== 'ntlm'
