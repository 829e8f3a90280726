import { escapeAttribute } from '../../xml/index.js'
import { insert, requiredChild } from '../dom.js'
import { nameCertificate } from '../keys/certificates.js'
import { identify, type SecuredEnvelope } from '../message.js'
import { DS, EXCLUSIVE } from '../names.js'
import type { Element } from '../nodes.js'
import type { Signing } from '../settings.js'
import { canonicalXml, digestOf, prefixesIn, signatureMethod } from './canonical.js'

function referenceXml(element: Element, digest: string): string {
  const id = identify(element)
  const prefixes = prefixesIn(element)
  const list = `<ec:InclusiveNamespaces xmlns:ec="${EXCLUSIVE}" PrefixList="${prefixes.join(' ')}"/>`
  return (
    `<ds:Reference URI="#${escapeAttribute(id)}">` +
    `<ds:Transforms><ds:Transform Algorithm="${EXCLUSIVE}">${list}</ds:Transform></ds:Transforms>` +
    `<ds:DigestMethod Algorithm="${digest}"/>` +
    `<ds:DigestValue>${digestOf(canonicalXml(element, prefixes), digest)}</ds:DigestValue></ds:Reference>`
  )
}

/** Signs those of the parts that the message has. `prepend` puts XML into the Security header. */
export async function sign(
  message: SecuredEnvelope,
  signing: Signing,
  prepend: (xml: string) => Element,
): Promise<void> {
  const { method, digest } = signing.algorithm
  const parts = new Set(signing.parts.flatMap((name) => message.partsNamed(name)))
  if (parts.size === 0) throw new TypeError(`The message has none of sign.parts: ${signing.parts.join(', ')}`)
  const references = Array.from(parts, (part) => referenceXml(part, digest)).join('')
  const { keyInfo, token } = await nameCertificate(signing.cert, signing.keyReference)
  const signature = prepend(
    `<ds:Signature xmlns:ds="${DS}"><ds:SignedInfo><ds:CanonicalizationMethod Algorithm="${EXCLUSIVE}"/>` +
      `<ds:SignatureMethod Algorithm="${method}"/>${references}</ds:SignedInfo></ds:Signature>`,
  )
  const signedInfo = canonicalXml(requiredChild(signature, DS, 'SignedInfo'), [])
  const value = signatureMethod(method).getSignature(signedInfo, signing.key)
  insert(signature, `<ds:SignatureValue>${value}</ds:SignatureValue>${keyInfo}`)
  prepend(token)
}
