import { createHmac, createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type Forge from 'node-forge'
import { isBytes, messageOf, unlessThrown } from '../../base/index.js'
import { forge } from '../../base/libraries.cjs'
import { type Asn1, binary, children, derOf, Malformed, octets, oidOf, parseAsn1 } from './asn1.js'

/** All as PEM text. */
export interface PfxContents {
  key: string
  /** The certificate that belongs to the key. */
  cert: string
  /** The file's other certificates. The option `tls` takes all three as they are. */
  chain: string[]
}

/**
 * Opens a PKCS #12 file (`.pfx`, `.p12`), given as bytes or by its path.
 *
 * @example
 * const { key, cert, chain } = readPfx('me.pfx', process.env.PASSPHRASE)
 */
export function readPfx(source: Uint8Array | string | URL, passphrase = ''): PfxContents {
  const isContent = isBytes(source)
  // Text that is no path may be a key, which an error must not repeat.
  if (!isContent && !(source instanceof URL) && (typeof source !== 'string' || /[\n\0]|^MI.{250}/.test(source)))
    throw new TypeError('readPfx takes the bytes of a PKCS #12 file, or its path')
  try {
    const { keys, certificates } = new Archive(isContent ? source : readFileSync(source), passphrase)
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
    const problem = error instanceof Malformed ? MALFORMED : messageOf(error)
    throw new Error(`Cannot read ${isContent ? 'the PKCS #12 file' : source}: ${problem}`, { cause: error })
  }
}

/** The parts of node-forge that its published types leave out. */
type Library = typeof Forge & {
  pbe: { getCipher(oid: string, parameters: Asn1, password: string | null): Forge.cipher.BlockCipher }
}

const MALFORMED = 'it is damaged, or not in the PKCS #12 format'
const WRONG_PASSPHRASE = 'the passphrase is wrong, or the file is damaged'
const MAC_DIGESTS = ['sha1', 'sha256', 'sha384', 'sha512', 'md5'] as const
const MAC_KEY = 3

/**
 * Walks the structure of RFC 7292 with node-forge's parser and ciphers. Its own walk knows only RSA, rewrites
 * certificates, and gives every cipher the passphrase in one encoding, which fails beyond ASCII.
 */
class Archive {
  readonly keys: KeyObject[] = []
  readonly certificates: X509Certificate[] = []
  private readonly forge: Library = forge() as Library
  /** The older schemes have two empty passphrases: a closing NUL alone, and no bytes at all, which is `null`. */
  private widePassphrase: string | null

  constructor(
    bytes: Uint8Array,
    private readonly passphrase: string,
  ) {
    this.widePassphrase = passphrase
    const [, safe, mac] = children(parseAsn1(Buffer.from(bytes)))
    const content = octets(children(safe)[1])
    if (mac && passphrase === '' && !this.fitsMac(mac, content)) this.widePassphrase = null
    if (mac && !this.fitsMac(mac, content)) throw new Error(WRONG_PASSPHRASE)
    for (const part of children(parseAsn1(content))) this.readBags(this.open(part))
  }

  private nameOf(identifier: Asn1): string {
    const oid = oidOf(identifier)
    return this.forge.pki.oids[oid] ?? oid
  }

  private fitsMac(mac: Asn1, content: string): boolean {
    const { md, pkcs12, util } = this.forge
    const [digestInfo, salt, iterations] = children(mac)
    const [algorithm, expected] = children(digestInfo)
    const name = this.nameOf(children(algorithm)[0])
    const digest = MAC_DIGESTS.find((known) => known === name)
    if (!digest) throw new Error(`its integrity check, ${name}, is not supported`)
    const rounds = iterations ? Number.parseInt(util.bytesToHex(octets(iterations)), 16) : 1
    const hash = md[digest].create()
    const seed = util.createBuffer(octets(salt))
    const key = pkcs12.generateKey(this.widePassphrase, seed, MAC_KEY, rounds, hash.digestLength, hash)
    const actual = createHmac(digest, binary(key.getBytes())).update(binary(content)).digest()
    return actual.equals(binary(octets(expected)))
  }

  private open(part: Asn1): Asn1 {
    const [type, content] = children(part)
    const name = this.nameOf(type)
    if (name === 'data') return parseAsn1(octets(content))
    if (name !== 'encryptedData') throw new Error(`its content of type ${name} is not supported`)
    const [, algorithm, encrypted] = children(children(children(content)[0])[1])
    return this.decrypt(algorithm, encrypted)
  }

  private decrypt(algorithm: Asn1, encrypted: Asn1): Asn1 {
    const { pbe, util } = this.forge
    const [identifier, parameters] = children(algorithm)
    // PBES2 takes the passphrase as UTF-8, and the older schemes as UTF-16.
    const password = this.nameOf(identifier) === 'pkcs5PBES2' ? util.encodeUtf8(this.passphrase) : this.widePassphrase
    const cipher = pbe.getCipher(oidOf(identifier), parameters, password)
    cipher.update(util.createBuffer(octets(encrypted)))
    const content = cipher.finish() && unlessThrown(Malformed, () => parseAsn1(cipher.output.getBytes()))
    if (!content) throw new Error(WRONG_PASSPHRASE)
    return content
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
    this.keys.push(createPrivateKey({ key: derOf(info), format: 'der', type: 'pkcs8' }))
  }
}
