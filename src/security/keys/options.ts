// The options for keys and trust, which messages and documents share.
// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import type { KeyObject } from 'node:crypto'
import { callback, either, FLAG, listOf, oneOrMore, TEXT } from '../../base/index.js'
import { KEY_MATERIAL } from '../../transport/index.js'

/** Hashes and signs `data` with a key that Castile never sees, such as one in a vault. */
export type SigningFunction = (
  data: Buffer,
  hash: 'sha1' | 'sha256' | 'sha384' | 'sha512',
) => Uint8Array | Promise<Uint8Array>

/** `createPrivateKey` also takes a key with its passphrase, and a parsed certificate gives its PEM text. */
export const PEM = KEY_MATERIAL.with({ fits: (value) => typeof value === 'string' || typeof value === 'object' })

export const PRIVATE_KEY = PEM.with<string | Buffer | KeyObject>({})

export const SIGNING_KEY = either(PRIVATE_KEY, callback<SigningFunction>())

export const CERTIFICATES = listOf(PEM, 'a list of at least one certificate')
  .where((trust) => trust.length > 0, 'must be a list of at least one certificate')
  .with<readonly (string | Buffer)[]>({
    saved: either(
      KEY_MATERIAL.with({ fromSaved: (one) => [one] }),
      listOf(KEY_MATERIAL).where((all) => all.length > 0, 'must be a list that is not empty'),
    ),
  })

export const SIGNER_OPTIONS = {
  /** A private key, as PEM or a `KeyObject`; or a function that signs bytes, so that the key can stay in a vault. */
  key: SIGNING_KEY.required(),
  /** Opens an encrypted key. */
  passphrase: TEXT,
  /** The key's certificate, as PEM. */
  cert: PEM.required(),
}

export const TRUST_OPTIONS = {
  /** Partners' certificates, or those of the CAs that issued them, as PEM. */
  trust: CERTIFICATES.required(),
  /** Lets the authorities that come with a signer's certificate lead to one in `trust`. */
  intermediates: FLAG,
  /** Revocation lists, as PEM or DER. */
  crls: oneOrMore(KEY_MATERIAL),
}
