import { publicEncrypt, type X509Certificate } from 'node:crypto'
import { asBuffer } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { type Envelope, leniencyFor } from '../../soap/index.js'
import { checkContent, decodeDocument, type ElementHandle, type QName } from '../../xml/index.js'
import { algorithmOf, base64In, childOf, firstChild, newId, requiredChild } from '../elements.js'
import { nameCertificate } from '../keys/certificates.js'
import { CIPHERS, DS, failedCheck, securityFault, WSS, WSSE, XENC, XENC_11 } from '../names.js'
import { withText } from '../parts.js'
import type { Decrypting, Encrypting } from '../settings.js'
import { decipher, encipher, unwrapKey } from './ciphers.js'

const RSA_OAEP = `${XENC}rsa-oaep-mgf1p`
const KEY_TRANSPORTS = [RSA_OAEP, `${XENC_11}rsa-oaep`]
const WSSE_11 = `${WSS}oasis-wss-wssecurity-secext-1.1.xsd`
const KEY_TOKEN = `${WSS}oasis-wss-soap-message-security-1.1#EncryptedKey`

const methodXml = (algorithm: string): string => `<xenc:EncryptionMethod Algorithm="${algorithm}"/>`
const cipherDataXml = (value: Buffer): string =>
  `<xenc:CipherData><xenc:CipherValue>${value.toString('base64')}</xenc:CipherValue></xenc:CipherData>`
const cipherValueIn = (holder: ElementHandle): Buffer =>
  base64In(requiredChild(requiredChild(holder, XENC, 'CipherData'), XENC, 'CipherValue'))

/** Encrypts the Body's content. Gives what takes its place, and the step for the Security header. */
export function encryptContent(
  content: string,
  cert: X509Certificate,
  { cipher, keyReference }: Encrypting,
): { content: string; step: string } {
  const { key, value } = encipher(cipher, asBuffer(content))
  const [dataId, keyId] = [newId(), newId()]
  const { keyInfo, token } = nameCertificate(cert, keyReference)
  return {
    content:
      `<xenc:EncryptedData xmlns:xenc="${XENC}" Id="${dataId}" Type="${XENC}Content">${methodXml(cipher)}` +
      `<ds:KeyInfo xmlns:ds="${DS}"><wsse:SecurityTokenReference xmlns:wsse="${WSSE}" xmlns:wsse11="${WSSE_11}" wsse11:TokenType="${KEY_TOKEN}">` +
      `<wsse:Reference URI="#${keyId}"/></wsse:SecurityTokenReference></ds:KeyInfo>${cipherDataXml(value)}</xenc:EncryptedData>`,
    step:
      `${token}<xenc:EncryptedKey xmlns:xenc="${XENC}" Id="${keyId}">${methodXml(RSA_OAEP)}${keyInfo}${cipherDataXml(publicEncrypt(cert.publicKey, key))}` +
      `<xenc:ReferenceList><xenc:DataReference URI="#${dataId}"/></xenc:ReferenceList></xenc:EncryptedKey>`,
  }
}

/** The hash that a DigestMethod or an MGF names; SHA-1 if there is none. */
const hashOf = (method?: ElementHandle): string => /sha(224|256|384|512)$/.exec(algorithmOf(method))?.[0] ?? 'sha1'

/** Checks the algorithms now, and gives the function that decrypts, whose failures must all look alike. */
function decrypterOf(data: ElementHandle, encryptedKey: ElementHandle, { key, allowCbc }: Decrypting): () => Buffer {
  const cipher = algorithmOf(childOf(data, XENC, 'EncryptionMethod'))
  const transport = requiredChild(encryptedKey, XENC, 'EncryptionMethod')
  const isKnown = Object.values<string>(CIPHERS).includes(cipher) && (allowCbc || cipher.endsWith('-gcm'))
  if (!isKnown || !KEY_TRANSPORTS.includes(algorithmOf(transport)))
    throw securityFault(
      'UnsupportedAlgorithm',
      `Only RSA-OAEP with AES-GCM${allowCbc ? ' or AES-CBC' : ''} is accepted`,
    )
  const [hash, maskHash] = [childOf(transport, DS, 'DigestMethod'), childOf(transport, XENC_11, 'MGF')].map(hashOf)
  const label = base64In(childOf(transport, XENC, 'OAEPparams'))
  const [wrapped, value] = [encryptedKey, data].map(cipherValueIn)
  return () => decipher(cipher, unwrapKey(key, wrapped, hash, maskHash, label), value)
}

/** The envelope with the plain content in the place of its Body's EncryptedData. */
export function decrypted(
  envelope: Envelope,
  headerKey: ElementHandle | undefined,
  decrypting: Decrypting | undefined,
  mayBePlain: boolean,
): Envelope {
  const { body, options } = envelope
  const isData = (element?: QName): boolean => element?.local === 'EncryptedData' && element.namespace === XENC
  if (!decrypting) {
    if (!headerKey || !isData(envelope.peekBody())) return envelope
    throw securityFault('InvalidSecurity', 'The Body is encrypted, but the receiver has no decrypt option')
  }
  const plain = !mayBePlain && firstChild(body, (child) => !isData(child))
  if (plain) throw securityFault('InvalidSecurity', `The Body's ${shorten(plain.local)} is not encrypted`)
  const data = childOf(body, XENC, 'EncryptedData')
  if (!data) return envelope
  const encryptedKey = childOf(childOf(data, DS, 'KeyInfo'), XENC, 'EncryptedKey') ?? headerKey
  if (!encryptedKey) throw securityFault('InvalidSecurity', 'The message has no EncryptedKey')
  const decrypt = decrypterOf(data, encryptedKey, decrypting)
  const { start, end } = data
  try {
    const content = decodeDocument(decrypt(), 'utf-8')
    // It must be well-formed by itself, or it could close the Body and open another.
    checkContent(content, options.limits, leniencyFor(options), options.budget, body.scope)
    return withText(envelope, start, end, content)
  } catch {
    throw failedCheck()
  }
}
