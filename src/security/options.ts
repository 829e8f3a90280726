// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import {
  callback,
  choice,
  either,
  FLAG,
  group,
  listOf,
  NAMES,
  numberFrom,
  type OptionsOf,
  oneOrMore,
  TEXT,
  withMethods,
} from '../base/index.js'
import { KEY_MATERIAL, REDIS_URL } from '../transport/index.js'
import { indexOfForbidden } from '../xml/index.js'
import type { ReplayCache } from './replay/cache.js'

/** Gives the user's password, or `undefined` for an unknown user. */
export type PasswordLookup = (username: string) => string | undefined | Promise<string | undefined>

/** How a message names a certificate. Only `binaryToken` sends the certificate itself. */
export type KeyReference = 'binaryToken' | 'issuerSerial' | 'subjectKeyIdentifier' | 'thumbprint'

/** One of these words, or a header's name: `Session` or `{urn:shop}Session`. */
export type MessagePart = 'body' | 'timestamp' | 'addressing' | 'usernameToken' | (string & {})

const PART_WORDS = ['body', 'timestamp', 'addressing', 'usernameToken']

// `Body` would count as a header that the message lacks, and the Body would go unsigned.
function misspeltPart(name: string): string | undefined {
  const word = PART_WORDS.find((one) => one !== name && one.toLowerCase() === name.toLowerCase())
  return word && `has ${name}; write ${word}, or {namespace}${name} for a header of that name`
}

const PARTS = NAMES.with<readonly MessagePart[]>({
  problem: (names: string[]) => names.map(misspeltPart).find(Boolean),
})
const KEY_REFERENCE = choice<KeyReference>('binaryToken', 'issuerSerial', 'subjectKeyIdentifier', 'thumbprint')
const XML_TEXT = TEXT.where((text) => indexOfForbidden(text) < 0, 'must be text that XML can carry').required()
/** `createPrivateKey` also takes a key with its passphrase, and a parsed certificate gives its PEM text. */
const PEM = KEY_MATERIAL.with({ fits: (value) => typeof value === 'string' || typeof value === 'object' })

export const TOKEN_OPTIONS = {
  /** The user to call as. */
  username: XML_TEXT,
  /** Travels as text unless `digest` is set, so use HTTPS. */
  password: XML_TEXT,
  /** Sends a digest with a nonce in place of the password. */
  digest: FLAG,
  /** Sends a nonce and the time beside a password that travels as text. */
  nonce: FLAG,
}

export const SIGN_OPTIONS = {
  /** An RSA private key, as PEM. */
  key: PEM.required(),
  /** Its certificate, as PEM. */
  cert: PEM.required(),
  /** What is signed. By default, `body` and `timestamp`. */
  parts: PARTS.where((parts) => parts.length > 0, 'must name at least one part'),
  /** That of the signature. */
  algorithm: choice('rsa-sha256', 'rsa-sha512', 'rsa-sha1').or('rsa-sha256'),
  /** That of each signed part. By default, the one in `algorithm`. */
  digest: choice('sha256', 'sha512', 'sha1'),
  /** How the message names the certificate. */
  keyReference: KEY_REFERENCE.or('binaryToken'),
}

export const VERIFY_OPTIONS = {
  /** Partners' certificates, or those of the CAs that issued them, as PEM. */
  trust: listOf(PEM, 'a list of at least one certificate')
    .where((trust) => trust.length > 0, 'must be a list of at least one certificate')
    .with<readonly (string | Buffer)[]>({ saved: oneOrMore(KEY_MATERIAL) })
    .required(),
  /** What must be there and signed, beside the Body, which always must. */
  parts: PARTS.or(['timestamp']),
  /** Headers that are read though no signature covers them. */
  allowUnsigned: PARTS.or(['addressing']),
  /** Accepts SHA-1. By default, only if `sign` uses it. */
  allowSha1: FLAG,
  /** Lets the authorities in a signer's PKIPath token lead to one in `trust`. */
  intermediates: FLAG,
  /** Revocation lists, as PEM or DER. */
  crls: oneOrMore(KEY_MATERIAL),
}

export const ENCRYPT_OPTIONS = {
  /** The receiver's certificate, as PEM. Without it, a server encrypts for the request's signer. */
  cert: PEM,
  /** The cipher of the Body. Its key travels by RSA-OAEP. */
  algorithm: choice('aes256-gcm', 'aes128-gcm', 'aes256-cbc', 'aes128-cbc').or('aes256-gcm'),
  /** How the message names the certificate. */
  keyReference: KEY_REFERENCE.or('issuerSerial'),
  /** Both orders are read. */
  order: choice('signThenEncrypt', 'encryptThenSign').or('signThenEncrypt'),
  /** Lets attachments that cannot stand inline leave unencrypted. Otherwise a message with one is an error. */
  allowPlainAttachments: FLAG,
}

export const DECRYPT_OPTIONS = {
  /** An RSA private key, as PEM. */
  key: PEM.required(),
  /** Accepts CBC, which cannot detect changes by itself. By default, only if `encrypt.algorithm` is a CBC one. */
  allowCbc: FLAG,
}

export const TIMESTAMP_OPTIONS = {
  /** Milliseconds for which a message is valid, and the greatest age that is accepted. */
  ttl: numberFrom(1000, Number.MAX_SAFE_INTEGER, 'milliseconds').or(300_000),
}

export interface UsernameToken extends OptionsOf<typeof TOKEN_OPTIONS> {}
export interface SignOptions extends OptionsOf<typeof SIGN_OPTIONS> {}
export interface VerifyOptions extends OptionsOf<typeof VERIFY_OPTIONS> {}
export interface EncryptOptions extends OptionsOf<typeof ENCRYPT_OPTIONS> {}
export interface DecryptOptions extends OptionsOf<typeof DECRYPT_OPTIONS> {}

const LOOKUP = callback<PasswordLookup>()
export const WS_SECURITY_OPTIONS = {
  /** A client gives its credentials, and a server a look-up. */
  usernameToken: either(
    LOOKUP,
    group({
      /** The same as giving the function itself. */
      lookup: LOOKUP.required(),
    }).with({ fits: (value) => 'lookup' in Object(value) }),
    group(TOKEN_OPTIONS).with<UsernameToken>({}),
  ),
  /** Sends a Timestamp; a server also demands one. Signing turns it on. */
  timestamp: either(FLAG, group(TIMESTAMP_OPTIONS)),
  /** The clock, for following a device whose own is wrong. */
  now: callback<() => Date | number>(),
  /** Signs what is sent. */
  sign: group(SIGN_OPTIONS).with<SignOptions>({}),
  /** Demands a trusted signature on what is received. */
  verify: group(VERIFY_OPTIONS).with<VerifyOptions>({}),
  /** Encrypts the Body that is sent. */
  encrypt: group(ENCRYPT_OPTIONS).with<EncryptOptions>({}),
  /** Demands an encrypted Body in what is received. */
  decrypt: group(DECRYPT_OPTIONS).with<DecryptOptions>({}),
  /** Where seen messages are remembered. By default, in memory. */
  replay: either(
    withMethods<ReplayCache>('an object with the method claim', 'claim'),
    group({
      /** The URL of a Redis that several servers share. */
      redis: REDIS_URL.required(),
    }),
  ),
}

export interface WsSecurityOptions extends OptionsOf<typeof WS_SECURITY_OPTIONS> {}
