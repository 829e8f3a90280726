import {
  checkOptions,
  choice,
  either,
  listOf,
  type OptionsOf,
  TEXT,
  ValidationError,
  withDefaults,
} from '../../base/index.js'
import type { ElementHandle } from '../../xml/index.js'
import { ENVELOPED, EXCLUSIVE, type Hash, INCLUSIVE } from '../dsig/algorithms.js'
import { canonicalOf, idOf, type Located, outlineOf, xmlAttributesAt } from '../dsig/enveloped.js'
import { signatureXml } from '../dsig/sign.js'
import { PEM, SIGNER_OPTIONS } from '../keys/options.js'
import { readCertificates, readParty } from '../keys/read.js'
import { asDocumentError, elementNamed, openDocument } from './document.js'

const SIGN_XML_OPTIONS = {
  ...SIGNER_OPTIONS,
  /** The issuers' certificates to send along, as `readPfx` gives them. */
  chain: either(PEM, listOf(PEM)),
  /** What to sign: `local`, `{namespace}local` or `#id`. By default, the whole document. */
  element: TEXT,
  /** The exclusive form still verifies once the document stands inside another. */
  canonicalization: choice('exclusive', 'inclusive').or('exclusive'),
  /** That of the signature. By default, the key's own with SHA-256. */
  algorithm: choice(
    ...(['rsa', 'ecdsa'] as const).flatMap((family) =>
      (['sha256', 'sha384', 'sha512', 'sha1'] as const).map((hash) => `${family}-${hash}` as const),
    ),
  ),
  /** That of what is signed. By default, the one in `algorithm`. */
  digest: choice('sha256', 'sha384', 'sha512', 'sha1'),
}

/** The options of `signXml`. */
export interface SignXmlOptions extends OptionsOf<typeof SIGN_XML_OPTIONS> {}

/** The signature goes after the element, or last in the root. */
function withSignature({ element, parent }: Located, signature: string): string {
  const reader = element.open()
  const { text: name } = reader.tagName
  reader.skip()
  const { position: end, tagStart, source } = reader
  const between = (from: number, to: number, added: string): string =>
    reader.verbatim(0, from) + added + reader.verbatim(to, source.length)
  if (parent) return between(end, end, signature)
  return end === element.tagEnd
    ? between(end - 2, end, `>${signature}</${name}>`)
    : between(tagStart, tagStart, signature)
}

function uriOf({ element, parent }: Located, root: ElementHandle): string {
  const id = idOf(element)
  if (id === undefined && !parent) return ''
  if (!id)
    throw new ValidationError(`The ${element.local} needs an attribute Id, ID or id, by which a signature names it`)
  if (outlineOf(root).byId.get(id)?.length !== 1) throw new ValidationError(`Two elements have the id ${id}`)
  return `#${id}`
}

/**
 * Adds an enveloped XML signature to a document, and changes no other byte.
 *
 * @example
 * const signed = await signXml(invoice, { key, cert, element: 'infNFe', canonicalization: 'inclusive' })
 */
export async function signXml(xml: string, options: SignXmlOptions): Promise<string> {
  if (typeof xml !== 'string') throw new TypeError('signXml takes the document as a string')
  checkOptions(SIGN_XML_OPTIONS, options)
  const { element, canonicalization, algorithm, digest, chain = [] } = withDefaults(SIGN_XML_OPTIONS, options)
  const { cert, signer } = readParty(options, '', ['rsa', 'ecdsa'])
  const [family = signer.family, hash = 'sha256'] = (algorithm?.split('-') ?? []) as [string?, Hash?]
  if (family !== signer.family) throw new TypeError(`algorithm is ${algorithm}, but the key is for ${signer.family}`)
  const certificates = [cert, ...[chain].flat().flatMap((pem) => readCertificates(pem, 'chain'))]
  const data = certificates.map(({ raw }) => `<X509Certificate>${raw.toString('base64')}</X509Certificate>`)
  try {
    const root = openDocument(xml)
    const target = element === undefined ? { element: root } : elementNamed(root, element)
    const uri = element === undefined ? '' : uriOf(target, root)
    const isInclusive = canonicalization === 'inclusive'
    const canonical = canonicalOf(target, isInclusive ? {} : { inclusivePrefixes: new Set() }, uri === '')
    const holder = target.parent ?? target
    const signature = await signatureXml(
      [{ uri, transforms: [[ENVELOPED], [isInclusive ? INCLUSIVE : EXCLUSIVE]], canonical }],
      {
        signer,
        hashes: { signature: hash, digest: digest ?? hash },
        keyInfo: `<X509Data>${data.join('')}</X509Data>`,
        // Several tax offices refuse any prefix.
        prefix: '',
        place: isInclusive ? { scope: holder.element.scope, inherited: xmlAttributesAt(holder) } : undefined,
      },
    )
    return withSignature(target, signature)
  } catch (error) {
    throw asDocumentError(error)
  }
}
