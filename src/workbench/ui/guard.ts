// `castile ui` calls partners with the user's credentials, so only the user's own page may reach it.
import { createHash, timingSafeEqual } from 'node:crypto'
import { headerOf } from '../../base/index.js'
import { type HostedRequest, HttpError, queryParameter } from '../../server/index.js'

/** With any port, since a tunnel may forward another one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest()

/** Throws an `HttpError` unless the request comes from the address that was printed. */
export function admit(request: HostedRequest, token: string): void {
  const { host = '', headers } = request
  // Another site can point a name of its own at this machine, and its page is then of the same origin.
  if (!LOOPBACK_HOST.test(host)) throw new HttpError(403, 'The workbench answers only as 127.0.0.1 or localhost')
  const [origin, site] = [headerOf(headers, 'origin'), headerOf(headers, 'sec-fetch-site')]
  if ((origin && origin !== `http://${host}`) || (site && site !== 'same-origin' && site !== 'none'))
    throw new HttpError(403, "The workbench refuses another site's request. Paste its address into the address bar")
  if (!timingSafeEqual(digestOf(queryParameter(request, 'token') ?? ''), digestOf(token)))
    throw new HttpError(403, 'The token is missing or wrong. Open the whole address that castile ui has printed')
}
