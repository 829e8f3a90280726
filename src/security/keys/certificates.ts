import { createHash, type KeyObject, X509Certificate } from 'node:crypto'
import { type ElementHandle, escapeText } from '../../xml/index.js'
import { base64In, childOf, firstChild, newId, requiredChild } from '../elements.js'
import { BASE64, DS, securityFault, WSS, WSS_2004, WSSE } from '../names.js'
import type { KeyReference } from '../options.js'
import { binary, children, derOf, octets, parseAsn1 } from './asn1.js'
import type { CertificatePath } from './trust.js'
import { extensionOf, issuerNameOf } from './x509.js'

const X509 = `${WSS_2004}x509-token-profile-1.0#X509v3`
const PKI_PATH = `${WSS_2004}x509-token-profile-1.0#X509PKIPathv1`
/** Each certificate of a path costs a check of a signature, before its sender is known. */
const MOST_IN_PATH = 8
const MOST_PATH_BYTES = 64 * 1024
const SUBJECT_KEY_EXTENSION = '2.5.29.14'
const SUBJECT_KEY = `${WSS_2004}x509-token-profile-1.0#X509SubjectKeyIdentifier`
const THUMBPRINT = `${WSS}oasis-wss-soap-message-security-1.1#ThumbprintSHA1`

export const isRsa = (key: KeyObject): boolean => key.asymmetricKeyType === 'rsa'

const sha1 = (bytes: Buffer): Buffer => createHash('sha1').update(bytes).digest()
const serialOf = ({ serialNumber }: X509Certificate): string =>
  serialNumber.replace(/[\dA-F]+/i, (digits) => BigInt(`0x${digits}`).toString())

function identifierOf(cert: X509Certificate, type: string): Buffer {
  if (type === THUMBPRINT) return sha1(cert.raw)
  if (type !== SUBJECT_KEY) throw securityFault('UnsupportedSecurityToken', 'The KeyIdentifier is of an unknown type')
  const extension = extensionOf(cert, SUBJECT_KEY_EXTENSION)
  if (extension) return binary(octets(extension))
  // What RFC 5280 suggests, and other stacks work out, for a certificate without the extension.
  return sha1(cert.publicKey.export({ type: 'pkcs1', format: 'der' }))
}

/** The KeyInfo that names a certificate, and the token that must stand before it in the header, or ''. */
export function nameCertificate(cert: X509Certificate, how: KeyReference): { keyInfo: string; token: string } {
  const named = (reference: string, token = '') => ({
    keyInfo: `<ds:KeyInfo xmlns:ds="${DS}"><wsse:SecurityTokenReference>${reference}</wsse:SecurityTokenReference></ds:KeyInfo>`,
    token,
  })
  if (how === 'binaryToken') {
    const id = newId()
    return named(
      `<wsse:Reference URI="#${id}" ValueType="${X509}"/>`,
      `<wsse:BinarySecurityToken wsu:Id="${id}" EncodingType="${BASE64}" ValueType="${X509}">${cert.raw.toString('base64')}</wsse:BinarySecurityToken>`,
    )
  }
  if (how === 'issuerSerial') {
    const issuer = escapeText(issuerNameOf(cert))
    return named(
      `<ds:X509Data><ds:X509IssuerSerial><ds:X509IssuerName>${issuer}</ds:X509IssuerName><ds:X509SerialNumber>${serialOf(cert)}</ds:X509SerialNumber></ds:X509IssuerSerial></ds:X509Data>`,
    )
  }
  const type = how === 'thumbprint' ? THUMBPRINT : SUBJECT_KEY
  const identifier = identifierOf(cert, type).toString('base64')
  return named(`<wsse:KeyIdentifier EncodingType="${BASE64}" ValueType="${type}">${identifier}</wsse:KeyIdentifier>`)
}

function splitPath(bytes: Buffer): Buffer[] {
  const parts = bytes.length > MOST_PATH_BYTES ? [] : children(parseAsn1(bytes))
  return parts.length > MOST_IN_PATH ? [] : parts.map(derOf).reverse()
}

function pathIn(token: ElementHandle): CertificatePath {
  const isPath = token.attribute('ValueType') === PKI_PATH
  try {
    const bytes = base64In(token)
    const path = (isPath ? splitPath(bytes) : [bytes]).map((der) => new X509Certificate(der))
    const [key] = path.map(({ publicKey }) => publicKey)
    if (key && isRsa(key)) return path
  } catch {
    // Refused below.
  }
  const wanted = isPath
    ? `path of up to ${MOST_IN_PATH} X.509 certificates and ${MOST_PATH_BYTES / 1024} KB`
    : 'X.509 certificate'
  throw securityFault('InvalidSecurityToken', `The token is no ${wanted} with an RSA key`)
}

/** The certificates that a KeyInfo may mean: the one in the message, or those of `known` that fit. */
export function certificatesNamed(
  keyInfo: ElementHandle,
  tokenWithId: (id: string) => ElementHandle | undefined,
  known: readonly X509Certificate[],
): CertificatePath[] {
  const holder = childOf(keyInfo, WSSE, 'SecurityTokenReference') ?? keyInfo
  const uri = childOf(holder, WSSE, 'Reference')?.attribute('URI')
  const identifier = childOf(holder, WSSE, 'KeyIdentifier')
  const data = childOf(holder, DS, 'X509Data')
  const type = identifier?.attribute('ValueType') ?? ''
  const sent =
    (uri && tokenWithId(uri.slice(1))) ||
    (type === X509 ? identifier : firstChild(data, (one) => one.is(DS, 'X509Certificate')))
  if (sent) return [pathIn(sent)]
  const usable = known.filter(({ publicKey }) => isRsa(publicKey)).map((cert) => [cert])
  if (identifier) return usable.filter(([cert]) => identifierOf(cert, type).equals(base64In(identifier)))
  const issuerSerial = childOf(data, DS, 'X509IssuerSerial')
  // Stacks spell an issuer's name in many ways. The signature decides among those with the same serial number.
  const serial = issuerSerial && requiredChild(issuerSerial, DS, 'X509SerialNumber').text.trim()
  return usable.filter(([cert]) => serialOf(cert) === serial)
}
