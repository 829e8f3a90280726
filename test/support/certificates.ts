import { generateKeyPairSync, randomBytes } from 'node:crypto'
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
  expired(commonName: string): Identity
}

/** A new certificate authority. */
export function authority(name = 'Test CA'): Authority {
  const root = issue(name, [
    { name: 'basicConstraints', cA: true },
    { name: 'keyUsage', keyCertSign: true },
  ])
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
    expired: (commonName) => issue(commonName, [], root, -DAY / 24).identity,
  }
}

interface Issued {
  identity: Identity
  certificate: forge.pki.Certificate
  privateKey: forge.pki.rsa.PrivateKey
}

function issue(commonName: string, extensions: object[], issuer?: Issued, life = DAY): Issued {
  // Node makes a key many times faster than forge.
  const pair = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const key = pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string
  const privateKey = forge.pki.privateKeyFromPem(key)
  const certificate = forge.pki.createCertificate()
  certificate.publicKey = forge.pki.setRsaPublicKey(privateKey.n, privateKey.e)
  certificate.serialNumber = `01${randomBytes(8).toString('hex')}`
  certificate.validity.notBefore = new Date(Date.now() - DAY)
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
