import { createHash, verify, type X509Certificate } from 'node:crypto'
import { asBuffer, type SoapFault, TextBuilder } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import {
  type CanonicalForm,
  canonicalize,
  canonicalXml,
  ElementHandle,
  withControlReferences,
  XmlReader,
} from '../../xml/index.js'
import { algorithmOf, base64In, childOf, requiredChild } from '../elements.js'
import { DS, EXCLUSIVE, failedCheck, SIGNATURES, securityFault } from '../names.js'

const ENVELOPED = `${DS}enveloped-signature`

export interface SignedReference {
  readonly uri: string
  readonly form: CanonicalForm
  readonly hash: string
  readonly digest: Buffer
}

/** A signature by a trusted key. The digests of its references are still to be checked. */
export interface Signature {
  readonly signer: X509Certificate
  /** Canonical, so it is the same in every copy of the message. */
  readonly signedInfo: string
  readonly references: readonly SignedReference[]
}

const unsupported = (algorithm: string): SoapFault =>
  securityFault(
    'UnsupportedAlgorithm',
    `The algorithm ${shorten(algorithm.slice(algorithm.lastIndexOf('/') + 1))} is not accepted`,
  )

function acceptedHash(element: ElementHandle, kind: 'method' | 'digest', allowSha1: boolean): string {
  const hash = Object.values(SIGNATURES).find((known) => known[kind] === algorithmOf(element))?.hash
  if (!hash || (hash === 'sha1' && !allowSha1)) throw unsupported(algorithmOf(element))
  return hash
}

/** The form that a Transform or CanonicalizationMethod names. */
function exclusiveForm(method: ElementHandle): CanonicalForm {
  if (algorithmOf(method) !== EXCLUSIVE) throw unsupported(algorithmOf(method))
  const list = childOf(method, EXCLUSIVE, 'InclusiveNamespaces')?.attribute('PrefixList') ?? ''
  const inclusivePrefixes = new Set<string>()
  for (const [prefix] of list.matchAll(/\S+/g)) {
    method.budget.spend(2)
    inclusivePrefixes.add(prefix === '#default' ? '' : prefix)
  }
  return { inclusivePrefixes }
}

function readReference(reference: ElementHandle, allowSha1: boolean): SignedReference {
  const transforms = [...(childOf(reference, DS, 'Transforms')?.elements() ?? [])]
  // Some stacks name this one out of habit. No target holds the signature, so it changes nothing.
  const [transform, extra] = transforms.slice(algorithmOf(transforms[0]) === ENVELOPED ? 1 : 0)
  if (!transform || extra)
    throw securityFault('UnsupportedAlgorithm', 'A Reference must have exclusive canonicalisation as its one transform')
  return {
    uri: reference.attribute('URI') ?? '',
    form: exclusiveForm(transform),
    hash: acceptedHash(requiredChild(reference, DS, 'DigestMethod'), 'digest', allowSha1),
    digest: base64In(requiredChild(reference, DS, 'DigestValue')),
  }
}

/** Checks the structure, then the signer's trust, then the signature over SignedInfo. It looks at no referenced element. */
export function checkSignature(
  signature: ElementHandle,
  trustedSigners: (keyInfo: ElementHandle) => readonly X509Certificate[],
  allowSha1: boolean,
): Signature {
  const written = requiredChild(signature, DS, 'SignedInfo')
  const hash = acceptedHash(requiredChild(written, DS, 'SignatureMethod'), 'method', allowSha1)
  const form = exclusiveForm(requiredChild(written, DS, 'CanonicalizationMethod'))
  const value = base64In(requiredChild(signature, DS, 'SignatureValue'))
  const candidates = trustedSigners(requiredChild(signature, DS, 'KeyInfo'))
  const signedInfo = canonicalXml(written.open(), form)
  const signer = candidates.find(({ publicKey }) => verify(hash, asBuffer(signedInfo), publicKey, value))
  if (!signer) throw failedCheck()
  const references = [...new ElementHandle(XmlReader.open(signedInfo)).elements()].filter((one) =>
    one.is(DS, 'Reference'),
  )
  return { signer, signedInfo, references: references.map((reference) => readReference(reference, allowSha1)) }
}

/**
 * The element as the very bytes whose digest was right. Peers leave out declarations that only values such as `xsi:type`
 * use, so those are put back; but never for a prefix that the signed bytes bind.
 */
export function verifiedCopy(element: ElementHandle, { form, hash, digest }: SignedReference): string {
  const [signed, copy] = [new TextBuilder(), new TextBuilder()]
  const write = (text: string): void => {
    signed.add(text)
    copy.add(text)
  }
  canonicalize(element.open(), form, { write, omitted: (text) => copy.add(text) })
  if (!createHash(hash).update(asBuffer(signed.toString())).digest().equals(digest)) throw failedCheck()
  return withControlReferences(copy.toString())
}
