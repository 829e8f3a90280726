// A project's `types` is empty by default, and our declarations need Node's.
/// <reference types="node" preserve="true" />
import type { ReplayCache } from './replay/cache.js'

/** Gives the user's password, or `undefined` for an unknown user. */
export type PasswordLookup = (username: string) => string | undefined | Promise<string | undefined>

export interface UsernameToken {
  username: string
  password: string
  /** Sends a digest with a nonce in place of the password. */
  digest?: boolean
}

/** How a message names a certificate. Only `binaryToken` sends the certificate itself. */
export type KeyReference = 'binaryToken' | 'issuerSerial' | 'subjectKeyIdentifier' | 'thumbprint'

/** One of these words, or a header's name: `Session` or `{urn:shop}Session`. */
export type MessagePart = 'body' | 'timestamp' | 'addressing' | 'usernameToken' | (string & {})

export interface SignOptions {
  /** An RSA private key, as PEM. */
  key: string | Buffer
  /** Its certificate, as PEM. */
  cert: string | Buffer
  /** Default: `body` and `timestamp`. */
  parts?: readonly MessagePart[]
  /** Default: `rsa-sha256`. */
  algorithm?: 'rsa-sha256' | 'rsa-sha512' | 'rsa-sha1'
  /** Default: `binaryToken`. */
  keyReference?: KeyReference
}

export interface VerifyOptions {
  /** Partners' certificates, or those of the CAs that issued them, as PEM. */
  trust: readonly (string | Buffer)[]
  /** What must be there and signed. Default: `body` and `timestamp`. The Body always must. */
  parts?: readonly MessagePart[]
  /** Headers that are read though no signature covers them. Default: `addressing`. */
  allowUnsigned?: readonly MessagePart[]
  /** Default: only if `sign.algorithm` is `rsa-sha1`. */
  allowSha1?: boolean
}

export interface EncryptOptions {
  /** The receiver's certificate, as PEM. Without it, a server encrypts for the request's signer. */
  cert?: string | Buffer
  /** Default: `aes256-gcm`. */
  algorithm?: 'aes256-gcm' | 'aes128-gcm' | 'aes256-cbc' | 'aes128-cbc'
  /** Default: `issuerSerial`. */
  keyReference?: KeyReference
  /** Default: `signThenEncrypt`. */
  order?: 'signThenEncrypt' | 'encryptThenSign'
}

export interface DecryptOptions {
  /** An RSA private key, as PEM. */
  key: string | Buffer
  /** Default: only if `encrypt.algorithm` is a CBC one. */
  allowCbc?: boolean
}

export interface WsSecurityOptions {
  /** A client gives its credentials, and a server a look-up. */
  usernameToken?: UsernameToken | PasswordLookup | { lookup: PasswordLookup }
  /** `ttl` is in milliseconds, five minutes by default. Signing turns the timestamp on. */
  timestamp?: boolean | { ttl?: number }
  /** The clock, for following a device whose own is wrong. */
  now?: () => Date | number
  sign?: SignOptions
  verify?: VerifyOptions
  encrypt?: EncryptOptions
  decrypt?: DecryptOptions
  /** Where seen messages are remembered. Default: in memory. */
  replay?: ReplayCache | { redis: string }
}
