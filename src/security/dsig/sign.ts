import { createHash, createHmac, type KeyObject, sign } from 'node:crypto'
import { asBuffer, Budget, NO_LIMITS } from '../../base/index.js'
import { type Attribute, canonicalXml, declaration, escapeAttribute, Scope, XmlReader } from '../../xml/index.js'
import { DS } from '../names.js'
import {
  DIGESTS,
  EXCLUSIVE,
  type Family,
  familyOf,
  type Hash,
  type Hashes,
  INCLUSIVE,
  methodUri,
} from './algorithms.js'

export interface Signer {
  readonly family: Family
  sign(data: Buffer, hash: Hash): Buffer | Promise<Buffer>
}

export interface Reference {
  readonly uri: string
  /** Each algorithm, with the XML of its parameters. */
  readonly transforms: readonly (readonly [algorithm: string, parameters?: string])[]
  /** What the transforms give. */
  readonly canonical: string
}

export interface SignatureOptions {
  readonly signer: Signer
  readonly hashes: Hashes
  /** The content of KeyInfo. */
  readonly keyInfo: string
  readonly prefix: string
  readonly id?: string
  /** For the inclusive form of SignedInfo: what is in force where the signature will stand. */
  readonly place?: { readonly scope: Scope; readonly inherited: readonly Attribute[] }
}

/** For a private key, or a shared secret. */
export function signerOf(key: KeyObject): Signer {
  const family = familyOf(key) as Family
  if (family === 'hmac') return { family, sign: (data, hash) => createHmac(hash, key).update(data).digest() }
  return { family, sign: (data, hash) => sign(hash, data, { key, dsaEncoding: 'ieee-p1363' }) }
}

export async function signatureXml(
  references: readonly Reference[],
  { signer, hashes, keyInfo, prefix, id, place }: SignatureOptions,
): Promise<string> {
  const tag = (local: string, content = '', attributes = ''): string => {
    const name = prefix ? `${prefix}:${local}` : local
    return content ? `<${name}${attributes}>${content}</${name}>` : `<${name}${attributes}/>`
  }
  const method = (local: string, algorithm: string, parameters?: string): string =>
    tag(local, parameters, ` Algorithm="${algorithm}"`)
  const referenceXml = ({ uri, transforms, canonical }: Reference): string =>
    tag(
      'Reference',
      tag('Transforms', transforms.map((transform) => method('Transform', ...transform)).join('')) +
        method('DigestMethod', DIGESTS[hashes.digest]) +
        tag('DigestValue', createHash(hashes.digest).update(asBuffer(canonical)).digest('base64')),
      ` URI="${escapeAttribute(uri)}"`,
    )
  const signedInfo = tag(
    'SignedInfo',
    method('CanonicalizationMethod', place ? INCLUSIVE : EXCLUSIVE) +
      method('SignatureMethod', methodUri(signer.family, hashes.signature)) +
      references.map(referenceXml).join(''),
  )
  const scope = new Scope(new Map([[prefix, DS]]), place?.scope ?? Scope.ROOT)
  const canonical = canonicalXml(
    XmlReader.open(signedInfo, {}, NO_LIMITS, Budget.NONE, scope),
    place ? { inherited: place.inherited } : { inclusivePrefixes: new Set() },
  )
  const value = await signer.sign(asBuffer(canonical), hashes.signature)
  return tag(
    'Signature',
    signedInfo + tag('SignatureValue', value.toString('base64')) + tag('KeyInfo', keyInfo),
    declaration(prefix, DS) + (id ? ` Id="${id}"` : ''),
  )
}
