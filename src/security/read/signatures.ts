// Matches the signatures of a message with those that its rules demand, and checks each.
import type { Envelope } from '../../soap/index.js'
import type { ElementHandle } from '../../xml/index.js'
import type { Family } from '../dsig/algorithms.js'
import { dereferenced } from '../dsig/token-transform.js'
import { checkDigest, checkSignature, type Signature, verifiedCopy } from '../dsig/verify.js'
import { algorithmOf, childOf, firstChild } from '../elements.js'
import { DS, securityFault, WSSE, XENC } from '../names.js'
import { MOST_SIGNATURES, partsNamed, securityHeaderOf } from '../parts.js'
import type { Coverage, KeyUse, Rules } from '../rules/rules.js'
import { contextTokenIn, type Keyring, tokenNamedBy } from './keyring.js'
import { elementsById, requireInItsPlace } from './signed-parts.js'

const FAMILIES: Record<KeyUse['kind'], Family[]> = {
  certificate: ['rsa'],
  issued: ['rsa', 'hmac'],
  encryptedKey: ['hmac'],
  requestKey: ['hmac'],
  context: ['hmac'],
}

export interface MatchedSignature extends Signature {
  readonly rule: Coverage
  /** Its place among the header's signatures, which stays as other parts are decrypted. */
  readonly index: number
}

export function signaturesIn(envelope: Envelope): ElementHandle[] {
  const found: ElementHandle[] = []
  for (const token of securityHeaderOf(envelope)?.elements() ?? [])
    if (token.is(DS, 'Signature') && found.push(token) > MOST_SIGNATURES) break
  return found
}

/** Those that endorse another come last. */
function inOrder(written: ElementHandle[]): ElementHandle[] {
  const uris = written.map((one) => `#${one.attribute('Id') ?? ''}`)
  const endorses = (one: ElementHandle): boolean =>
    firstChild(childOf(one, DS, 'SignedInfo'), (child) => uris.includes(child.attribute('URI') ?? '')) !== undefined
  return written.length > 1 ? [...written.filter((one) => !endorses(one)), ...written.filter(endorses)] : [...written]
}

/** Checks each signer's trust, and each signature over its SignedInfo. */
export function checkSigners(keys: Keyring, demanded: readonly Coverage[], { hashes }: Rules): MatchedSignature[] {
  const written = signaturesIn(keys.envelope)
  if (written.length === 0) throw securityFault('InvalidSecurity', 'The message is not signed')
  if (written.length !== demanded.length)
    throw securityFault(
      'InvalidSecurity',
      written.length > demanded.length
        ? `The message has more than ${demanded.length === 1 ? 'one Signature' : `${demanded.length} signatures`}`
        : 'The message lacks a signature that endorses it',
    )
  const left = inOrder(written)
  return demanded.map((rule) => {
    const families = FAMILIES[rule.key.kind]
    const fits = (one: ElementHandle): boolean => {
      const method = algorithmOf(childOf(childOf(one, DS, 'SignedInfo'), DS, 'SignatureMethod'))
      return families.some((family) => method.includes(`#${family}-`))
    }
    const [element] = left.splice(Math.max(left.findIndex(fits), 0), 1)
    // WCF's default for a context is HMAC-SHA1, whatever a certificate must use. It is not weakened by collisions.
    const accepted = rule.key.kind === 'context' ? { ...hashes, signature: 'sha1' as const } : hashes
    const keysOf = (keyInfo?: ElementHandle) => keys.keysFor(rule.key, keyInfo)
    return { ...checkSignature(element, { families, hashes: accepted, keysOf }), rule, index: written.indexOf(element) }
  })
}

/** The token in the message that a signature's key comes from. */
function keyTokensOf({ rule, index }: MatchedSignature, keys: Keyring): ElementHandle[] {
  const { envelope } = keys
  const { kind } = rule.key
  if (kind === 'issued') return partsNamed(envelope, 'samlAssertion')
  if (kind === 'context') return [contextTokenIn(envelope) ?? []].flat()
  if (kind === 'encryptedKey') return [childOf(securityHeaderOf(envelope), XENC, 'EncryptedKey') ?? []].flat()
  return kind === 'certificate'
    ? [keys.tokenOf(childOf(signaturesIn(envelope)[index], DS, 'KeyInfo')) ?? []].flat()
    : []
}

function partsFor(
  name: string,
  signature: MatchedSignature,
  all: readonly MatchedSignature[],
  keys: Keyring,
): ElementHandle[] {
  if (name === '#signature') return [signaturesIn(keys.envelope)[all[0].index]]
  if (name === '#key') return keyTokensOf(signature, keys)
  if (name !== '#endorsers') return partsNamed(keys.envelope, name)
  return all.slice(1).flatMap((one) => (one.rule.key.kind === 'certificate' ? keyTokensOf(one, keys) : []))
}

/** The element of each reference. A reference by way of a SecurityTokenReference leads to its token. */
function targetsOf(
  { references }: Signature,
  byId: ReadonlyMap<string, ElementHandle>,
  envelope: Envelope,
): ElementHandle[] {
  return references.map(({ uri, isIndirect }) => {
    const named = uri.startsWith('#') ? byId.get(uri.slice(1)) : undefined
    const isPointer = named?.is(WSSE, 'SecurityTokenReference')
    return requireInItsPlace(
      isIndirect ? (isPointer ? tokenNamedBy(named, envelope) : undefined) : named,
      uri,
      envelope,
    )
  })
}

/**
 * Checks that each signature covers what it must, and then every digest. Gives the verified text of each element that
 * the first one signs, by where that starts in the envelope.
 */
export function checkDigests(
  signatures: readonly MatchedSignature[],
  keys: Keyring,
  { isPolicy }: Rules,
  mayLeaveBody: boolean,
): Map<number, string> {
  const { envelope } = keys
  const byId = elementsById(
    envelope,
    new Set(signatures.flatMap(({ references }) => references.map(({ uri }) => uri.slice(1)))),
  )
  const allTargets = signatures.map((signature) => {
    const targets = targetsOf(signature, byId, envelope)
    const starts = new Set(targets.map(({ start }) => start))
    for (const name of signature.rule.parts.filter((one) => one !== 'body' || !mayLeaveBody)) {
      const named = partsFor(name, signature, signatures, keys)
      const unsigned = named.find(({ start }) => !starts.has(start))
      if (unsigned || (named.length === 0 && !isPolicy))
        throw securityFault('InvalidSecurity', `The signature does not cover the ${isPolicy ? unsigned?.local : name}`)
    }
    return targets
  })
  const copies = new Map<number, string>()
  for (const [index, { references }] of signatures.entries()) {
    for (const [at, element] of allTargets[index].entries()) {
      const reference = references[at]
      if (reference.isIndirect) checkDigest(dereferenced(element), reference)
      else {
        const copy = verifiedCopy(element, reference)
        if (index === 0) copies.set(element.start, copy)
      }
    }
  }
  return copies
}
