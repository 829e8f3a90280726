import { headerOf, shownUrl, TransportError, withoutUserInfo } from '../base/index.js'
import { discard } from './body.js'
import { BASE_HEADERS, type Send } from './send.js'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 10

/** Follows redirects. Once one leaves the origin, `sendPublicly` takes over, with none of the user's headers. */
export const withRedirects =
  (send: Send, sendPublicly: Send): Send =>
  async (first) => {
    let [request, next] = [first, send]
    for (let redirects = 0; ; redirects++) {
      const response = await next(request)
      const { status, headers, body } = response
      const location = REDIRECTS.includes(status) && headerOf(headers, 'location')
      if (!location) return response
      discard(body)
      if (redirects === MOST_REDIRECTS)
        throw new TransportError(`${shownUrl(request.url)} redirects without end`, { status })
      const target = URL.canParse(location, request.url) ? new URL(location, request.url) : undefined
      const isSameOrigin = target?.origin === new URL(request.url).origin
      // A call's body may hold credentials of its own, so it never goes to another origin.
      if (!target?.protocol.startsWith('http') || (request.method !== 'GET' && (!isSameOrigin || status === 303))) {
        const problem = `redirects (HTTP ${status}) to ${shownUrl(target?.href ?? location)}, which is not followed`
        throw new TransportError(
          `${shownUrl(request.url)} ${problem}; if that is the service, give it as the endpoint`,
          { status },
        )
      }
      request = {
        ...request,
        url: withoutUserInfo(target.href),
        headers: isSameOrigin ? request.headers : { ...BASE_HEADERS },
      }
      if (!isSameOrigin) next = sendPublicly
    }
  }
