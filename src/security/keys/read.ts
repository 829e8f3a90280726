// Keys and certificates as users give them. `place` names the option in an error, which never quotes a key.
import { createPrivateKey, KeyObject, X509Certificate } from 'node:crypto'
import { asBuffer, isBytes, unlessThrown } from '../../base/index.js'
import { type Family, familyOf, type Hash } from '../dsig/algorithms.js'
import { type Signer, signerOf } from '../dsig/sign.js'
import { isSignatureOf } from '../dsig/verify.js'
import { binary, children, Malformed, octets, parseAsn1 } from './asn1.js'
import type { SigningFunction } from './options.js'
import type { Trust } from './trust.js'
import { parseCrl, type Revocations } from './x509.js'

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g
const CRL = /(?<=-----BEGIN X509 CRL-----)[^-]+(?=-----END X509 CRL-----)/g
const CURVE_BYTES: Record<string, number> = { prime256v1: 32, secp384r1: 48, secp521r1: 66 }

type Material = string | Buffer

/** Who signs: a certificate, and the use of its key. */
export interface Party {
  readonly cert: X509Certificate
  readonly signer: Signer
}

const namesOf = (families: readonly Family[]): string => families.join(' or ').toUpperCase()

export function readPrivateKey(
  given: Material | KeyObject,
  passphrase: string | undefined,
  place: string,
  families: readonly Family[] = ['rsa'],
): KeyObject {
  try {
    const source = passphrase === undefined ? given : { key: given, passphrase }
    const key = given instanceof KeyObject ? given : createPrivateKey(source as Material)
    if (key.type === 'private' && families.includes(familyOf(key) as Family)) return key
  } catch {
    // The cause may quote the key, so it is left out.
  }
  const opening = passphrase === undefined ? '; an encrypted one needs its passphrase' : ' that the passphrase opens'
  throw new TypeError(`${place} must be an ${namesOf(families)} private key, as a KeyObject or PEM text${opening}`)
}

export function readCertificates(pem: Material, place: string): X509Certificate[] {
  try {
    return (String(pem).match(CERTIFICATE) ?? ['']).map((one) => new X509Certificate(one))
  } catch (cause) {
    throw new TypeError(`${place} must be a certificate as PEM text`, { cause })
  }
}

function readRevocations(given: string | Uint8Array, place: string): Revocations[] {
  const bytes = Buffer.from(given)
  try {
    const blocks = String(bytes).match(CRL)
    return (blocks?.map((block) => Buffer.from(block, 'base64')) ?? [bytes]).map(parseCrl)
  } catch (cause) {
    throw new TypeError(`${place} must be a certificate revocation list, as PEM or DER`, { cause })
  }
}

/** `prefix` stands before the names of the options, as `verify.` does. */
export function readTrust(
  options: { trust?: Material | readonly Material[]; intermediates?: boolean; crls?: Material | Material[] },
  prefix: string,
): Trust {
  return {
    trust: [options.trust ?? []].flat().flatMap((pem, index) => readCertificates(pem, `${prefix}trust[${index}]`)),
    intermediates: options.intermediates ?? false,
    crls: [options.crls ?? []].flat().flatMap((crl, index) => readRevocations(crl, `${prefix}crls[${index}]`)),
  }
}

/** Most vaults give an ECDSA signature as DER, where XML has the two numbers side by side. */
function fromDer(value: Buffer, { asymmetricKeyDetails }: KeyObject): Buffer {
  const size = CURVE_BYTES[asymmetricKeyDetails?.namedCurve ?? ''] ?? 32
  const padded = (number: Buffer): Buffer => Buffer.concat([Buffer.alloc(size), number]).subarray(-size)
  const numbers = unlessThrown(Malformed, () => children(parseAsn1(value)).map((one) => binary(octets(one))))
  return Buffer.concat(numbers?.map(padded) ?? [])
}

/** A wrong value would only show as a partner's refusal, so each is checked here. */
function checkedSigner(sign: SigningFunction, { publicKey }: X509Certificate, prefix: string): Signer {
  const family = familyOf(publicKey) as Family
  return {
    family,
    async sign(data: Buffer, hash: Hash) {
      const given = await sign(data, hash)
      const bytes = isBytes(given) ? asBuffer(given) : Buffer.alloc(0)
      const forms = family === 'ecdsa' ? [bytes, fromDer(bytes, publicKey)] : [bytes]
      const value = forms.find((one) => isSignatureOf(data, publicKey, hash, one))
      if (value) return value
      throw new TypeError(`${prefix}key must give the bytes of a ${hash} signature by the key of ${prefix}cert`)
    },
  }
}

export function readParty(
  { key, cert, passphrase }: { key: Material | KeyObject | SigningFunction; cert: Material; passphrase?: string },
  prefix: string,
  families: readonly Family[] = ['rsa'],
): Party {
  if (typeof key === 'function') {
    const [own] = readCertificates(cert, `${prefix}cert`)
    if (!families.includes(familyOf(own.publicKey) as Family))
      throw new TypeError(`${prefix}cert must hold an ${namesOf(families)} key`)
    return { cert: own, signer: checkedSigner(key, own, prefix) }
  }
  const privateKey = readPrivateKey(key, passphrase, `${prefix}key`, families)
  const own = readCertificates(cert, `${prefix}cert`).find((one) => one.checkPrivateKey(privateKey))
  if (!own) throw new TypeError(`${prefix}key is not the key of ${prefix}cert`)
  return { cert: own, signer: signerOf(privateKey) }
}
