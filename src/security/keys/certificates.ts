// How XML names an X.509 certificate, in both directions.
import { createHash, type KeyObject, X509Certificate } from 'node:crypto'
import { type ElementHandle, escapeText } from '../../xml/index.js'
import { familyOf } from '../dsig/algorithms.js'
import type { VerifyingKey } from '../dsig/verify.js'
import { base64In, childOf, requiredChild } from '../elements.js'
import { BASE64, DS, securityFault, WSS_11, WSS_2004, WSSE } from '../names.js'
import { binary, children, derOf, octets, parseAsn1 } from './asn1.js'
import { type CertificatePath, type Trust, trustedAmong } from './trust.js'
import { extensionOf, issuerNameOf } from './x509.js'

export const X509 = `${WSS_2004}x509-token-profile-1.0#X509v3`
const PKI_PATH = `${WSS_2004}x509-token-profile-1.0#X509PKIPathv1`
/** Each certificate of a path costs a check of a signature, before its sender is known. */
const MOST_IN_PATH = 8
const MOST_PATH_BYTES = 64 * 1024
const SUBJECT_KEY_EXTENSION = '2.5.29.14'
const SUBJECT_KEY = `${WSS_2004}x509-token-profile-1.0#X509SubjectKeyIdentifier`
const THUMBPRINT = `${WSS_11}#ThumbprintSHA1`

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

export const certificateTokenXml = ({ raw }: X509Certificate, id?: string): string =>
  `<wsse:BinarySecurityToken${id ? ` wsu:Id="${id}"` : ''} EncodingType="${BASE64}" ValueType="${X509}">${raw.toString('base64')}</wsse:BinarySecurityToken>`

export const keyIdentifierXml = (type: string, identifier: Buffer): string =>
  `<wsse:KeyIdentifier EncodingType="${BASE64}" ValueType="${type}">${identifier.toString('base64')}</wsse:KeyIdentifier>`

/** The content of a SecurityTokenReference to a certificate that the message does not hold. */
export function certificateNameXml(
  cert: X509Certificate,
  how: 'issuerSerial' | 'subjectKeyIdentifier' | 'thumbprint',
): string {
  if (how === 'issuerSerial') {
    const issuer = escapeText(issuerNameOf(cert))
    return `<ds:X509Data><ds:X509IssuerSerial><ds:X509IssuerName>${issuer}</ds:X509IssuerName><ds:X509SerialNumber>${serialOf(cert)}</ds:X509SerialNumber></ds:X509IssuerSerial></ds:X509Data>`
  }
  const type = how === 'thumbprint' ? THUMBPRINT : SUBJECT_KEY
  return keyIdentifierXml(type, identifierOf(cert, type))
}

function splitPath(bytes: Buffer): Buffer[] {
  return bytes.length > MOST_PATH_BYTES ? [] : children(parseAsn1(bytes)).map(derOf).reverse()
}

/** X509Data holds a chain in any order. */
function fromLeaf(certificates: X509Certificate[]): X509Certificate[] {
  const isIssuer = (one: X509Certificate, of: X509Certificate): boolean => one !== of && of.checkIssued(one)
  const path = [certificates.find((one) => !certificates.some((other) => isIssuer(one, other))) ?? certificates[0]]
  for (const last of path) {
    const issuer = certificates.find((one) => !path.includes(one) && isIssuer(one, last))
    if (issuer) path.push(issuer)
  }
  return path
}

/** The path in a PKIPath token, or in one or more elements that each hold a certificate. */
function pathIn(tokens: ElementHandle[], takesEc: boolean): CertificatePath {
  const isPkiPath = tokens[0].attribute('ValueType') === PKI_PATH
  try {
    const encoded = isPkiPath ? splitPath(base64In(tokens[0])) : tokens.map(base64In)
    const given = encoded.length > MOST_IN_PATH ? [] : encoded.map((der) => new X509Certificate(der))
    const path = isPkiPath ? given : fromLeaf(given)
    if (takesEc ? familyOf(path[0].publicKey) : isRsa(path[0].publicKey)) return path
  } catch {
    // Refused below.
  }
  const wanted =
    isPkiPath || tokens.length > 1
      ? `path of up to ${MOST_IN_PATH} X.509 certificates and ${MOST_PATH_BYTES / 1024} KB`
      : 'X.509 certificate'
  throw securityFault('InvalidSecurityToken', `The token is no ${wanted} with an RSA${takesEc ? ' or EC' : ''} key`)
}

/** The certificates that a KeyInfo holds itself, or `undefined`. */
export function pathInData(keyInfo: ElementHandle | undefined, takesEc = false): CertificatePath | undefined {
  const sent: ElementHandle[] = []
  for (const one of childOf(keyInfo, DS, 'X509Data')?.elements() ?? [])
    if (one.is(DS, 'X509Certificate') && sent.length <= MOST_IN_PATH) sent.push(one)
  return sent.length > 0 ? pathIn(sent, takesEc) : undefined
}

/** The certificates that a KeyInfo may mean: the one in the message, or those of `known` that fit. */
function certificatesNamed(
  keyInfo: ElementHandle,
  token: ElementHandle | undefined,
  known: readonly X509Certificate[],
): CertificatePath[] {
  const holder = childOf(keyInfo, WSSE, 'SecurityTokenReference') ?? keyInfo
  const identifier = childOf(holder, WSSE, 'KeyIdentifier')
  const type = identifier?.attribute('ValueType') ?? ''
  const sent = token ?? (type === X509 ? identifier : undefined)
  const path = sent ? pathIn([sent], false) : pathInData(holder)
  if (path) return [path]
  const usable = known.filter(({ publicKey }) => isRsa(publicKey)).map((cert) => [cert])
  if (identifier) return usable.filter(([cert]) => identifierOf(cert, type).equals(base64In(identifier)))
  const issuerSerial = childOf(childOf(holder, DS, 'X509Data'), DS, 'X509IssuerSerial')
  // Stacks spell an issuer's name in many ways. The signature decides among those with the same serial number.
  const serial = issuerSerial && requiredChild(issuerSerial, DS, 'X509SerialNumber').text.trim()
  return usable.filter(([cert]) => serialOf(cert) === serial)
}

const keysAmong = (paths: CertificatePath[], trust: Trust, time: number): VerifyingKey[] =>
  trustedAmong(paths, trust, time).map((signer) => ({ key: signer.publicKey, signer }))

/** The trusted signers that the KeyInfo of a message may mean. `token` is the element that it refers to, if any. */
export const messageSigners = (
  keyInfo: ElementHandle,
  token: ElementHandle | undefined,
  trust: Trust,
  time: number,
): VerifyingKey[] => keysAmong(certificatesNamed(keyInfo, token, trust.trust), trust, time)

/** The same for a document. One that brings no certificate may be by any that is itself trusted. */
export function documentSigners(keyInfo: ElementHandle | undefined, trust: Trust, time: number): VerifyingKey[] {
  const path = pathInData(keyInfo, true)
  return keysAmong(path ? [path] : trust.trust.map((cert) => [cert]), trust, time)
}
