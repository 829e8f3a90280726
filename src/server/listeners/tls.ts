import { X509Certificate } from 'node:crypto'
import { createSecureContext, type SecureContext, type SecureContextOptions, type TlsOptions } from 'node:tls'
import { messageOf } from '../../base/index.js'
import type { ListenerTls, TlsIdentity } from '../../options/index.js'
import { readKeyFile } from '../../transport/index.js'

/** A longer text may be a key that has lost its PEM lines, and must stay out of errors. */
const LONGEST_SHOWN_PATH = 150
const CAUSES: [RegExp, string][] = [
  [/bad decrypt|mac verify|bad password|interrupted or cancelled/i, 'the passphrase is wrong or missing'],
  [/values mismatch/i, 'the key does not belong to the certificate'],
  [/unsupported pkcs12/i, 'the PFX uses a cipher that Node refuses; export it again with AES'],
  [/no start line/i, 'cert holds no PEM certificate'],
  [/DECODER routines/i, 'key holds no PEM key, or the passphrase is wrong'],
]

function read(source: string | Uint8Array, place: string): Buffer {
  if (typeof source !== 'string' || source.includes('-----BEGIN ')) return Buffer.from(source)
  try {
    return readKeyFile(source)
  } catch (error) {
    const shown = source.length > LONGEST_SHOWN_PATH || source.includes('\n') ? 'that it names' : source
    throw new Error(
      `${place}: cannot read the file ${shown} (${(error as NodeJS.ErrnoException).code ?? messageOf(error)})`,
    )
  }
}

/** Node ignores an authority that it cannot read, and would then refuse every caller. */
function readAuthority(source: string | Uint8Array, place: string): Buffer | string {
  const bytes = read(source, place)
  try {
    const first = new X509Certificate(bytes)
    return bytes.includes('-----BEGIN ') ? bytes : first.toString()
  } catch {
    throw new Error(`${place} holds no certificate`)
  }
}

function readIdentity(identity: TlsIdentity, ca: SecureContextOptions['ca'], place: string) {
  const [key, cert, pfx] = (['key', 'cert', 'pfx'] as const).map((name) => {
    const source = identity[name]
    return source === undefined ? undefined : read(source, `${place}.${name}`)
  })
  if (pfx ? key || cert : !key || !cert) throw new TypeError(`${place} needs either key and cert, or pfx`)
  const chain = [identity.chain ?? []].flat().map((one) => readAuthority(one, `${place}.chain`))
  if (pfx && chain.length > 0) throw new TypeError(`${place}.chain goes with cert, since a pfx holds its own`)
  const options = { key, cert: cert && [cert, ...chain].join('\n'), pfx, passphrase: identity.passphrase, ca }
  try {
    return { options, context: createSecureContext(options) }
  } catch (error) {
    const message = messageOf(error)
    const cause = CAUSES.find(([pattern]) => pattern.test(message))?.[1] ?? message
    throw new Error(`${place} cannot be used: ${cause}`, { cause: error })
  }
}

export function resolveTls(tls: ListenerTls, place: string): TlsOptions {
  const { clientCertificates, sni = {} } = tls
  const ca = tls.ca === undefined ? undefined : [tls.ca].flat().map((one) => readAuthority(one, `${place}.ca`))
  // Without it, a certificate from any public authority would pass.
  if (clientCertificates && !ca?.length) throw new TypeError(`${place}.clientCertificates needs ca`)

  const byName = new Map<string, SecureContext>()
  for (const [name, identity] of Object.entries(sni)) {
    const here = `${place}.sni['${name}']`
    if (!/^(\*\.)?[\w.-]+$/.test(name)) throw new TypeError(`${here} must be named by a host or a *.wildcard`)
    byName.set(name.toLowerCase(), readIdentity(identity, ca, here).context)
  }
  return {
    ...readIdentity(tls, ca, place).options,
    requestCert: clientCertificates !== undefined,
    rejectUnauthorized: clientCertificates === 'require',
    SNICallback(asked, done) {
      const name = asked.toLowerCase()
      done(null, byName.get(name) ?? byName.get(name.replace(/^[^.]+/, '*')))
    },
  }
}
