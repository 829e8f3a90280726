import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { refuseUnknownOptions, suggestion } from '../base/index.js'
import { indexOfForbidden } from '../xml/index.js'
import { CIPHERS, SIGNATURES } from './names.js'
import type { KeyReference, PasswordLookup, UsernameToken, WsSecurityOptions } from './options.js'
import { type ReplayCache, resolveReplayCache } from './replay/cache.js'

const OPTIONS = ['usernameToken', 'timestamp', 'now', 'sign', 'verify', 'encrypt', 'decrypt', 'replay']
const KEY_REFERENCES: KeyReference[] = ['binaryToken', 'issuerSerial', 'subjectKeyIdentifier', 'thumbprint']
const PART_WORDS = ['body', 'timestamp', 'addressing', 'usernameToken']
const DEFAULT_TTL = 300_000
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g

export interface Signing {
  key: KeyObject
  cert: X509Certificate
  parts: readonly string[]
  algorithm: (typeof SIGNATURES)[keyof typeof SIGNATURES]
  keyReference: KeyReference
}

export interface Verifying {
  trust: readonly X509Certificate[]
  parts: readonly string[]
  allowUnsigned: readonly string[]
  allowSha1: boolean
}

export interface Encrypting {
  cert?: X509Certificate
  cipher: string
  keyReference: KeyReference
  isFirst: boolean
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
  refuseUnknownOptions(options, OPTIONS)
  const { timestamp, now = Date.now } = options
  if (typeof now !== 'function') throw new TypeError('now must be a function that gives the time')
  const sign = signing(options)
  return {
    ...tokenSettings(options),
    sendsTimestamp: Boolean(timestamp || sign?.parts.includes('timestamp')),
    demandsTimestamp: Boolean(timestamp),
    ttl: ttlOf(options),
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

function ttlOf({ timestamp }: WsSecurityOptions): number {
  if (!timestamp || timestamp === true) return DEFAULT_TTL
  refuseUnknownOptions(timestamp, ['ttl'], 'timestamp.')
  const { ttl = DEFAULT_TTL } = timestamp
  if (!Number.isFinite(ttl) || ttl < 1000) throw new TypeError('timestamp.ttl is in milliseconds, and at least 1000')
  return ttl
}

function tokenSettings({ usernameToken: token }: WsSecurityOptions): Pick<Settings, 'credentials' | 'lookup'> {
  if (token === undefined) return {}
  if (typeof token === 'function') return { lookup: token }
  if (isLookup(token)) {
    refuseUnknownOptions(token, ['lookup'], 'usernameToken.')
    if (typeof token.lookup !== 'function') throw new TypeError('usernameToken.lookup must be a function')
    return { lookup: token.lookup }
  }
  refuseUnknownOptions(token, ['username', 'password', 'digest'], 'usernameToken.')
  for (const name of ['username', 'password'] as const) {
    if (typeof token[name] !== 'string' || indexOfForbidden(token[name]) >= 0)
      throw new TypeError(`usernameToken.${name} must be text that XML can carry`)
  }
  return { credentials: token, lookup: (username) => (username === token.username ? token.password : undefined) }
}

const isLookup = (token: object): token is { lookup: PasswordLookup } => 'lookup' in Object(token)

function signing({ sign, timestamp, usernameToken }: WsSecurityOptions): Signing | undefined {
  if (sign === undefined) return undefined
  refuseUnknownOptions(sign, ['key', 'cert', 'parts', 'algorithm', 'keyReference'], 'sign.')
  const key = privateKey(sign.key, 'sign.key')
  const certs = certificates(sign.cert, 'sign.cert')
  const cert = certs.find((one) => one.checkPrivateKey(key))
  if (!cert) throw new TypeError('sign.key is not the key of sign.cert')
  const parts = names(sign.parts ?? (timestamp === false ? ['body'] : ['body', 'timestamp']), 'sign.parts')
  if (parts.length === 0) throw new TypeError('sign.parts must name at least one part')
  if (parts.includes('usernameToken') && !usernameToken)
    throw new TypeError('sign.parts names usernameToken, but that option is not given')
  return {
    key,
    cert,
    parts,
    algorithm: SIGNATURES[oneOf(sign.algorithm ?? 'rsa-sha256', Object.keys(SIGNATURES), 'sign.algorithm')],
    keyReference: oneOf(sign.keyReference ?? 'binaryToken', KEY_REFERENCES, 'sign.keyReference'),
  }
}

function verifying({ verify, sign }: WsSecurityOptions): Verifying | undefined {
  if (verify === undefined) return undefined
  refuseUnknownOptions(verify, ['trust', 'parts', 'allowUnsigned', 'allowSha1'], 'verify.')
  if (!Array.isArray(verify.trust) || verify.trust.length === 0)
    throw new TypeError('verify.trust must be a list of at least one certificate')
  return {
    trust: verify.trust.flatMap((pem, index) => certificates(pem, `verify.trust[${index}]`)),
    parts: ['body', ...names(verify.parts ?? ['timestamp'], 'verify.parts')],
    allowUnsigned: names(verify.allowUnsigned ?? ['addressing'], 'verify.allowUnsigned'),
    allowSha1: (verify.allowSha1 ?? sign?.algorithm === 'rsa-sha1') === true,
  }
}

function encrypting({ encrypt, verify }: WsSecurityOptions): Encrypting | undefined {
  if (encrypt === undefined) return undefined
  refuseUnknownOptions(encrypt, ['cert', 'algorithm', 'keyReference', 'order'], 'encrypt.')
  const cert = encrypt.cert === undefined ? undefined : certificates(encrypt.cert, 'encrypt.cert')[0]
  if (!cert && !verify) throw new TypeError("encrypt needs a cert, or verify so as to encrypt for the request's signer")
  if (cert && !isRsa(cert.publicKey)) throw new TypeError('encrypt.cert must hold an RSA key')
  const order = oneOf(encrypt.order ?? 'signThenEncrypt', ['signThenEncrypt', 'encryptThenSign'], 'encrypt.order')
  return {
    cert,
    cipher: CIPHERS[oneOf(encrypt.algorithm ?? 'aes256-gcm', Object.keys(CIPHERS), 'encrypt.algorithm')],
    keyReference: oneOf(encrypt.keyReference ?? 'issuerSerial', KEY_REFERENCES, 'encrypt.keyReference'),
    isFirst: order === 'encryptThenSign',
  }
}

function decrypting({ decrypt, encrypt }: WsSecurityOptions): Decrypting | undefined {
  if (decrypt === undefined) return undefined
  refuseUnknownOptions(decrypt, ['key', 'allowCbc'], 'decrypt.')
  const allowCbc = (decrypt.allowCbc ?? encrypt?.algorithm?.endsWith('-cbc')) === true
  return { key: privateKey(decrypt.key, 'decrypt.key'), allowCbc }
}

function oneOf<Name extends string>(name: Name, known: readonly string[], place: string): Name {
  if (known.includes(name)) return name
  throw new TypeError(`${place} must be one of ${known.join(', ')}${suggestion(String(name), known)}`)
}

function names(given: readonly string[], place: string): readonly string[] {
  if (!Array.isArray(given) || given.some((name) => typeof name !== 'string'))
    throw new TypeError(`${place} must be a list of names`)
  // `Body` would count as a header that the message lacks, and the Body would go unsigned.
  for (const name of given) {
    const word = PART_WORDS.find((one) => one !== name && one.toLowerCase() === name.toLowerCase())
    if (word)
      throw new TypeError(`${place} has ${name}; write ${word}, or {namespace}${name} for a header of that name`)
  }
  return given
}

export const isRsa = (key: KeyObject): boolean => key.asymmetricKeyType === 'rsa'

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
