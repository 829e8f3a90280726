import { isUtf8 } from 'node:buffer'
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

/** What a request offers. An `Authorization` header comes before the connection's certificate. */
export function credentialsOf(request: HostedRequest): Credentials | undefined {
  const authorization = headerOf(request.headers, 'authorization')
  if (authorization !== undefined) return fromHeader(authorization)
  const certificate = request.verifiedCertificate?.()
  if (!certificate) return undefined
  const subject = (certificate.subject ?? '').replaceAll('\n', ', ')
  return { type: 'certificate', fingerprint: certificate.fingerprint256, subject, certificate }
}
