// node-forge's ASN.1 parser, for what Node does not tell of a certificate, and for the files that Node cannot open.
import type Forge from 'node-forge'
import { forge } from '../../base/libraries.cjs'

export type Asn1 = Forge.asn1.Asn1

/** The bytes are no ASN.1, or not the structure that was expected. */
export class Malformed extends Error {}

/** forge holds bytes in strings. */
export const binary = (text: string): Buffer => Buffer.from(text, 'latin1')

export function parseAsn1(bytes: Buffer | string): Asn1 {
  const { fromDer } = forge().asn1 as unknown as { fromDer(der: string, options: object): Asn1 }
  try {
    return fromDer(bytes.toString('latin1'), { parseAllBytes: false, decodeBitStrings: false })
  } catch (cause) {
    throw new Malformed('no ASN.1', { cause })
  }
}

export function children(node?: Asn1): Asn1[] {
  if (!Array.isArray(node?.value)) throw new Malformed('no structure')
  return node.value
}

/** BER may split a string into pieces. */
export const octets = (node?: Asn1): string =>
  typeof node?.value === 'string' ? node.value : children(node).map(octets).join('')

export const oidOf = (node?: Asn1): string => forge().asn1.derToOid(octets(node))
export const derOf = (node: Asn1): Buffer => binary(forge().asn1.toDer(node).getBytes())

const CONTEXT_SPECIFIC = 0x80

/** Whether it has a tag such as `[3]`. */
export const isTagged = (node: Asn1, tag: number): boolean => node.tagClass === CONTEXT_SPECIFIC && node.type === tag
