import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'
import { WSU } from '../../soap/index.js'
import { escapeText } from '../../xml/index.js'
import { bytesOf, childOf, requiredChild, textOf } from '../dom.js'
import { BASE64, securityFault, WSS_2004, WSSE } from '../names.js'
import type { Element } from '../nodes.js'
import type { PasswordLookup, UsernameToken } from '../options.js'
import type { Settings } from '../settings.js'
import { checkFreshness, timeText } from './timestamp.js'

const TEXT = `${WSS_2004}username-token-profile-1.0#PasswordText`
const DIGEST = `${WSS_2004}username-token-profile-1.0#PasswordDigest`

const digestOf = (nonce: Buffer, created: string, password: string): string =>
  createHash('sha1').update(nonce).update(created).update(password).digest('base64')

const sha256 = (text: string): Buffer => createHash('sha256').update(text).digest()

export function usernameTokenXml({ username, password, digest }: UsernameToken, time: number): string {
  const proof = digest
    ? digestXml(password, time)
    : `<wsse:Password Type="${TEXT}">${escapeText(password)}</wsse:Password>`
  return `<wsse:UsernameToken><wsse:Username>${escapeText(username)}</wsse:Username>${proof}</wsse:UsernameToken>`
}

function digestXml(password: string, time: number): string {
  const nonce = randomBytes(16)
  const created = timeText(time)
  return (
    `<wsse:Password Type="${DIGEST}">${digestOf(nonce, created, password)}</wsse:Password>` +
    `<wsse:Nonce EncodingType="${BASE64}">${nonce.toString('base64')}</wsse:Nonce><wsu:Created>${created}</wsu:Created>`
  )
}

/** Gives the user, and a text that only this token has if it has a nonce. */
export async function checkUsernameToken(
  token: Element | undefined,
  lookup: PasswordLookup,
  settings: Settings,
): Promise<{ username: string; mark?: string }> {
  if (!token) throw securityFault('InvalidSecurity', 'The message has no UsernameToken')
  const username = textOf(requiredChild(token, WSSE, 'Username'))
  const given = requiredChild(token, WSSE, 'Password')
  const type = given.getAttribute('Type') || TEXT
  if (type !== TEXT && type !== DIGEST)
    throw securityFault('UnsupportedSecurityToken', 'The Password is neither text nor a digest')
  const nonce = bytesOf(childOf(token, WSSE, 'Nonce'))
  const created = childOf(token, WSU, 'Created')
  if (type === DIGEST && (nonce.length === 0 || !created))
    throw securityFault('InvalidSecurityToken', 'A password digest needs a Nonce and a Created')
  if (created) checkFreshness(token, settings)
  const found = await lookup(username)
  // A stranger takes the same steps as a user, so that neither the time nor the fault tells them apart.
  const password = typeof found === 'string' ? found : ''
  const [actual, expected] =
    type === DIGEST
      ? [textOf(given).trim(), digestOf(nonce, textOf(created).trim(), password)]
      : [textOf(given), password]
  if (!timingSafeEqual(sha256(actual), sha256(expected)) || typeof found !== 'string')
    throw securityFault('FailedAuthentication', 'The user name or password is wrong')
  // The name is no part of the mark: a digest does not cover it, and a look-up may take several spellings.
  return {
    username,
    mark: nonce.length > 0 ? `nonce ${nonce.toString('base64')} ${textOf(created).trim()}` : undefined,
  }
}
