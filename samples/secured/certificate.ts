// Stands in for a certificate authority, so that no private key is kept among the samples.
import { generateKeyPairSync } from 'node:crypto'
import forge from 'node-forge'

const HOUR = 3_600_000

/** A new self-signed certificate, and a `.pfx` file's bytes that hold it with its key. */
export function newCertificate(name: string, passphrase: string): { cert: string; pfx: Buffer } {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const key = forge.pki.privateKeyFromPem(String(privateKey.export({ type: 'pkcs8', format: 'pem' })))
  const draft = forge.pki.createCertificate()
  draft.publicKey = forge.pki.setRsaPublicKey(key.n, key.e)
  draft.serialNumber = '01'
  draft.validity = { notBefore: new Date(Date.now() - HOUR), notAfter: new Date(Date.now() + HOUR) }
  draft.setSubject([{ name: 'commonName', value: name }])
  draft.setIssuer(draft.subject.attributes)
  draft.sign(key, forge.md.sha256.create())
  const der = forge.asn1.toDer(forge.pkcs12.toPkcs12Asn1(key, draft, passphrase))
  return { cert: forge.pki.certificateToPem(draft), pfx: Buffer.from(der.getBytes(), 'binary') }
}
