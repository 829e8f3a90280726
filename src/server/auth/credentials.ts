import { isUtf8 } from 'node:buffer'
import type { X509Certificate } from 'node:crypto'
import { headerOf } from '../../base/index.js'
import type { Credentials } from '../../options/index.js'
import type { HostedRequest } from '../messages.js'

function fromHeader(authorization: string): Credentials | undefined {
  const [, scheme, value] = /^(basic|bearer) +(\S+)$/i.exec(authorization.trim()) ?? []
  if (!value) return undefined
  if (scheme.toLowerCase() === 'bearer') return { type: 'bearer', token: value }
  const bytes = Buffer.from(value, 'base64')
  // Older clients send Latin-1, whatever the challenge asks for.
  const pair = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')
  const colon = pair.indexOf(':')
  return colon < 0 ? undefined : { type: 'basic', username: pair.slice(0, colon), password: pair.slice(colon + 1) }
}

export function certificateCredentials(certificate: X509Certificate): Credentials & { type: 'certificate' } {
  const subject = (certificate.subject ?? '').replaceAll('\n', ', ')
  return { type: 'certificate', fingerprint: certificate.fingerprint256, subject, certificate }
}

/** What a request offers: an API key in the header `keyHeader`, or else an `Authorization` header, or else the connection's certificate. */
export function credentialsOf(request: HostedRequest, keyHeader?: string): Credentials | undefined {
  const key = keyHeader && headerOf(request.headers, keyHeader.toLowerCase())
  if (key) return { type: 'apiKey', key } as Credentials
  const authorization = headerOf(request.headers, 'authorization')
  if (authorization !== undefined) return fromHeader(authorization)
  const certificate = request.verifiedCertificate?.()
  return certificate && certificateCredentials(certificate)
}
