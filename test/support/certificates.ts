import { generateKeyPairSync, type KeyObject, randomBytes, X509Certificate } from 'node:crypto'
import { isIP } from 'node:net'
import forge from 'node-forge'

const DAY = 86_400_000
const DNS_NAME = 2
const IP_ADDRESS = 7

export interface Identity {
  /** PEM. */
  key: string
  /** PEM. */
  cert: string
  /** The key and the certificate as PKCS #12. */
  pfx(passphrase: string): Buffer
}

export interface Authority {
  /** PEM: what a peer gives as `ca`. */
  cert: string
  /** Default: localhost, 127.0.0.1 and ::1. */
  server(...hosts: string[]): Identity
  client(commonName: string): Identity
  /** A client whose certificate ran out an hour ago. */
  expired(commonName: string, serial?: string): Identity
  /** A client whose certificate is valid from tomorrow. */
  early(commonName: string): Identity
  /** A client whose certificate has this authority's signature, but names another issuer. */
  misnamed(commonName: string): Identity
}

/** A new certificate authority. */
export function authority(name = 'Test CA', { isCa = true, signsCertificates = true, life = DAY } = {}): Authority {
  const extensions = [
    { name: 'basicConstraints', cA: isCa },
    { name: 'keyUsage', keyCertSign: signsCertificates, digitalSignature: true },
  ]
  const root = issue(name, extensions, undefined, life)
  return {
    cert: root.identity.cert,
    server(...given) {
      const hosts = given.length > 0 ? given : ['localhost', '127.0.0.1', '::1']
      const altNames = hosts.map((host) =>
        isIP(host) ? { type: IP_ADDRESS, ip: host } : { type: DNS_NAME, value: host },
      )
      const extensions = [
        { name: 'extKeyUsage', serverAuth: true },
        { name: 'subjectAltName', altNames },
      ]
      return issue(hosts[0] as string, extensions, root).identity
    },
    client: (commonName) => issue(commonName, [{ name: 'extKeyUsage', clientAuth: true }], root).identity,
    expired: (commonName, serial) => issue(commonName, [], root, -DAY / 24, -DAY, serial).identity,
    early: (commonName) => issue(commonName, [], root, 2 * DAY, DAY).identity,
    misnamed: (commonName) => issue(commonName, [], { ...root, certificate: issue('Other', []).certificate }).identity,
  }
}

interface Issued {
  identity: Identity
  certificate: forge.pki.Certificate
  privateKey: forge.pki.rsa.PrivateKey
}

function issue(
  commonName: string,
  extensions: object[],
  issuer?: Issued,
  life = DAY,
  start = -DAY,
  serial?: string,
): Issued {
  // Node makes a key many times faster than forge.
  const pair = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const key = pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string
  const privateKey = forge.pki.privateKeyFromPem(key)
  const certificate = forge.pki.createCertificate()
  certificate.publicKey = forge.pki.setRsaPublicKey(privateKey.n, privateKey.e)
  certificate.serialNumber = serial ?? `01${randomBytes(8).toString('hex')}`
  certificate.validity.notBefore = new Date(Date.now() + start)
  certificate.validity.notAfter = new Date(Date.now() + life)
  certificate.setSubject([{ name: 'commonName', value: commonName }])
  certificate.setIssuer((issuer?.certificate ?? certificate).subject.attributes)
  certificate.setExtensions(extensions)
  certificate.sign(issuer?.privateKey ?? privateKey, forge.md.sha256.create())
  const pfx = (passphrase: string) => {
    const archive = forge.pkcs12.toPkcs12Asn1(privateKey, certificate, passphrase, { algorithm: '3des' })
    return Buffer.from(forge.asn1.toDer(archive).getBytes(), 'binary')
  }
  return { identity: { key, cert: forge.pki.certificateToPem(certificate), pfx }, certificate, privateKey }
}

/** The certificate with another key, which forge could not have issued it for. Its signature no longer holds. */
export function withPublicKey(cert: string, key: KeyObject): string {
  const parse = (der: Buffer) => forge.asn1.fromDer(der.toString('binary'))
  const certificate = parse(new X509Certificate(cert).raw)
  certificate.value[0].value[6] = parse(key.export({ type: 'spki', format: 'der' }))
  return String(new X509Certificate(Buffer.from(forge.asn1.toDer(certificate).getBytes(), 'binary')))
}
