import { createHash, type KeyObject, X509Certificate } from 'node:crypto'
import type { SoapFault } from '../../base/index.js'
import { forge } from '../../base/libraries.cjs'
import { type ElementHandle, escapeText } from '../../xml/index.js'
import { base64In, childOf, firstChild, newId, requiredChild } from '../elements.js'
import { BASE64, DS, securityFault, WSS, WSS_2004, WSSE } from '../names.js'
import type { KeyReference } from '../options.js'

const X509 = `${WSS_2004}x509-token-profile-1.0#X509v3`
const SUBJECT_KEY = `${WSS_2004}x509-token-profile-1.0#X509SubjectKeyIdentifier`
const THUMBPRINT = `${WSS}oasis-wss-soap-message-security-1.1#ThumbprintSHA1`

export const isRsa = (key: KeyObject): boolean => key.asymmetricKeyType === 'rsa'

const sha1 = (bytes: Buffer): Buffer => createHash('sha1').update(bytes).digest()
const serialOf = ({ serialNumber }: X509Certificate): string =>
  serialNumber.replace(/[\dA-F]+/i, (digits) => BigInt(`0x${digits}`).toString())

function identifierOf(cert: X509Certificate, type: string): Buffer {
  if (type === THUMBPRINT) return sha1(cert.raw)
  if (type !== SUBJECT_KEY) throw securityFault('UnsupportedSecurityToken', 'The KeyIdentifier is of an unknown type')
  const { asn1, pki } = forge()
  const extension = pki.certificateFromPem(cert.toString()).getExtension('subjectKeyIdentifier')
  if (extension && 'value' in extension)
    return Buffer.from(String(asn1.fromDer(String(extension.value)).value), 'binary')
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
    const issuer = escapeText(cert.issuer.split('\n').reverse().join(','))
    return named(
      `<ds:X509Data><ds:X509IssuerSerial><ds:X509IssuerName>${issuer}</ds:X509IssuerName><ds:X509SerialNumber>${serialOf(cert)}</ds:X509SerialNumber></ds:X509IssuerSerial></ds:X509Data>`,
    )
  }
  const type = how === 'thumbprint' ? THUMBPRINT : SUBJECT_KEY
  const identifier = identifierOf(cert, type).toString('base64')
  return named(`<wsse:KeyIdentifier EncodingType="${BASE64}" ValueType="${type}">${identifier}</wsse:KeyIdentifier>`)
}

function certificateIn(element: ElementHandle): X509Certificate {
  try {
    const cert = new X509Certificate(base64In(element))
    if (isRsa(cert.publicKey)) return cert
  } catch {
    // Refused below.
  }
  throw securityFault('InvalidSecurityToken', 'The token is no X.509 certificate with an RSA key')
}

/** The certificates that a KeyInfo may mean: the one in the message, or those of `known` that fit. */
export function certificatesNamed(
  keyInfo: ElementHandle,
  tokenWithId: (id: string) => ElementHandle | undefined,
  known: readonly X509Certificate[],
): X509Certificate[] {
  const holder = childOf(keyInfo, WSSE, 'SecurityTokenReference') ?? keyInfo
  const uri = childOf(holder, WSSE, 'Reference')?.attribute('URI')
  const identifier = childOf(holder, WSSE, 'KeyIdentifier')
  const data = childOf(holder, DS, 'X509Data')
  const type = identifier?.attribute('ValueType') ?? ''
  const sent =
    (uri && tokenWithId(uri.slice(1))) ||
    (type === X509 ? identifier : firstChild(data, (one) => one.is(DS, 'X509Certificate')))
  if (sent) return [certificateIn(sent)]
  const usable = known.filter(({ publicKey }) => isRsa(publicKey))
  if (identifier) return usable.filter((cert) => identifierOf(cert, type).equals(base64In(identifier)))
  const issuerSerial = childOf(data, DS, 'X509IssuerSerial')
  // Stacks spell an issuer's name in many ways. The signature decides among those with the same serial number.
  const serial = issuerSerial && requiredChild(issuerSerial, DS, 'X509SerialNumber').text.trim()
  return usable.filter((cert) => serialOf(cert) === serial)
}

/** The fault for a certificate that is not trusted itself or by its issuer, or is not valid at `time`. */
function distrustOf(cert: X509Certificate, trust: readonly X509Certificate[], time: number): SoapFault | undefined {
  const isValid = ({ validFrom, validTo }: X509Certificate): boolean =>
    Date.parse(validFrom) <= time && time <= Date.parse(validTo)
  const anchors = trust.filter(
    (one) => one.raw.equals(cert.raw) || (one.ca && cert.checkIssued(one) && cert.verify(one.publicKey)),
  )
  if (anchors.length === 0) return securityFault('FailedAuthentication', "The signer's certificate is not trusted")
  if (isValid(cert) && anchors.some(isValid)) return undefined
  return securityFault(
    'InvalidSecurityToken',
    "The signer's certificate or its issuer's has expired, or is not yet valid",
  )
}

/** Those of the candidates that are trusted. Throws if none is. */
export function trustedAmong(
  candidates: readonly X509Certificate[],
  trust: readonly X509Certificate[],
  time: number,
): X509Certificate[] {
  const faults = candidates.map((cert) => distrustOf(cert, trust, time))
  if (faults.every(Boolean))
    throw faults[0] ?? securityFault('SecurityTokenUnavailable', "The signer's certificate is not known")
  return candidates.filter((_, index) => !faults[index])
}
