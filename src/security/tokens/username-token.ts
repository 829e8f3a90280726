import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'
import { WSU } from '../../soap/index.js'
import { type ElementHandle, escapeText } from '../../xml/index.js'
import { base64In, childOf, requiredChild } from '../elements.js'
import { BASE64, securityFault, WSS_2004, WSSE } from '../names.js'
import type { PasswordLookup, UsernameToken } from '../options.js'
import type { Settings } from '../settings.js'
import { checkFreshness, timeText } from './timestamp.js'

const TEXT = `${WSS_2004}username-token-profile-1.0#PasswordText`
const DIGEST = `${WSS_2004}username-token-profile-1.0#PasswordDigest`

const digestOf = (nonce: Buffer, created: string, password: string): string =>
  createHash('sha1').update(nonce).update(created).update(password).digest('base64')

const sha256 = (text: string): Buffer => createHash('sha256').update(text).digest()

export function usernameTokenXml(token: UsernameToken, time: number): string {
  const { username, password, digest } = token
  const nonce = digest || token.nonce ? randomBytes(16) : undefined
  const created = timeText(time)
  const [type, proof] = nonce && digest ? [DIGEST, digestOf(nonce, created, password)] : [TEXT, escapeText(password)]
  const freshness = nonce
    ? `<wsse:Nonce EncodingType="${BASE64}">${nonce.toString('base64')}</wsse:Nonce><wsu:Created>${created}</wsu:Created>`
    : ''
  return (
    `<wsse:UsernameToken><wsse:Username>${escapeText(username)}</wsse:Username>` +
    `<wsse:Password Type="${type}">${proof}</wsse:Password>${freshness}</wsse:UsernameToken>`
  )
}

/** Gives the user, and a text that only this token has if it has a nonce. */
export async function checkUsernameToken(
  token: ElementHandle | undefined,
  lookup: PasswordLookup,
  settings: Settings,
): Promise<{ username: string; mark?: string }> {
  if (!token) throw securityFault('InvalidSecurity', 'The message has no UsernameToken')
  const username = requiredChild(token, WSSE, 'Username').text
  const given = requiredChild(token, WSSE, 'Password')
  const type = given.attribute('Type') || TEXT
  if (type !== TEXT && type !== DIGEST)
    throw securityFault('UnsupportedSecurityToken', 'The Password is neither text nor a digest')
  const nonce = base64In(childOf(token, WSSE, 'Nonce'))
  const created = childOf(token, WSU, 'Created')
  const createdText = created?.text.trim() ?? ''
  if (type === DIGEST && (nonce.length === 0 || !created))
    throw securityFault('InvalidSecurityToken', 'A password digest needs a Nonce and a Created')
  if (created) checkFreshness(token, settings)
  const found = await lookup(username)
  // An unknown user takes the same steps as a known one, so that neither the time nor the fault tells them apart.
  const password = typeof found === 'string' ? found : ''
  const [actual, expected] =
    type === DIGEST ? [given.text.trim(), digestOf(nonce, createdText, password)] : [given.text, password]
  if (!timingSafeEqual(sha256(actual), sha256(expected)) || typeof found !== 'string')
    throw securityFault('FailedAuthentication', 'The user name or password is wrong')
  // The name is no part of the mark: a digest does not cover it, and a look-up may take several spellings.
  return {
    username,
    mark: nonce.length > 0 ? `nonce ${nonce.toString('base64')} ${createdText}` : undefined,
  }
}
