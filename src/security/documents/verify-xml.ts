import type { X509Certificate } from 'node:crypto'
import { checkOptions, FLAG, isBytes, isDate, kindOf, type OptionsOf, TEXT, ValidationError } from '../../base/index.js'
import { decodeDocument, type ElementHandle, expandedName, sameName } from '../../xml/index.js'
import { weakestHashes } from '../dsig/algorithms.js'
import { descendants, idOf, type Located, type Outline, outlineOf, verifyEnveloped } from '../dsig/enveloped.js'
import { childOf, firstChild } from '../elements.js'
import { documentSigners } from '../keys/certificates.js'
import { TRUST_OPTIONS } from '../keys/options.js'
import { readTrust } from '../keys/read.js'
import { DS } from '../names.js'
import { asDocumentError, elementNamed, openDocument } from './document.js'

const VERIFY_XML_OPTIONS = {
  ...TRUST_OPTIONS,
  /** What must be signed: `local`, `{namespace}local` or `#id`. By default, whatever the outermost signature signs. */
  element: TEXT,
  /** Accepts SHA-1. */
  allowSha1: FLAG,
  /** When the certificates must be valid, for a document from an archive. By default, now. */
  at: kindOf<Date>('a Date', (value) => isDate(value) && !Number.isNaN(value.getTime())),
}

/** The options of `verifyXml`. */
export interface VerifyXmlOptions extends OptionsOf<typeof VERIFY_XML_OPTIONS> {}

/** What a signature has proven. */
export interface VerifiedXml {
  /** Only what was signed, in canonical form and without its signature. */
  xml: string
  /** The trusted certificate that signed it. */
  signer: X509Certificate
}

const depthOf = (located?: Located): number => (located ? 1 + depthOf(located.parent) : 0)

function refersTo({ element: signature }: Located, { element, parent }: Located): boolean {
  const uris = [`#${idOf(element) ?? ''}`, parent ? undefined : '']
  const isReference = (one: ElementHandle): boolean =>
    one.is(DS, 'Reference') && uris.includes(one.attribute('URI') ?? '')
  return firstChild(childOf(signature, DS, 'SignedInfo'), isReference) !== undefined
}

function signatureOf({ signatures }: Outline, wanted: Located | undefined): Located {
  const [first, second] = wanted ? signatures.filter((one) => refersTo(one, wanted)) : signatures
  if (!first) throw new ValidationError(`The ${wanted?.element.local ?? 'document'} is not signed`)
  if (depthOf(second) !== depthOf(first)) return first
  throw new ValidationError(
    wanted
      ? `The ${wanted.element.local} has more than one signature`
      : 'The document has more than one signature; the option element names what to verify',
  )
}

/** A program that goes on to read the document itself might take the unsigned namesake. */
function refuseNamesake({ root }: Outline, { element }: Located): void {
  const { start, end } = element
  for (const [{ element: other }] of descendants(root.element))
    if (sameName(other, element) && (other.start < start || other.start >= end))
      throw new ValidationError(
        `The document has another ${expandedName(element)} beside the signed one; the option element can name one by its id, as '#id'`,
      )
}

/**
 * Checks the enveloped XML signature of a document, and gives only what it signs. Throws a `ValidationError` for a
 * document that was changed, or whose signer is not trusted.
 *
 * @example
 * const { xml, signer } = await verifyXml(receipt, { trust: [officeCa] })
 */
export async function verifyXml(document: string | Uint8Array, options: VerifyXmlOptions): Promise<VerifiedXml> {
  if (typeof document !== 'string' && !isBytes(document))
    throw new TypeError('verifyXml takes the document as a string or bytes')
  checkOptions(VERIFY_XML_OPTIONS, options)
  const { element, allowSha1, at = new Date() } = options
  const trust = readTrust(options, '')
  try {
    const root = openDocument(typeof document === 'string' ? document : decodeDocument(document))
    const outline = outlineOf(root)
    const wanted = element === undefined ? undefined : elementNamed(root, element)
    const { xml, target, signature } = verifyEnveloped(outline, signatureOf(outline, wanted), {
      families: ['rsa', 'ecdsa'],
      hashes: weakestHashes(allowSha1),
      keysOf: (keyInfo) => documentSigners(keyInfo, trust, at.getTime()),
    })
    if (!wanted) refuseNamesake(outline, target)
    else if (wanted.element.start !== target.element.start) throw new ValidationError(`The ${element} is not signed`)
    return { xml, signer: signature.signer as X509Certificate }
  } catch (error) {
    throw asDocumentError(error)
  }
}
