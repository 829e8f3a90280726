import { createHmac, createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type Forge from 'node-forge'
import { messageOf } from '../../base/index.js'
import { forge } from '../../base/libraries.cjs'

/** All as PEM text. */
export interface PfxContents {
  key: string
  /** The certificate that belongs to the key. */
  cert: string
  /** The file's other certificates. */
  chain: string[]
}

/** Opens a PKCS #12 file (`.pfx`, `.p12`), given as bytes or by its path. */
export function readPfx(source: Uint8Array | string | URL, passphrase = ''): PfxContents {
  const isBytes = source instanceof Uint8Array
  // Text that is no path may be a key, which an error must not repeat.
  if (!isBytes && !(source instanceof URL) && (typeof source !== 'string' || /[\n\0]|^MI.{250}/.test(source)))
    throw new TypeError('readPfx takes the bytes of a PKCS #12 file, or its path')
  try {
    const { keys, certificates } = new Archive(isBytes ? source : readFileSync(source), passphrase)
    if (keys.length !== 1) throw new Error(`it holds ${keys.length} private keys, and must hold one`)
    const [key] = keys
    // A renewed certificate may lie beside the old one.
    const [leaf] = certificates
      .filter((certificate) => certificate.checkPrivateKey(key))
      .sort((one, other) => Date.parse(other.validTo) - Date.parse(one.validTo))
    if (!leaf) throw new Error('it holds no certificate for its private key')
    return {
      key: key.export({ type: 'pkcs8', format: 'pem' }) as string,
      cert: String(leaf),
      chain: certificates.filter((certificate) => !certificate.checkPrivateKey(key)).map(String),
    }
  } catch (error) {
    throw new Error(`Cannot read ${isBytes ? 'the PKCS #12 file' : source}: ${messageOf(error)}`, { cause: error })
  }
}

type Asn1 = Forge.asn1.Asn1

/** The parts of node-forge that its published types leave out. */
type Library = typeof Forge & {
  asn1: { fromDer(der: string, options: object): Asn1 }
  pbe: { getCipher(oid: string, parameters: Asn1, password: string): Forge.cipher.BlockCipher }
}

const MALFORMED = 'it is damaged, or not in the PKCS #12 format'
const WRONG_PASSPHRASE = 'the passphrase is wrong, or the file is damaged'
const MAC_DIGESTS = ['sha1', 'sha256', 'sha384', 'sha512', 'md5'] as const
const MAC_KEY = 3

function children(node?: Asn1): Asn1[] {
  if (!Array.isArray(node?.value)) throw new Error(MALFORMED)
  return node.value
}

/** BER may split a string into pieces. */
const octets = (node?: Asn1): string =>
  typeof node?.value === 'string' ? node.value : children(node).map(octets).join('')

const binary = (text: string): Buffer => Buffer.from(text, 'latin1')

/**
 * Walks the structure of RFC 7292 with node-forge's parser and ciphers. Its own walk knows only RSA, rewrites
 * certificates, and gives every cipher the passphrase in one encoding, which fails beyond ASCII.
 */
class Archive {
  readonly keys: KeyObject[] = []
  readonly certificates: X509Certificate[] = []
  private readonly forge: Library = forge() as Library

  constructor(
    bytes: Uint8Array,
    private readonly passphrase: string,
  ) {
    const [, safe, mac] = children(this.parse(Buffer.from(bytes).toString('latin1'), MALFORMED))
    const content = octets(children(safe)[1])
    if (mac) this.checkMac(mac, content)
    for (const part of children(this.parse(content, MALFORMED))) this.readBags(this.open(part))
  }

  private parse(der: string, problem: string): Asn1 {
    try {
      return this.forge.asn1.fromDer(der, { parseAllBytes: false, decodeBitStrings: false })
    } catch {
      throw new Error(problem)
    }
  }

  private nameOf(identifier: Asn1): string {
    const oid = this.forge.asn1.derToOid(octets(identifier))
    return this.forge.pki.oids[oid] ?? oid
  }

  private checkMac(mac: Asn1, content: string): void {
    const { md, pkcs12, util } = this.forge
    const [digestInfo, salt, iterations] = children(mac)
    const [algorithm, expected] = children(digestInfo)
    const name = this.nameOf(children(algorithm)[0])
    const digest = MAC_DIGESTS.find((known) => known === name)
    if (!digest) throw new Error(`its integrity check, ${name}, is not supported`)
    const rounds = iterations ? Number.parseInt(util.bytesToHex(octets(iterations)), 16) : 1
    const hash = md[digest].create()
    const seed = util.createBuffer(octets(salt))
    const key = pkcs12.generateKey(this.passphrase, seed, MAC_KEY, rounds, hash.digestLength, hash)
    const actual = createHmac(digest, binary(key.getBytes())).update(binary(content)).digest()
    if (!actual.equals(binary(octets(expected)))) throw new Error(WRONG_PASSPHRASE)
  }

  private open(part: Asn1): Asn1 {
    const [type, content] = children(part)
    const name = this.nameOf(type)
    if (name === 'data') return this.parse(octets(content), MALFORMED)
    if (name !== 'encryptedData') throw new Error(`its content of type ${name} is not supported`)
    const [, algorithm, encrypted] = children(children(children(content)[0])[1])
    return this.decrypt(algorithm, encrypted)
  }

  private decrypt(algorithm: Asn1, encrypted: Asn1): Asn1 {
    const { asn1, pbe, util } = this.forge
    const [identifier, parameters] = children(algorithm)
    // PBES2 takes the passphrase as UTF-8, and the older schemes as UTF-16.
    const password = this.nameOf(identifier) === 'pkcs5PBES2' ? util.encodeUtf8(this.passphrase) : this.passphrase
    const cipher = pbe.getCipher(asn1.derToOid(octets(identifier)), parameters, password)
    cipher.update(util.createBuffer(octets(encrypted)))
    if (!cipher.finish()) throw new Error(WRONG_PASSPHRASE)
    return this.parse(cipher.output.getBytes(), WRONG_PASSPHRASE)
  }

  private readBags(bags: Asn1): void {
    for (const bag of children(bags)) {
      const [type, wrapper] = children(bag)
      const [value] = children(wrapper)
      const name = this.nameOf(type)
      if (name === 'certBag') this.certificates.push(new X509Certificate(binary(octets(children(value)[1]))))
      else if (name === 'keyBag') this.addKey(value)
      else if (name === 'pkcs8ShroudedKeyBag') this.addKey(this.decrypt(children(value)[0], children(value)[1]))
      else if (name === 'safeContentsBag') this.readBags(value)
    }
  }

  private addKey(info: Asn1): void {
    const key = binary(this.forge.asn1.toDer(info).getBytes())
    this.keys.push(createPrivateKey({ key, format: 'der', type: 'pkcs8' }))
  }
}
