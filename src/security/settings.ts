import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { checkOptions, withDefaults } from '../base/index.js'
import { isRsa } from './keys/certificates.js'
import type { Trust } from './keys/trust.js'
import { parseCrl, type Revocations } from './keys/x509.js'
import { CIPHERS, SIGNATURES, type SignatureAlgorithm } from './names.js'
import {
  ENCRYPT_OPTIONS,
  type KeyReference,
  type PasswordLookup,
  SIGN_OPTIONS,
  TIMESTAMP_OPTIONS,
  type UsernameToken,
  VERIFY_OPTIONS,
  WS_SECURITY_OPTIONS,
  type WsSecurityOptions,
} from './options.js'
import { type ReplayCache, resolveReplayCache } from './replay/cache.js'

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g
const CRL = /(?<=-----BEGIN X509 CRL-----)[^-]+(?=-----END X509 CRL-----)/g

export interface Signing {
  key: KeyObject
  cert: X509Certificate
  parts: readonly string[]
  algorithm: SignatureAlgorithm
  /** The one whose digest the references use. */
  digest: SignatureAlgorithm
  keyReference: KeyReference
}

export interface Verifying extends Trust {
  parts: readonly string[]
  allowUnsigned: readonly string[]
  allowSha1: boolean
}

export interface Encrypting {
  cert?: X509Certificate
  cipher: string
  keyReference: KeyReference
  isFirst: boolean
  allowPlainAttachments: boolean
}

export interface Decrypting {
  key: KeyObject
  allowCbc: boolean
}

/** The options, checked, with their defaults filled in and their keys read. */
export interface Settings {
  credentials?: UsernameToken
  lookup?: PasswordLookup
  sendsTimestamp: boolean
  demandsTimestamp: boolean
  ttl: number
  now(): number
  sign?: Signing
  verify?: Verifying
  encrypt?: Encrypting
  decrypt?: Decrypting
  replay: ReplayCache
}

export function resolveSettings(options: WsSecurityOptions): Settings {
  checkOptions(WS_SECURITY_OPTIONS, options)
  const { timestamp, now = Date.now } = options
  const sign = signing(options)
  return {
    ...tokenSettings(options),
    sendsTimestamp: Boolean(timestamp || sign?.parts.includes('timestamp')),
    demandsTimestamp: Boolean(timestamp),
    ttl: withDefaults(TIMESTAMP_OPTIONS, typeof timestamp === 'object' ? timestamp : {}).ttl,
    now() {
      const time = Number(now())
      if (!Number.isFinite(time)) throw new TypeError('now must give a Date or a number of milliseconds')
      return time
    },
    sign,
    verify: verifying(options),
    encrypt: encrypting(options),
    decrypt: decrypting(options),
    replay: resolveReplayCache(options.replay),
  }
}

function tokenSettings({ usernameToken: token }: WsSecurityOptions): Pick<Settings, 'credentials' | 'lookup'> {
  if (token === undefined || typeof token === 'function') return { lookup: token }
  if ('lookup' in token) return { lookup: token.lookup }
  return { credentials: token, lookup: (username) => (username === token.username ? token.password : undefined) }
}

function signing({ sign, timestamp, usernameToken }: WsSecurityOptions): Signing | undefined {
  if (!sign) return undefined
  const {
    algorithm,
    keyReference,
    parts = timestamp === false ? ['body'] : ['body', 'timestamp'],
  } = withDefaults(SIGN_OPTIONS, sign)
  const key = privateKey(sign.key, 'sign.key')
  const cert = certificates(sign.cert, 'sign.cert').find((one) => one.checkPrivateKey(key))
  if (!cert) throw new TypeError('sign.key is not the key of sign.cert')
  if (parts.includes('usernameToken') && !usernameToken)
    throw new TypeError('sign.parts names usernameToken, but that option is not given')
  const digest = SIGNATURES[sign.digest ? (`rsa-${sign.digest}` as const) : algorithm]
  return { key, cert, parts, algorithm: SIGNATURES[algorithm], digest, keyReference }
}

function verifying({ verify, sign }: WsSecurityOptions): Verifying | undefined {
  if (!verify) return undefined
  const usesSha1 = sign?.algorithm === 'rsa-sha1' || sign?.digest === 'sha1'
  const { parts, allowUnsigned, allowSha1 = usesSha1, intermediates = false } = withDefaults(VERIFY_OPTIONS, verify)
  const trust = verify.trust.flatMap((pem, index) => certificates(pem, `verify.trust[${index}]`))
  const crls = [verify.crls ?? []].flat().flatMap((crl, index) => revocationLists(crl, `verify.crls[${index}]`))
  return { trust, intermediates, crls, parts: ['body', ...parts], allowUnsigned, allowSha1 }
}

function encrypting({ encrypt, verify }: WsSecurityOptions): Encrypting | undefined {
  if (!encrypt) return undefined
  const { algorithm, keyReference, order, allowPlainAttachments = false } = withDefaults(ENCRYPT_OPTIONS, encrypt)
  const cert = encrypt.cert === undefined ? undefined : certificates(encrypt.cert, 'encrypt.cert')[0]
  if (!cert && !verify) throw new TypeError("encrypt needs a cert, or verify so as to encrypt for the request's signer")
  if (cert && !isRsa(cert.publicKey)) throw new TypeError('encrypt.cert must hold an RSA key')
  return { cert, cipher: CIPHERS[algorithm], keyReference, isFirst: order === 'encryptThenSign', allowPlainAttachments }
}

function decrypting({ decrypt, encrypt }: WsSecurityOptions): Decrypting | undefined {
  const allowCbc = decrypt?.allowCbc ?? encrypt?.algorithm?.endsWith('-cbc') ?? false
  return decrypt && { key: privateKey(decrypt.key, 'decrypt.key'), allowCbc }
}

function privateKey(pem: string | Buffer, place: string): KeyObject {
  try {
    const key = createPrivateKey(pem)
    if (isRsa(key)) return key
  } catch {
    // The cause may quote the key, so it is left out.
  }
  throw new TypeError(`${place} must be an RSA private key as PEM text, without a passphrase`)
}

function certificates(pem: string | Buffer, place: string): X509Certificate[] {
  try {
    return (String(pem).match(CERTIFICATE) ?? ['']).map((one) => new X509Certificate(one))
  } catch (cause) {
    throw new TypeError(`${place} must be a certificate as PEM text`, { cause })
  }
}

function revocationLists(given: string | Uint8Array, place: string): Revocations[] {
  const bytes = Buffer.from(given)
  try {
    const blocks = String(bytes).match(CRL)
    return (blocks?.map((block) => Buffer.from(block, 'base64')) ?? [bytes]).map(parseCrl)
  } catch (cause) {
    throw new TypeError(`${place} must be a certificate revocation list, as PEM or DER`, { cause })
  }
}
