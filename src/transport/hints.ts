import { type HttpResponse, messageOf } from '../base/index.js'
import { challengesOf } from './auth/challenge.js'
import { AUTH_TYPES } from './options.js'

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT/
const OPENSSL_REASON = /:SSL routines:[^:]*:([^:\n]+)/

/** Why no reply came, without OpenSSL's file names and numbers, and with the option that helps. */
export function failureText(cause: unknown): string {
  const { code = '' } = (cause ?? {}) as { code?: string }
  const message = messageOf(cause) || code
  if (UNKNOWN_AUTHORITY.test(code)) return `${message}; to trust its authority, give that certificate as tls.ca`
  const reason = OPENSSL_REASON.exec(message)?.[1]
  if (!reason) return message
  if (/wrong version number|packet length too long/.test(reason))
    return `TLS fails (${reason}); the address may be http, not https`
  return `TLS fails (${reason})${/certificate required/.test(reason) ? '; give yours as tls.key and tls.cert' : ''}`
}

/** A tail for the message of an HTTP error that asks for credentials, or ''. */
export function credentialsHint(response: HttpResponse): string {
  if (response.status === 407) return '; the proxy wants a user name and a password in its URL'
  if (response.status !== 401) return ''
  const types = AUTH_TYPES.filter((type) => challengesOf(response, type).length > 0)
  return `; credentials are missing or refused${types.length > 0 ? ` (the server takes auth.type ${types.join(' or ')})` : ''}`
}
