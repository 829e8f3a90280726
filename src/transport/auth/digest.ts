import { createHash, randomBytes } from 'node:crypto'
import type { HttpRequest } from '../../base/index.js'
import type { HttpOptions } from '../options.js'
import { type OpenResponse, type Send, withHeader } from '../send.js'
import { perSession } from '../session.js'
import { type Challenge, challengesOf, skipChallenge } from './challenge.js'
import { type Login, loginOf } from './credentials.js'

const HASHES = new Map([
  ['MD5', 'md5'],
  ['SHA-256', 'sha256'],
  ['SHA-512-256', 'sha512-256'],
])

/** A server's challenge, and how often it has been answered. */
interface Nonce extends Challenge {
  uses: number
}

const noncesOf = perSession(() => new Map<string, Nonce>())

const algorithmOf = ({ parameters }: Challenge): string => parameters.get('algorithm') ?? 'MD5'
const hashNameOf = (challenge: Challenge): string | undefined =>
  HASHES.get(
    algorithmOf(challenge)
      .toUpperCase()
      .replace(/-SESS$/, ''),
  )
const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`
/** Header text has one character for each byte. */
const asHeaderText = (text: string): string => Buffer.from(text).toString('latin1')

/** The `Authorization` header of RFC 7616. */
export function digestAuthorization(
  challenge: Nonce,
  { method, url, body }: HttpRequest,
  login: Login,
  cnonce = randomBytes(16).toString('hex'),
): string {
  const { parameters } = challenge
  const hash = (...parts: string[]): string =>
    createHash(hashNameOf(challenge) as string)
      .update(parts.join(':'), 'latin1')
      .digest('hex')
  const { realm = '', nonce = '', opaque, userhash, qop: offered = '' } = Object.fromEntries(parameters)
  const qop = ['auth', 'auth-int'].find((known) => offered.split(',').some((one) => one.trim() === known))
  const { pathname, search } = new URL(url)
  const uri = pathname + search
  const count = (++challenge.uses).toString(16).padStart(8, '0')
  const username = asHeaderText(login.username)
  const secret = hash(username, realm, asHeaderText(login.password))
  const key = /-sess$/i.test(algorithmOf(challenge)) ? hash(secret, nonce, cnonce) : secret
  const target = qop === 'auth-int' ? hash(method, uri, hash(body.toString('latin1'))) : hash(method, uri)
  const hidesName = userhash === 'true'
  const fields = [
    `username=${quote(hidesName ? hash(username, realm) : username)}`,
    `realm=${quote(realm)}, nonce=${quote(nonce)}, uri=${quote(uri)}, algorithm=${algorithmOf(challenge)}`,
    `response="${qop ? hash(key, nonce, count, cnonce, qop, target) : hash(key, nonce, target)}"`,
    qop && `qop=${qop}, nc=${count}, cnonce="${cnonce}"`,
    opaque !== undefined && `opaque=${quote(opaque)}`,
    hidesName && 'userhash=true',
  ]
  return `Digest ${fields.filter(Boolean).join(', ')}`
}

/** Answers the origin's last challenge at once, and a new one once only, so that a wrong password locks no account. */
export const withDigest =
  (send: Send, options: HttpOptions): Send =>
  async (request) => {
    const nonces = noncesOf(options)
    const { origin } = new URL(request.url)
    const answer = (nonce?: Nonce): Promise<OpenResponse> =>
      send(
        withHeader(request, 'authorization', nonce && digestAuthorization(nonce, request, loginOf(options) as Login)),
      )
    const response = await answer(nonces.get(origin))
    const challenge = challengesOf(response, 'digest').find(hashNameOf)
    if (!challenge) return response
    await skipChallenge(response)
    const nonce = { ...challenge, uses: 0 }
    const second = await answer(nonce)
    if (second.status === 401) nonces.delete(origin)
    else nonces.set(origin, nonce)
    return second
  }
