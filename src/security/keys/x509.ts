// The fields of RFC 5280 that Node's X509Certificate leaves out or has already turned into prose.
import type { X509Certificate } from 'node:crypto'
import { memoize } from '../../base/index.js'
import { type Asn1, binary, children, derOf, isTagged, octets, oidOf, parseAsn1 } from './asn1.js'

const [BOOLEAN, INTEGER, UTF8_STRING, SEQUENCE] = [1, 2, 12, 16]
/** Printable, Teletex, IA5 and BMP. forge has decoded the last already. */
const OTHER_STRINGS = [19, 20, 22, 30]

interface Extension {
  readonly oid: string
  readonly isCritical: boolean
  readonly der: string
}

interface Fields {
  readonly serial: Asn1
  readonly signatureAlgorithm: string
  readonly issuer: Asn1
  readonly extensions: readonly Extension[]
}

export const fieldsOf = memoize((cert: X509Certificate): Fields => {
  const fields = children(children(parseAsn1(cert.raw))[0])
  const [serial, algorithm, issuer] = fields.slice(isTagged(fields[0], 0) ? 1 : 0)
  const list = fields.find((field) => isTagged(field, 3))
  const extensions = (list ? children(children(list)[0]) : []).map(children).map(([id, ...rest]) => ({
    oid: oidOf(id),
    isCritical: rest[0].type === BOOLEAN && octets(rest[0]) !== '\0',
    der: octets(rest.at(-1)),
  }))
  return { serial, signatureAlgorithm: oidOf(children(algorithm)[0]), issuer, extensions }
})

export function extensionOf(cert: X509Certificate, oid: string): Asn1 | undefined {
  const extension = fieldsOf(cert).extensions.find((one) => one.oid === oid)
  return extension && parseAsn1(extension.der)
}

export const BASIC_CONSTRAINTS = '2.5.29.19'

/** How many more authorities may stand between this one and a signer. */
export function pathLengthOf(cert: X509Certificate): number {
  const constraints = extensionOf(cert, BASIC_CONSTRAINTS)
  const length = constraints && children(constraints).find(({ type }) => type === INTEGER)
  return length ? Number.parseInt(binary(octets(length)).toString('hex'), 16) : Infinity
}

function textOf(value: Asn1): string | undefined {
  if (value.type === UTF8_STRING) return binary(octets(value)).toString()
  return OTHER_STRINGS.includes(value.type) ? octets(value) : undefined
}

/** The last part of a name comes first, as in RFC 2253. */
const spellName = (name: Asn1, spell: (oid: string, value: Asn1) => string): string =>
  children(name)
    .map((part) =>
      children(part)
        .map(children)
        .map(([type, value]) => spell(oidOf(type), value))
        .join('+'),
    )
    .reverse()
    .join(',')

/** Those that both Java and OpenSSL read. */
const KEYWORDS = new Map([
  ['2.5.4.3', 'CN'],
  ['2.5.4.5', 'serialNumber'],
  ['2.5.4.6', 'C'],
  ['2.5.4.7', 'L'],
  ['2.5.4.8', 'ST'],
  ['2.5.4.9', 'street'],
  ['2.5.4.10', 'O'],
  ['2.5.4.11', 'OU'],
  ['1.2.840.113549.1.9.1', 'emailAddress'],
  ['0.9.2342.19200300.100.1.1', 'UID'],
  ['0.9.2342.19200300.100.1.25', 'DC'],
])

/** Java compares any other attribute by its bytes, so that goes in hexadecimal under its number. */
export const issuerNameOf = (cert: X509Certificate): string =>
  spellName(fieldsOf(cert).issuer, (oid, value) => {
    const [keyword, text] = [KEYWORDS.get(oid), textOf(value)]
    if (!keyword || text === undefined || /[\p{Cc}\p{Surrogate}\uFFFD-\uFFFF]/u.test(text))
      return `${keyword ?? oid}=#${derOf(value).toString('hex')}`
    return `${keyword}=${text.replace(/^[ #]|[,+"\\<>;]| $/g, '\\$&')}`
  })

/** The same for all spellings of one name. */
const keyOfName = (name: Asn1): string =>
  spellName(name, (oid, value) => oid + JSON.stringify(textOf(value)?.toLowerCase() ?? derOf(value).toString('hex')))

/** What a revocation list says. */
export interface Revocations {
  readonly issuer: string
  readonly serials: ReadonlySet<string>
}

export function parseCrl(der: Buffer): Revocations {
  const fields = children(children(parseAsn1(der))[0])
  const [, issuer, issuedAt, ...rest] = fields.slice(fields[0]?.type === INTEGER ? 1 : 0)
  // A certificate has a structure in this place.
  if (typeof issuedAt?.value !== 'string') throw new Error('it is no revocation list')
  const entries = rest.find(({ type, tagClass }) => type === SEQUENCE && tagClass === 0)
  return {
    issuer: keyOfName(issuer),
    serials: new Set((entries ? children(entries) : []).map((entry) => octets(children(entry)[0]))),
  }
}

export const isRevoked = (cert: X509Certificate, crls: readonly Revocations[]): boolean =>
  crls.some(
    ({ issuer, serials }) => serials.has(octets(fieldsOf(cert).serial)) && issuer === keyOfName(fieldsOf(cert).issuer),
  )
