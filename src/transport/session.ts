import { headerOf, lazy, memoize } from '../base/index.js'
import type { HttpOptions } from './options.js'
import { type Send, withHeader } from './send.js'

/** What lasts from one request to the next: cookies, connections and challenges are kept under this key. */
const SESSION = Symbol('session')

type InSession = HttpOptions & { [SESSION]?: object }

/** Options with a session, which every copy of them shares. */
export function withSession<Options extends HttpOptions>(options: Options): Options {
  return SESSION in options ? options : { ...options, [SESSION]: {} }
}

/** A copy that names another user starts a session of its own, or the earlier one's cookies would go along. */
export function withSessionOfUser<Options extends InSession>(options: Options, earlier: InSession): Options {
  const [before, after] = [earlier, options].map((one) => one.auth?.username ?? one.username)
  return options.cookies && before !== undefined && before !== after ? { ...options, [SESSION]: {} } : options
}

/** Runs `make` once for each session. */
export function perSession<Value>(make: () => Value): (options: InSession) => Value {
  const valueIn = memoize<object, Value>(make)
  return (options) => valueIn(options[SESSION] ?? options)
}

const loadCookies = lazy(() => import('tough-cookie'))

// Loose, since old servers send cookies without a name.
const cookieJarOf = perSession(async () => new (await loadCookies()).CookieJar(undefined, { looseMode: true }))

/** With the option `cookies`, sends the session's cookies beside the user's own, and keeps those that come back. */
export function withCookies(send: Send, options: HttpOptions): Send {
  if (!options.cookies) return send
  return async (request) => {
    const jar = await cookieJarOf(options)
    const cookies = [headerOf(request.headers, 'cookie'), await jar.getCookieString(request.url)]
    const response = await send(withHeader(request, 'cookie', cookies.filter(Boolean).join('; ')))
    for (const cookie of [response.headers['set-cookie'] ?? []].flat())
      jar.setCookieSync(cookie, request.url, { ignoreError: true })
    return response
  }
}
