import type { X509Certificate } from 'node:crypto'
import {
  type Context,
  callback,
  choice,
  either,
  FLAG,
  group,
  type Identity,
  listOf,
  type OptionsOf,
  ROLES,
  recordOf,
  TEXT,
  wholeNumberFrom,
} from '../base/index.js'
import { REDIS_URL } from '../transport/index.js'

/** What a caller has presented, as `auth.verify` gets it. */
export type Credentials =
  | { type: 'basic'; username: string; password: string }
  | { type: 'bearer'; token: string }
  | { type: 'certificate'; fingerprint: string; subject: string; certificate: X509Certificate }
  // It comes only with `auth.apiKey`. The other members let a `verify` that knows only three types still compile.
  | ({ type: 'apiKey'; key: string } & Record<
      'username' | 'password' | 'token' | 'fingerprint' | 'subject' | 'certificate',
      never
    >)

const USER_OPTIONS = {
  /** What `context.identity` and the log call the user. */
  name: TEXT.where(Boolean, 'must not be empty').required(),
  /** For Basic authentication. `castile hash` makes it. */
  passwordHash: TEXT,
  /** For a bearer token or an API key. `castile hash` makes it. */
  tokenHash: TEXT,
  /** The SHA-256 fingerprint or the subject of a client certificate that TLS has verified. */
  certificate: TEXT,
  /** What `auth.roles` asks for. */
  roles: ROLES,
}

/** Someone who may call. */
export interface User extends OptionsOf<typeof USER_OPTIONS> {}

const USER = group(USER_OPTIONS).with<User>({})

const HEADER_NAME = TEXT.where((name) => /^[\w-]+$/.test(name), 'must be the name of a header')

export const AUTH_OPTIONS = {
  /** Who may call. */
  users: listOf(
    USER.where(
      (user) => user.passwordHash || user.tokenHash || user.certificate,
      'needs a passwordHash, a tokenHash or a certificate',
    ),
  ),
  /** Asked about credentials that fit none of `users`; `undefined` refuses them. */
  verify: callback<(credentials: Credentials) => Identity | undefined | Promise<Identity | undefined>>(),
  /** Takes a key in a header, for `verify` or a user's `tokenHash`. */
  apiKey: group({
    /** Such as `X-API-Key`. */
    header: HEADER_NAME.required(),
  }),
  /** Whoever the option `security` has proven needs no HTTP credentials, and has the roles of the user with that name or certificate. */
  wsSecurity: FLAG,
  /** As `Service.operation`: those that need no credentials, and no WS-Security. */
  open: listOf(TEXT, 'a list of Service.operation'),
  /** By `Service` or `Service.operation`: the roles of which a caller needs one. Both rules must hold. */
  roles: recordOf(ROLES.required()),
  /** Whether reading the contract takes credentials. */
  wsdl: choice('open', 'guarded').or('guarded'),
  /** What a browser shows when it asks for a password. */
  realm: TEXT.or('castile'),
}

/** Who may call a server, and with which roles. */
export interface AuthOptions extends OptionsOf<typeof AUTH_OPTIONS> {}

const HEADER_NAMES = listOf(HEADER_NAME)
const ORIGIN = TEXT.where(
  (origin) => /^[a-z][a-z\d+.-]*:\/\/[^\s/*A-Z]+$/.test(origin),
  'must be an origin such as https://example.com: in lower case, with no path',
)

export const CORS_OPTIONS = {
  /** Such as `https://app.example.com`; `'*'` for all. */
  origins: either(choice('*'), listOf(ORIGIN, 'a list of origins')).required(),
  /** The request headers that a page may send. By default, any. */
  headers: HEADER_NAMES,
  /** The response headers that a page may read. By default, all that the answer has. */
  exposeHeaders: HEADER_NAMES,
  /** Lets a page send cookies, and credentials that the browser holds. */
  credentials: FLAG.or(false),
  /** Seconds for which a browser may keep a preflight's answer. */
  maxAge: wholeNumberFrom(0).or(600),
}

/** Which pages of other origins may call the routes from a browser. */
export interface CorsOptions extends OptionsOf<typeof CORS_OPTIONS> {}

export const RATE_LIMIT_OPTIONS = {
  /** How many calls one caller may make in one period. */
  calls: wholeNumberFrom(1).required(),
  /** The period, in milliseconds. It starts with the caller's first call. */
  per: wholeNumberFrom(1, Number.MAX_SAFE_INTEGER).required(),
  /** Who counts as one caller. `user` goes by the address where there is no user. A function gives a key, or `undefined` for no limit. */
  by: either(
    choice('user', 'address'),
    callback<(context: Context) => string | undefined | Promise<string | undefined>>(),
  ).or('user'),
  /** The URL of a Redis in which several servers count together. */
  redis: REDIS_URL,
}

/** How often a caller may call. */
export interface RateLimitOptions extends OptionsOf<typeof RATE_LIMIT_OPTIONS> {}
