import type { X509Certificate } from 'node:crypto'
import { shorten } from '../../codec/index.js'
import { algorithmOf, bytesOf, childOf, childrenOf, elementsOf, parseOwn, requiredChild } from '../dom.js'
import { certificatesNamed, checkTrust } from '../keys/certificates.js'
import type { SecuredEnvelope } from '../message.js'
import { DS, EXCLUSIVE, failedCheck, SIGNATURES, securityFault, WSS, XENC } from '../names.js'
import type { Element } from '../nodes.js'
import type { Verifying } from '../settings.js'
import { canonicalXml, digestOf, listedPrefixes, signatureMethod, signedCopy } from './canonical.js'

const ENVELOPED = `${DS}enveloped-signature`

interface Reference {
  target: Element
  prefixes: string[]
  algorithm: string
  digest: string
}

/** A signature by a trusted key, over the parts that are demanded. Its digests are still to be checked. */
export interface Signature {
  signer: X509Certificate
  /** Canonical, so it is the same in every copy of the message. */
  signedInfo: string
  references: Reference[]
}

const unsupported = (algorithm: string) =>
  securityFault(
    'UnsupportedAlgorithm',
    `The algorithm ${shorten(algorithm.slice(algorithm.lastIndexOf('/') + 1))} is not accepted`,
  )

function accepted(element: Element, kind: 'method' | 'digest', { allowSha1 }: Verifying): string {
  const algorithm = algorithmOf(element)
  const name = Object.entries(SIGNATURES).find(([, known]) => known[kind] === algorithm)?.[0]
  if (!name || (name === 'rsa-sha1' && !allowSha1)) throw unsupported(algorithm)
  return algorithm
}

function exclusivePrefixes(method: Element): string[] {
  if (algorithmOf(method) !== EXCLUSIVE) throw unsupported(algorithmOf(method))
  return listedPrefixes(method)
}

/** Looks at nothing in the Body, so a stranger cannot make us digest or decrypt it. */
export async function checkSignature(message: SecuredEnvelope, verifying: Verifying, time: number): Promise<Signature> {
  const signature = childOf(message.security, DS, 'Signature')
  if (!signature) throw securityFault('InvalidSecurity', 'The message is not signed')
  const byId = message.elementsById()
  const written = requiredChild(signature, DS, 'SignedInfo')
  const method = signatureMethod(accepted(requiredChild(written, DS, 'SignatureMethod'), 'method', verifying))
  const candidates = await certificatesNamed(requiredChild(signature, DS, 'KeyInfo'), byId, verifying.trust)
  if (candidates.length === 0) throw securityFault('SecurityTokenUnavailable', "The signer's certificate is not known")
  const signedInfo = canonicalXml(written, exclusivePrefixes(requiredChild(written, DS, 'CanonicalizationMethod')))
  const value = bytesOf(requiredChild(signature, DS, 'SignatureValue')).toString('base64')
  const signer = candidates.find(({ publicKey }) => method.verifySignature(signedInfo, publicKey, value) === true)
  if (!signer) throw failedCheck()
  checkTrust(signer, verifying.trust, time)
  const references = childrenOf(parseOwn(signedInfo), DS, 'Reference').map((reference) => ({
    prefixes: transformOf(reference),
    target: targetOf(reference, message, byId),
    algorithm: accepted(requiredChild(reference, DS, 'DigestMethod'), 'digest', verifying),
    digest: bytesOf(requiredChild(reference, DS, 'DigestValue')).toString('base64'),
  }))
  const targets = new Set(references.map(({ target }) => target))
  for (const name of verifying.parts) {
    const parts = message.partsNamed(name)
    if (parts.length === 0 || !parts.every((part) => targets.has(part)))
      throw securityFault('InvalidSecurity', `The signature does not cover the ${name}`)
  }
  return { signer, signedInfo, references }
}

/** A signed element that stands anywhere else has been moved out of sight. */
function targetOf(reference: Element, message: SecuredEnvelope, byId: ReadonlyMap<string, Element>): Element {
  const uri = reference.getAttribute('URI') ?? ''
  const target = uri.startsWith('#') ? byId.get(uri.slice(1)) : undefined
  if (!target)
    throw securityFault('InvalidSecurity', `The signature refers to ${shorten(uri)}, which is not in the message`)
  const namespace = target.namespaceURI ?? ''
  const home = namespace.startsWith(WSS) || namespace === XENC ? message.security : message.header
  if (target === message.body || (target.parentNode === home && namespace !== message.dialect.namespace)) return target
  throw securityFault('InvalidSecurity', `The signed ${shorten(target.localName)} is not in its place`)
}

function transformOf(reference: Element): string[] {
  const transforms = elementsOf(childOf(reference, DS, 'Transforms'))
  // Some stacks name this one out of habit. No target holds the signature, so it changes nothing.
  const [transform, extra] = transforms.slice(algorithmOf(transforms[0]) === ENVELOPED ? 1 : 0)
  if (!transform || extra)
    throw securityFault('UnsupportedAlgorithm', 'A Reference must have exclusive canonicalisation as its one transform')
  return exclusivePrefixes(transform)
}

/** For each signed element, a copy that is made of the very bytes whose digest was right. */
export function verifiedCopies({ references }: Signature): Map<Element, Element> {
  return new Map(
    references.map(({ target, prefixes, algorithm, digest }) => {
      const canonical = canonicalXml(target, prefixes)
      if (digestOf(canonical, algorithm) !== digest) throw failedCheck()
      return [target, signedCopy(canonical, target)]
    }),
  )
}
