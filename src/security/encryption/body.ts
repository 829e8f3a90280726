import type { X509Certificate } from 'node:crypto'
import { promisify } from 'node:util'
import library from 'xml-encryption'
import type { Limits } from '../../base/index.js'
import { escapeAttribute } from '../../xml/index.js'
import {
  algorithmOf,
  bytesOf,
  childOf,
  contentXml,
  empty,
  insert,
  parseForeign,
  parseOwn,
  requiredChild,
} from '../dom.js'
import { nameCertificate } from '../keys/certificates.js'
import { newId } from '../message.js'
import { CIPHERS, DS, failedCheck, securityFault, WSS, WSSE, XENC, XENC_11 } from '../names.js'
import type { Element } from '../nodes.js'
import type { Decrypting, Encrypting } from '../settings.js'

const RSA_OAEP = `${XENC}rsa-oaep-mgf1p`
const KEY_TRANSPORTS = [RSA_OAEP, `${XENC_11}rsa-oaep`]
const WSSE_11 = `${WSS}oasis-wss-wssecurity-secext-1.1.xsd`
const KEY_TOKEN = `${WSS}oasis-wss-soap-message-security-1.1#EncryptedKey`

const methodXml = (algorithm: string, content = ''): string =>
  `<xenc:EncryptionMethod Algorithm="${escapeAttribute(algorithm)}">${content}</xenc:EncryptionMethod>`

const cipherDataXml = (holder: Element): string => {
  const value = bytesOf(requiredChild(requiredChild(holder, XENC, 'CipherData'), XENC, 'CipherValue'))
  return `<xenc:CipherData><xenc:CipherValue>${value.toString('base64')}</xenc:CipherValue></xenc:CipherData>`
}

const keyInside = (data: Element): Element | undefined => childOf(childOf(data, DS, 'KeyInfo'), XENC, 'EncryptedKey')

/** Encrypts the Body's content. The library puts the key inside the data; WS-Security wants it in the header. */
export async function encrypt(
  body: Element,
  cert: X509Certificate,
  { cipher, keyReference }: Encrypting,
  prepend: (xml: string) => Element,
): Promise<void> {
  if (!body.firstChild) return
  const data = parseOwn(
    await promisify(library.encrypt)(contentXml(body), {
      rsa_pub: cert.publicKey,
      pem: cert.toString(),
      encryptionAlgorithm: cipher,
      keyEncryptionAlgorithm: RSA_OAEP,
      disallowEncryptionWithInsecureAlgorithm: false,
      warnInsecureAlgorithm: false,
    }),
  )
  const key = requiredChild(requiredChild(data, DS, 'KeyInfo'), XENC, 'EncryptedKey')
  const [dataId, keyId] = [newId(), newId()]
  const { keyInfo, token } = await nameCertificate(cert, keyReference)
  empty(body)
  insert(
    body,
    `<xenc:EncryptedData xmlns:xenc="${XENC}" Id="${dataId}" Type="${XENC}Content">${methodXml(cipher)}` +
      `<ds:KeyInfo xmlns:ds="${DS}"><wsse:SecurityTokenReference xmlns:wsse="${WSSE}" xmlns:wsse11="${WSSE_11}" wsse11:TokenType="${KEY_TOKEN}">` +
      `<wsse:Reference URI="#${keyId}"/></wsse:SecurityTokenReference></ds:KeyInfo>${cipherDataXml(data)}</xenc:EncryptedData>`,
  )
  prepend(
    `${token}<xenc:EncryptedKey xmlns:xenc="${XENC}" Id="${keyId}">${methodXml(RSA_OAEP)}${keyInfo}${cipherDataXml(key)}` +
      `<xenc:ReferenceList><xenc:DataReference URI="#${dataId}"/></xenc:ReferenceList></xenc:EncryptedKey>`,
  )
}

/** The library searches a document by local names, so it gets one that holds only what we have checked. */
function decryptable(data: Element, key: Element, allowCbc: boolean): string {
  const cipher = algorithmOf(childOf(data, XENC, 'EncryptionMethod'))
  const transport = requiredChild(key, XENC, 'EncryptionMethod')
  const isKnown = Object.values<string>(CIPHERS).includes(cipher) && (allowCbc || cipher.endsWith('-gcm'))
  if (!isKnown || !KEY_TRANSPORTS.includes(algorithmOf(transport)))
    throw securityFault(
      'UnsupportedAlgorithm',
      `Only RSA-OAEP with AES-GCM${allowCbc ? ' or AES-CBC' : ''} is accepted`,
    )
  const parameters = [childOf(transport, DS, 'DigestMethod'), childOf(transport, XENC_11, 'MGF')]
    .map((one) => (one ? `<${one.localName} Algorithm="${escapeAttribute(algorithmOf(one))}"/>` : ''))
    .join('')
  const label = `<OAEPparams>${bytesOf(childOf(transport, XENC, 'OAEPparams')).toString('base64')}</OAEPparams>`
  return (
    `<xenc:EncryptedData xmlns:xenc="${XENC}">${methodXml(cipher)}<KeyInfo><xenc:EncryptedKey>` +
    `${methodXml(algorithmOf(transport), parameters + label)}${cipherDataXml(key)}</xenc:EncryptedKey></KeyInfo>` +
    `${cipherDataXml(data)}</xenc:EncryptedData>`
  )
}

/** Puts the plain content in the place of the Body's EncryptedData. */
export async function decrypt(
  body: Element,
  headerKey: Element | undefined,
  { key, allowCbc }: Decrypting,
  limits: Limits,
): Promise<void> {
  const data = requiredChild(body, XENC, 'EncryptedData')
  const encryptedKey = keyInside(data) ?? headerKey
  if (!encryptedKey) throw securityFault('InvalidSecurity', 'The message has no EncryptedKey')
  const xml = decryptable(data, encryptedKey, allowCbc)
  try {
    const options = { key, disallowDecryptionWithInsecureAlgorithm: false, warnInsecureAlgorithm: false }
    insert(body, await promisify(library.decrypt)(xml, options), data, (text) => parseForeign(text, limits))
    body.removeChild(data)
  } catch {
    throw failedCheck()
  }
}
