// Checks an XML signature in two steps, so that a caller can refuse an unknown signer before any work on what is signed.
import { createHash, createHmac, type KeyObject, timingSafeEqual, verify, type X509Certificate } from 'node:crypto'
import { asBuffer, type SoapFault, TextBuilder } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import {
  type Attribute,
  type CanonicalForm,
  canonicalize,
  canonicalXml,
  ElementHandle,
  withControlReferences,
  XmlReader,
} from '../../xml/index.js'
import { algorithmOf, base64In, childOf, firstChild, requiredChild } from '../elements.js'
import { DS, failedCheck, STR_TRANSFORM, securityFault } from '../names.js'
import {
  DIGESTS,
  ENVELOPED,
  EXCLUSIVE,
  type Family,
  familyOf,
  type Hash,
  type Hashes,
  hashesFrom,
  INCLUSIVE,
  methodUri,
} from './algorithms.js'

/** Version 1.1 differs only in how `xml:id` and `xml:base` are inherited. Where that matters, a digest fails. */
const INCLUSIVE_FORMS = [INCLUSIVE, 'http://www.w3.org/2006/12/xml-c14n11']

export interface VerifyingKey {
  readonly key: KeyObject
  /** The trusted certificate that holds it. */
  readonly signer?: X509Certificate
}

export interface Acceptance {
  readonly families: readonly Family[]
  readonly hashes: Hashes
  /** Lets a signature use the inclusive form, and gives the `xml:` attributes in force at the Signature. */
  readonly inherited?: readonly Attribute[]
  /** The trusted keys that a KeyInfo may mean. Throws if there is none. */
  keysOf(keyInfo: ElementHandle | undefined): readonly VerifyingKey[]
}

export interface SignedReference {
  readonly uri: string
  readonly isEnveloped: boolean
  /** The element that `uri` names refers to a token, and that token is what is signed. */
  readonly isIndirect: boolean
  readonly form: CanonicalForm
  readonly hash: Hash
  readonly digest: Buffer
}

/** A signature by a trusted key. The digests of its references are still to be checked. */
export interface Signature extends VerifyingKey {
  /** Canonical, so it is the same in every copy of the message. */
  readonly signedInfo: string
  readonly value: Buffer
  readonly references: readonly SignedReference[]
}

export const unsupported = (algorithm: string): SoapFault =>
  securityFault(
    'UnsupportedAlgorithm',
    `The algorithm ${shorten(algorithm.slice(algorithm.lastIndexOf('/') + 1))} is not accepted`,
  )

/** The form that a Transform or CanonicalizationMethod names. A reference within a document never holds comments. */
function formOf(method: ElementHandle | undefined, { inherited }: Acceptance): CanonicalForm {
  const algorithm = method ? algorithmOf(method) : INCLUSIVE
  if (inherited && INCLUSIVE_FORMS.includes(algorithm.replace(/#WithComments$/, ''))) return {}
  if (!method || (inherited ? algorithm.replace(/WithComments$/, '') : algorithm) !== EXCLUSIVE)
    throw unsupported(algorithm)
  const list = childOf(method, EXCLUSIVE, 'InclusiveNamespaces')?.attribute('PrefixList') ?? ''
  const inclusivePrefixes = new Set<string>()
  for (const [prefix] of list.matchAll(/\S+/g)) {
    method.budget.spend(2)
    inclusivePrefixes.add(prefix === '#default' ? '' : prefix)
  }
  return { inclusivePrefixes }
}

function readReference(reference: ElementHandle, acceptance: Acceptance): SignedReference {
  const transforms = [...(childOf(reference, DS, 'Transforms')?.elements() ?? [])]
  const isEnveloped = algorithmOf(transforms[0]) === ENVELOPED
  const [transform, extra] = transforms.slice(isEnveloped ? 1 : 0)
  if (extra || !(transform || acceptance.inherited))
    throw securityFault('UnsupportedAlgorithm', 'A Reference must have a canonicalisation as its one transform')
  const isIndirect = !acceptance.inherited && algorithmOf(transform) === STR_TRANSFORM
  const method = isIndirect ? childOf(firstChild(transform, Boolean), DS, 'CanonicalizationMethod') : transform
  const form = formOf(method, acceptance)
  const algorithm = algorithmOf(requiredChild(reference, DS, 'DigestMethod'))
  const hash = hashesFrom(acceptance.hashes.digest).find((one) => DIGESTS[one] === algorithm)
  if (!hash) throw unsupported(algorithm)
  const digest = base64In(requiredChild(reference, DS, 'DigestValue'))
  return { uri: reference.attribute('URI') ?? '', isEnveloped, isIndirect, form, hash, digest }
}

function methodOf(signedInfo: ElementHandle, { families, hashes }: Acceptance): { family: Family; hash: Hash } {
  const algorithm = algorithmOf(requiredChild(signedInfo, DS, 'SignatureMethod'))
  for (const family of families)
    for (const hash of hashesFrom(hashes.signature)) if (methodUri(family, hash) === algorithm) return { family, hash }
  throw unsupported(algorithm)
}

/** A MAC must be whole: its sender may name a shorter HMACOutputLength, down to none. */
export function isSignatureOf(data: Buffer, key: KeyObject, hash: Hash, value: Buffer): boolean {
  if (key.type !== 'secret') return verify(hash, data, { key, dsaEncoding: 'ieee-p1363' }, value)
  const expected = createHmac(hash, key).update(data).digest()
  return expected.length === value.length && timingSafeEqual(expected, value)
}

/** Checks the structure, then the signer's trust, then the signature over SignedInfo. It looks at no referenced element. */
export function checkSignature(signature: ElementHandle, acceptance: Acceptance): Signature {
  const written = requiredChild(signature, DS, 'SignedInfo')
  const { family, hash } = methodOf(written, acceptance)
  const form = formOf(requiredChild(written, DS, 'CanonicalizationMethod'), acceptance)
  const value = base64In(requiredChild(signature, DS, 'SignatureValue'))
  const candidates = acceptance.keysOf(childOf(signature, DS, 'KeyInfo'))
  const signedInfo = canonicalXml(written.open(), inForm(form, acceptance.inherited))
  const found = candidates.find(
    ({ key }) => familyOf(key) === family && isSignatureOf(asBuffer(signedInfo), key, hash, value),
  )
  if (!found) throw failedCheck()
  const references = [...new ElementHandle(XmlReader.open(signedInfo, {}, undefined, signature.budget)).elements()]
    .filter((one) => one.is(DS, 'Reference'))
    .map((reference) => readReference(reference, acceptance))
  return { ...found, signedInfo, value, references }
}

/** Only the inclusive form inherits `xml:` attributes. */
export const inForm = (form: CanonicalForm, inherited?: readonly Attribute[]): CanonicalForm =>
  form.inclusivePrefixes ? form : { inherited }

export function checkDigest(canonical: string, { hash, digest }: SignedReference): void {
  if (!createHash(hash).update(asBuffer(canonical)).digest().equals(digest)) throw failedCheck()
}

/**
 * The element as the very bytes whose digest was right. Peers leave out declarations that only values such as `xsi:type`
 * use, so those are put back; but never for a prefix that the signed bytes bind.
 */
export function verifiedCopy(element: ElementHandle, reference: SignedReference): string {
  const [signed, copy] = [new TextBuilder(), new TextBuilder()]
  const write = (text: string): void => {
    signed.add(text)
    copy.add(text)
  }
  canonicalize(element.open(), reference.form, { write, omitted: (text) => copy.add(text) })
  checkDigest(signed.toString(), reference)
  return withControlReferences(copy.toString())
}
