import {
  type Changes,
  type HttpHeaders,
  type HttpRequest,
  lowerCaseKeys,
  mergeHeaders,
  withoutUserInfo,
} from '../../base/index.js'
import { unescapeUrl } from '../../codec/index.js'
import type { HttpOptions } from '../options.js'

export interface Login {
  username: string
  password: string
}

export function loginOf({ auth, username, password }: HttpOptions): Login | undefined {
  const name = auth?.username ?? username
  return name === undefined ? undefined : { username: name, password: auth?.password ?? password ?? '' }
}

/** Runs once options are merged, since `auth` and its user name may come from different places. */
export function checkAuth(options: HttpOptions): void {
  const { auth } = options
  if (auth?.type === 'bearer') {
    if (typeof auth.token !== 'function') bearer(auth.token)
  } else if (auth?.type === 'negotiate') {
    if (typeof auth.token === 'string')
      throw new TypeError('A Kerberos token serves once, so auth.token must be a function')
    if (auth.username !== undefined || auth.password !== undefined)
      throw new TypeError(
        "auth.type negotiate uses the process's Kerberos ticket; a user name and password need the type ntlm",
      )
  } else if (auth && !loginOf(options)) throw new TypeError(`auth.type ${auth.type} needs the option username`)
}

/** What is left of earlier options once later ones bring credentials, so that no call goes out as the earlier user. */
export function withoutReplacedCredentials<Options extends HttpOptions>(
  earlier: Options,
  later: Changes<HttpOptions>,
): Options {
  const { username, password, auth } = later
  if (username === undefined && password === undefined && !auth) return earlier
  const left = { ...earlier }
  if (username !== undefined || auth) left.headers = mergeHeaders(earlier.headers, { authorization: null })
  if (left.auth && username !== undefined)
    left.auth =
      username === null || left.auth.type === 'bearer' || left.auth.type === 'negotiate'
        ? undefined
        : { ...left.auth, username: undefined }
  if (left.auth && password !== undefined) left.auth = { ...left.auth, password: undefined }
  return left
}

function bearer(token: unknown): string {
  if (typeof token === 'string' && /^[\x21-\x7e]+$/.test(token)) return `Bearer ${token}`
  throw new TypeError('auth.token must be, or give, a token: ASCII text without white space')
}

const basic = ({ username, password }: Login): string =>
  `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`

function fixedAuthorization(options: HttpOptions): string | undefined {
  const { type = 'basic', token } = options.auth ?? {}
  if (type === 'bearer') return typeof token === 'function' ? undefined : bearer(token)
  const login = type === 'basic' ? loginOf(options) : undefined
  return login && basic(login)
}

export function loginIn(url: string): Login | undefined {
  if (withoutUserInfo(url) === url || !URL.canParse(url)) return undefined
  const { username, password } = new URL(url)
  return { username: unescapeUrl(username), password: unescapeUrl(password) }
}

/** The user's headers and credentials, which go only to the origin that the user named. */
export function privateHeaders(options: HttpOptions): HttpHeaders {
  const authorization = fixedAuthorization(options)
  return { ...(authorization && { authorization }), ...lowerCaseKeys(options.headers) }
}

/** Asks a token function for its token. Credentials in the URL leave it, and count only where the options have none. */
export async function addCredentials(request: HttpRequest, { auth }: HttpOptions): Promise<void> {
  const login = loginIn(request.url)
  if (login) request.url = withoutUserInfo(request.url)
  if (login && !auth) request.headers.authorization ??= basic(login)
  if (auth?.type === 'bearer' && typeof auth.token === 'function')
    request.headers.authorization ??= bearer(await auth.token())
}

/** What is left of the options for an origin that the user did not name: the way there, and nothing private. */
export function publicOptions(options: HttpOptions): HttpOptions {
  return { ...options, auth: undefined, username: undefined, headers: undefined, cookies: false, tls: undefined }
}

/** Completes the error of a request to another origin, if `publicOptions` took away what that one may have needed. */
export function withheldHint(
  { auth, username, headers, cookies, tls }: HttpOptions,
  isTlsFailure: boolean,
): string | undefined {
  const hasCredentials = auth || username !== undefined || cookies || Object.keys(headers ?? {}).length > 0
  const withheld = [!isTlsFailure && hasCredentials && 'credentials', tls && 'TLS options']
    .filter(Boolean)
    .join(' and ')
  const advice =
    "if the document is there too, the option rewriteUrl can name it on the contract's own origin, or in a file"
  return withheld
    ? `; your ${withheld} were not used, since this is another origin than the contract's; ${advice}`
    : undefined
}
