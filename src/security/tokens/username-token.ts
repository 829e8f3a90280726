import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'
import { checkedIdentity, type Identity } from '../../base/index.js'
import { WSU } from '../../soap/index.js'
import { type ElementHandle, escapeText } from '../../xml/index.js'
import { base64In, childOf, requiredChild } from '../elements.js'
import { BASE64, securityFault, WSS_2004, WSSE } from '../names.js'
import type { PasswordLookup, UsernameToken } from '../options.js'
import type { PasswordForm } from '../rules/rules.js'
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

/** An unknown user takes the same steps as a known one, so that neither the time nor the fault tells them apart. */
async function fitsLookup(
  lookup: PasswordLookup,
  username: string,
  given: string,
  expectedFor: (password: string) => string,
): Promise<boolean> {
  const found = await lookup(username)
  const expected = expectedFor(typeof found === 'string' ? found : '')
  return timingSafeEqual(sha256(given), sha256(expected)) && typeof found === 'string'
}

/** Gives the user, and a text that only this token has if it has a nonce. */
export async function checkUsernameToken(
  token: ElementHandle | undefined,
  form: PasswordForm,
  settings: Settings,
): Promise<{ username: string; identity?: Identity; mark?: string }> {
  if (!token) throw securityFault('InvalidSecurity', 'The message has no UsernameToken')
  const { lookup, verifyUser } = settings
  const username = requiredChild(token, WSSE, 'Username').text
  const given = requiredChild(token, WSSE, 'Password')
  const type = given.attribute('Type') || TEXT
  if (type !== TEXT && type !== DIGEST)
    throw securityFault('UnsupportedSecurityToken', 'The Password is neither text nor a digest')
  const isDigest = type === DIGEST
  if (isDigest ? !lookup : form.digest)
    throw securityFault('UnsupportedSecurityToken', `The Password must be ${isDigest ? 'text' : 'a digest'}`)
  const nonce = base64In(childOf(token, WSSE, 'Nonce'))
  const created = childOf(token, WSU, 'Created')
  const createdText = created?.text.trim() ?? ''
  if ((isDigest || form.nonce) && (nonce.length === 0 || !created))
    throw securityFault('InvalidSecurityToken', `A password${isDigest ? ' digest' : ''} needs a Nonce and a Created`)
  if (created) checkFreshness(token, settings)
  const password = isDigest ? given.text.trim() : given.text
  const identity = checkedIdentity(await verifyUser?.({ username, password }), 'usernameToken.verify')
  const expectedFor = (known: string): string => (isDigest ? digestOf(nonce, createdText, known) : known)
  if (!(lookup ? await fitsLookup(lookup, username, password, expectedFor) : identity))
    throw securityFault('FailedAuthentication', 'The user name or password is wrong')
  // The name is no part of the mark: a digest does not cover it, and a look-up may take several spellings.
  return { username, identity, mark: nonce.length > 0 ? `nonce ${nonce.toString('base64')} ${createdText}` : undefined }
}
