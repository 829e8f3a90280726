import { createHash, type KeyObject, sign } from 'node:crypto'
import { asBuffer, Budget, DEFAULT_LIMITS } from '../../base/index.js'
import { canonicalXml, type ElementHandle, escapeAttribute, Scope, XmlReader } from '../../xml/index.js'
import { DS, EXCLUSIVE, type SignatureAlgorithm } from '../names.js'

export interface SignedElement {
  readonly id: string
  readonly element: ElementHandle
}

/**
 * Every prefix in force is listed as inclusive, since a value such as an `xsi:type` may use it and the exclusive form
 * would leave its declaration unsigned. With all of them listed, the two forms are the same.
 */
function referenceXml({ id, element }: SignedElement, { hash, digest }: SignatureAlgorithm): string {
  const prefixes = new Set<string>()
  const canonical = canonicalXml(element.open(), {}, (prefix) => prefixes.add(prefix || '#default'))
  const list = `<ec:InclusiveNamespaces xmlns:ec="${EXCLUSIVE}" PrefixList="${[...prefixes].join(' ')}"/>`
  return (
    `<ds:Reference URI="#${escapeAttribute(id)}">` +
    `<ds:Transforms><ds:Transform Algorithm="${EXCLUSIVE}">${list}</ds:Transform></ds:Transforms>` +
    `<ds:DigestMethod Algorithm="${digest}"/>` +
    `<ds:DigestValue>${createHash(hash).update(asBuffer(canonical)).digest('base64')}</ds:DigestValue></ds:Reference>`
  )
}

/** A detached signature over some elements. `keyInfo` is the XML that names the key. */
export function signatureXml(
  elements: readonly SignedElement[],
  { key, algorithm, digest }: { key: KeyObject; algorithm: SignatureAlgorithm; digest: SignatureAlgorithm },
  keyInfo: string,
): string {
  const signedInfo =
    `<ds:SignedInfo><ds:CanonicalizationMethod Algorithm="${EXCLUSIVE}"/><ds:SignatureMethod Algorithm="${algorithm.method}"/>` +
    `${elements.map((one) => referenceXml(one, digest)).join('')}</ds:SignedInfo>`
  const reader = XmlReader.open(
    signedInfo,
    {},
    DEFAULT_LIMITS,
    Budget.NONE,
    new Scope(new Map([['ds', DS]]), Scope.ROOT),
  )
  const value = sign(algorithm.hash, asBuffer(canonicalXml(reader, { inclusivePrefixes: new Set() })), key).toString(
    'base64',
  )
  return `<ds:Signature xmlns:ds="${DS}">${signedInfo}<ds:SignatureValue>${value}</ds:SignatureValue>${keyInfo}</ds:Signature>`
}
