import type { KeyObject } from 'node:crypto'
import { DS, XENC } from '../names.js'

const MORE = 'http://www.w3.org/2001/04/xmldsig-more#'

export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#'
export const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315'
export const ENVELOPED = `${DS}enveloped-signature`

/** From the weakest to the strongest. */
const HASHES = ['sha1', 'sha256', 'sha384', 'sha512'] as const
export type Hash = (typeof HASHES)[number]

/** How a signature's value is made from a hash. */
export type Family = 'rsa' | 'ecdsa' | 'hmac'

/** The hash of a signature's value, and that of each reference. A verifier takes these, and any stronger one. */
export interface Hashes {
  readonly signature: Hash
  readonly digest: Hash
}

export const DIGESTS: Readonly<Record<Hash, string>> = {
  sha1: `${DS}sha1`,
  sha256: `${XENC}sha256`,
  sha384: `${MORE}sha384`,
  sha512: `${XENC}sha512`,
}

export const methodUri = (family: Family, hash: Hash): string =>
  `${hash === 'sha1' && family !== 'ecdsa' ? DS : MORE}${family}-${hash}`

export const hashesFrom = (weakest: Hash): Hash[] => HASHES.slice(HASHES.indexOf(weakest))

export const weakestHashes = (allowSha1: boolean | undefined): Hashes =>
  allowSha1 ? { signature: 'sha1', digest: 'sha1' } : { signature: 'sha256', digest: 'sha256' }

export function familyOf({ type, asymmetricKeyType }: KeyObject): Family | undefined {
  if (type === 'secret') return 'hmac'
  return asymmetricKeyType === 'rsa' ? 'rsa' : asymmetricKeyType === 'ec' ? 'ecdsa' : undefined
}
