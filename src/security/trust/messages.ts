// The messages of WS-Trust, with which a client gets a security context or an issued token.
import { randomBytes } from 'node:crypto'
import { TransportError } from '../../base/index.js'
import { WSU } from '../../soap/index.js'
import { type ElementHandle, takeElement } from '../../xml/index.js'
import { descendants } from '../dsig/enveloped.js'
import { base64In, childOf, firstChild } from '../elements.js'
import { FEWEST_KEY_BYTES, pSha1 } from '../keys/derived.js'
import { TRUST_VERSIONS, type TrustVersion, WSSE } from '../names.js'
import type { HeldToken } from '../tokens/held.js'
import { parseTime, timeIn } from '../tokens/timestamp.js'

export type RequestType = 'Issue' | 'Renew' | 'Cancel'

const KEY_BYTES = 32
const MOST_KEY_BYTES = 64
/** The share of its life after which a token is renewed, so that none ends on its way. */
const RENEWED_AFTER = 0.9
/** For a token that does not say. */
const USUAL_LIFE = 300_000

/** The namespace is bound to `t`. */
export const trustElement = (local: string, content: string): string => `<t:${local}>${content}</t:${local}>`

export const trustRoot = (local: string, version: TrustVersion, content: string, attributes = ''): string =>
  `<t:${local} xmlns:t="${TRUST_VERSIONS[version].trust}" xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}"${attributes}>${content}</t:${local}>`

export const requestXml = (version: TrustVersion, type: RequestType, content: string): string =>
  trustRoot(
    'RequestSecurityToken',
    version,
    trustElement('RequestType', `${TRUST_VERSIONS[version].trust}/${type}`) + content,
  )

/** A side's share of a key, with the size of that key. */
export function newEntropy(version: TrustVersion, keyBytes = KEY_BYTES): { entropy: Buffer; xml: string } {
  const entropy = randomBytes(KEY_BYTES)
  const secret = `<t:BinarySecret Type="${TRUST_VERSIONS[version].trust}/Nonce">${entropy.toString('base64')}</t:BinarySecret>`
  return { entropy, xml: trustElement('Entropy', secret) + trustElement('KeySize', `${keyBytes * 8}`) }
}

const childNamed = (parent: ElementHandle | undefined, local: string): ElementHandle | undefined =>
  parent && childOf(parent, parent.namespace, local)

export const entropyIn = (message: ElementHandle): Buffer =>
  base64In(childNamed(childNamed(message, 'Entropy'), 'BinarySecret'))

/** The size of key that a request or a response names; `undefined` if no such key is made. */
export function keyBytesIn(message: ElementHandle): number | undefined {
  const bytes = Number(childNamed(message, 'KeySize')?.text ?? KEY_BYTES * 8) / 8
  return Number.isInteger(bytes) && bytes >= FEWEST_KEY_BYTES && bytes <= MOST_KEY_BYTES ? bytes : undefined
}

const unusable = (problem: string): TransportError =>
  new TransportError(`The answer to the request for a security token ${problem}`, { code: 'unreadable' })

/** The issuer gives a key, or its share of one, or takes the client's. */
function secretIn(response: ElementHandle, own: Buffer): Buffer {
  const proof = childNamed(response, 'RequestedProofToken')
  const [computed, given] = [childNamed(proof, 'ComputedKey'), childNamed(proof, 'BinarySecret')]
  if (!proof) return own
  const [theirs, bytes] = [entropyIn(response), keyBytesIn(response)]
  if (computed?.text.trim().endsWith('/CK/PSHA1') && theirs.length > 0 && bytes) return pSha1(own, theirs, bytes)
  if (base64In(given).length >= FEWEST_KEY_BYTES) return base64In(given)
  throw unusable(`has no key of ${FEWEST_KEY_BYTES * 8} bits or more that Castile can work out`)
}

/** Counted from the issuer's own time, whose clock may differ from ours. An assertion may end before its response says. */
function lifeOf(response: ElementHandle, token: ElementHandle, now: number): number {
  const lifetime = childNamed(response, 'Lifetime')
  const [created, expires] = ['Created', 'Expires'].map((name) => childOf(lifetime, WSU, name))
  let end = expires ? timeIn(expires) : Infinity
  for (const [{ element }] of descendants(token)) {
    const text = element.attribute('NotOnOrAfter')
    if (text) end = Math.min(end, parseTime(text, 'NotOnOrAfter'))
  }
  return end === Infinity ? USUAL_LIFE : end - (created ? timeIn(created) : now)
}

/** `entropy` is what the client sent, if it asked for a secret. `now` is when it did. */
export function tokenIn(body: ElementHandle | undefined, now: number, entropy?: Buffer): HeldToken {
  const first = firstChild(body, Boolean)
  const response = first?.local.endsWith('Collection') ? firstChild(first, Boolean) : first
  const [token, attached, unattached] = ['SecurityToken', 'AttachedReference', 'UnattachedReference'].map((name) =>
    firstChild(childNamed(response, `Requested${name}`), Boolean),
  )
  if (!response || !token) throw unusable('holds none')
  const life = lifeOf(response, token, now)
  return {
    xml: takeElement(token.open()),
    secret: entropy && secretIn(response, entropy),
    attached: attached && takeElement(attached.open()),
    unattached: unattached && takeElement(unattached.open()),
    renewAt: now + life * RENEWED_AFTER,
    expires: now + life,
  }
}
