// Whether a signer is trusted: its certificate is listed itself, or leads to a listed authority and is fit to sign.
import type { X509Certificate } from 'node:crypto'
import { type SoapFault, unlessThrown } from '../../base/index.js'
import { securityFault } from '../names.js'
import { Malformed, octets } from './asn1.js'
import { BASIC_CONSTRAINTS, extensionOf, fieldsOf, isRevoked, pathLengthOf, type Revocations } from './x509.js'

export interface Trust {
  readonly trust: readonly X509Certificate[]
  /** Whether the authorities that a message brings along count. */
  readonly intermediates: boolean
  readonly crls: readonly Revocations[]
}

/** A signer's certificate, and then each issuer that came with it. */
export type CertificatePath = readonly X509Certificate[]

const FEWEST_KEY_BITS = 1024
/** RSA with MD2, MD4 and MD5. */
const BROKEN_SIGNATURES = /^1\.2\.840\.113549\.1\.1\.[234]$/
const KEY_USAGE = '2.5.29.15'
const DIGITAL_SIGNATURE_OR_NON_REPUDIATION = 0xc0
const NAME_CONSTRAINTS = '2.5.29.30'
/** The last three restrict nothing that a message relies on: alternative names, policies and extended key usage. */
const KNOWN_EXTENSIONS = [KEY_USAGE, BASIC_CONSTRAINTS, '2.5.29.17', '2.5.29.32', '2.5.29.37']

/** Completes "The signer's certificate …"; '' if nothing is wrong. */
function problemOf(cert: X509Certificate, isSigner: boolean): string {
  const { signatureAlgorithm, extensions } = fieldsOf(cert)
  if ((cert.publicKey.asymmetricKeyDetails?.modulusLength ?? Infinity) < FEWEST_KEY_BITS)
    return `has a key of under ${FEWEST_KEY_BITS} bits`
  if (BROKEN_SIGNATURES.test(signatureAlgorithm)) return 'is signed with MD5 or an older digest'
  const unknown = extensions.find(({ oid, isCritical }) => isCritical && !KNOWN_EXTENSIONS.includes(oid))
  if (unknown) return `has the unknown critical extension ${unknown.oid}`
  if (!isSigner) return extensionOf(cert, NAME_CONSTRAINTS) ? 'has name constraints, which Castile cannot check' : ''
  const usage = extensionOf(cert, KEY_USAGE)
  // The first byte of a bit string counts its unused bits.
  const signs = !usage || octets(usage).charCodeAt(1) & DIGITAL_SIGNATURE_OR_NON_REPUDIATION
  return signs ? '' : 'has a keyUsage that forbids signing'
}

const hasIssued = (issuer: X509Certificate, cert: X509Certificate): boolean =>
  issuer.ca && cert.checkIssued(issuer) && cert.verify(issuer.publicKey)

/** The start of the path that a trusted certificate vouches for, and those that do. */
function anchored(
  path: CertificatePath,
  { trust, intermediates }: Trust,
): { vouched: CertificatePath; anchors: X509Certificate[] } | undefined {
  const listed = trust.filter(({ raw }) => raw.equals(path[0].raw))
  if (listed.length > 0) return { vouched: [], anchors: listed }
  for (const [index, cert] of path.entries()) {
    if (index > 0 && !(intermediates && hasIssued(cert, path[index - 1]))) break
    const anchors = trust.filter((one) => hasIssued(one, cert))
    if (anchors.length > 0) return { vouched: path.slice(0, index + 1), anchors }
  }
  return undefined
}

function distrustOf(path: CertificatePath, settings: Trust, time: number): SoapFault | undefined {
  const found = anchored(path, settings)
  if (!found) return securityFault('FailedAuthentication', "The signer's certificate is not trusted")
  const { vouched, anchors } = found
  const invalid = (problem: string): SoapFault => securityFault('InvalidSecurityToken', problem)
  const isValid = ({ validFrom, validTo }: X509Certificate): boolean =>
    Date.parse(validFrom) <= time && time <= Date.parse(validTo)
  const valid = anchors.filter(isValid)
  if (valid.length === 0 || !vouched.every(isValid))
    return invalid("The signer's certificate or its issuer's has expired, or is not yet valid")
  const unrevoked = valid.filter((anchor) => !isRevoked(anchor, settings.crls))
  if (unrevoked.length === 0 || vouched.some((cert) => isRevoked(cert, settings.crls)))
    return invalid("The signer's certificate or its issuer's is revoked")
  for (const [index, cert] of vouched.entries()) {
    const problem = unlessThrown(Malformed, () => problemOf(cert, index === 0)) ?? 'cannot be read'
    if (problem) return invalid(`${index === 0 ? "The signer's" : "An issuer's"} certificate ${problem}`)
  }
  const allows = (issuer: X509Certificate, index: number): boolean => index < 2 || pathLengthOf(issuer) >= index - 1
  if (!vouched.every(allows) || !unrevoked.some((anchor) => allows(anchor, vouched.length)))
    return invalid("The signer's chain is longer than one of its issuers allows")
  return undefined
}

/** The signers of those paths that are trusted at `time`. Throws if none is. */
export function trustedAmong(paths: readonly CertificatePath[], settings: Trust, time: number): X509Certificate[] {
  const faults = paths.map((path) => distrustOf(path, settings, time))
  if (faults.every(Boolean))
    throw faults[0] ?? securityFault('SecurityTokenUnavailable', "The signer's certificate is not known")
  return paths.filter((_, index) => !faults[index]).map(([signer]) => signer)
}
