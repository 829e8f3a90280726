// Ties a login to the certificate of its TLS connection, which IIS demands as Extended Protection. See RFC 5929.
import { createHash } from 'node:crypto'
import type { TLSSocket } from 'node:tls'
import type { OpenResponse } from '../../send.js'

/** The ends of the object identifiers of RSA, ECDSA and a hash in the parameters of RSA-PSS, in hexadecimal. */
const STRONGER_HASHES = {
  sha384: /f70d01010c|ce3d040303|6503040202/,
  sha512: /f70d01010d|ce3d040304|6503040203/,
}

/** Where the content of a DER value starts and ends. */
function contentAt(der: Buffer, at: number): [start: number, end: number] {
  const size = der[at + 1] < 0x80 ? 0 : der[at + 1] - 0x80
  const start = at + 2 + size
  return [start, start + (size ? der.readUIntBE(at + 2, size) : der[at + 1])]
}

/** That of the certificate's own signature, but no weaker than SHA-256. */
function hashOf(certificate: Buffer): string {
  const [, afterContent] = contentAt(certificate, contentAt(certificate, 0)[0])
  const algorithm = certificate.subarray(...contentAt(certificate, afterContent)).toString('hex')
  return Object.entries(STRONGER_HASHES).find(([, pattern]) => pattern.test(algorithm))?.[0] ?? 'sha256'
}

/** The digest of GSS-API's channel bindings with no addresses; `undefined` where the response came without TLS. */
export function channelBindingOf({ body }: OpenResponse): Buffer | undefined {
  const certificate = (body as { socket?: Partial<TLSSocket> }).socket?.getPeerCertificate?.().raw
  if (!certificate) return undefined
  const data = Buffer.concat([
    Buffer.from('tls-server-end-point:'),
    createHash(hashOf(certificate)).update(certificate).digest(),
  ])
  const start = Buffer.alloc(20)
  start.writeUInt32LE(data.length, 16)
  return createHash('md5').update(start).update(data).digest()
}
