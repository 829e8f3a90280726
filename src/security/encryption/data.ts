// The elements of XML Encryption, in both directions.
import { type KeyObject, publicEncrypt } from 'node:crypto'
import { asBuffer, type SoapFault } from '../../base/index.js'
import { decodeDocument, type ElementHandle } from '../../xml/index.js'
import { algorithmOf, base64In, childOf, requiredChild } from '../elements.js'
import { FEWEST_KEY_BYTES } from '../keys/derived.js'
import { CIPHERS, DS, failedCheck, securityFault, WSSE, XENC, XENC_11 } from '../names.js'
import { decipher, encipher, keyLengthOf, unwrapKey } from './ciphers.js'

const RSA_OAEP = `${XENC}rsa-oaep-mgf1p`
const KEY_TRANSPORTS = [RSA_OAEP, `${XENC_11}rsa-oaep`]

const contentXml = (algorithm: string, reference: string, value: Buffer): string =>
  `<xenc:EncryptionMethod Algorithm="${algorithm}"/><ds:KeyInfo xmlns:ds="${DS}" xmlns:wsse="${WSSE}">${reference}</ds:KeyInfo>` +
  `<xenc:CipherData><xenc:CipherValue>${value.toString('base64')}</xenc:CipherValue></xenc:CipherData>`

export const cipherValueIn = (holder: ElementHandle): Buffer =>
  base64In(requiredChild(requiredChild(holder, XENC, 'CipherData'), XENC, 'CipherValue'))

/** `reference` names the key. */
export const encryptedDataXml = (
  plain: string,
  type: 'Content' | 'Element',
  id: string,
  cipher: string,
  { secret, reference }: { secret: Buffer; reference: string },
): string =>
  `<xenc:EncryptedData xmlns:xenc="${XENC}" Id="${id}" Type="${XENC}${type}">${contentXml(cipher, reference, encipher(cipher, secret, asBuffer(plain)))}</xenc:EncryptedData>`

/** `reference` names the certificate that holds `publicKey`. */
export const encryptedKeyXml = (secret: Buffer, id: string, publicKey: KeyObject, reference: string): string =>
  `<xenc:EncryptedKey xmlns:xenc="${XENC}" Id="${id}">${contentXml(RSA_OAEP, reference, publicEncrypt(publicKey, secret))}</xenc:EncryptedKey>`

export const referenceListXml = (ids: readonly string[]): string =>
  `<xenc:ReferenceList xmlns:xenc="${XENC}">${ids.map((id) => `<xenc:DataReference URI="#${id}"/>`).join('')}</xenc:ReferenceList>`

const isCbc = (cipher: string): boolean => cipher.endsWith('-cbc')

const notAccepted = (weakest: string): SoapFault =>
  securityFault(
    'UnsupportedAlgorithm',
    `Only RSA-OAEP with AES-GCM${isCbc(weakest) ? ' or AES-CBC' : ''}, of ${keyLengthOf(weakest) * 8} bits or more, is accepted`,
  )

/** The cipher of an EncryptedData, unless it is weaker than `weakest`. */
export function acceptedCipher(data: ElementHandle, weakest: string): string {
  const cipher = algorithmOf(childOf(data, XENC, 'EncryptionMethod'))
  const isKnown = Object.values<string>(CIPHERS).includes(cipher)
  if (!isKnown || keyLengthOf(cipher) < keyLengthOf(weakest) || (isCbc(cipher) && !isCbc(weakest)))
    throw notAccepted(weakest)
  return cipher
}

/** The hash that a DigestMethod or an MGF names; SHA-1 if there is none. */
const hashOf = (method?: ElementHandle): string => /sha(224|256|384|512)$/.exec(algorithmOf(method))?.[0] ?? 'sha1'

/** Every failure of a decryption looks alike, since a difference would say something about the plain text. */
export function alike<Result>(decrypt: () => Result): Result {
  try {
    return decrypt()
  } catch {
    throw failedCheck()
  }
}

export function decryptedKey(encryptedKey: ElementHandle, key: KeyObject, weakest: string): Buffer {
  const transport = requiredChild(encryptedKey, XENC, 'EncryptionMethod')
  if (!KEY_TRANSPORTS.includes(algorithmOf(transport))) throw notAccepted(weakest)
  const [hash, maskHash] = [childOf(transport, DS, 'DigestMethod'), childOf(transport, XENC_11, 'MGF')].map(hashOf)
  const [label, wrapped] = [base64In(childOf(transport, XENC, 'OAEPparams')), cipherValueIn(encryptedKey)]
  const secret = alike(() => unwrapKey(key, wrapped, hash, maskHash, label))
  if (secret.length < FEWEST_KEY_BYTES) throw failedCheck()
  return secret
}

export const decryptedText = (cipher: string, secret: Buffer, value: Buffer): string =>
  decodeDocument(decipher(cipher, secret, value), 'utf-8')
