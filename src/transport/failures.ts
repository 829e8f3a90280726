import { type HttpResponse, messageOf, shownUrl, TransportError, type TransportErrorCode } from '../base/index.js'
import { challengesOf, NTLM_SCHEMES } from './auth/challenge.js'
import { AUTH_TYPES } from './options.js'
import type { Send } from './send.js'

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT/
const OPENSSL_REASON = /:SSL routines:[^:]*:([^:\n]+)/

const CODES: [RegExp, TransportErrorCode][] = [
  [/TIME_?D?OUT/i, 'timeout'],
  [/^(AbortError|ERR_CANCELED)$/, 'aborted'],
  [/^(ENOTFOUND|EAI_)/, 'dns'],
  [/^E(CONNREFUSED|HOSTUNREACH|NETUNREACH|ADDRNOTAVAIL)$/, 'refused'],
  [/CERT|TLS|SSL|^EPROTO$|^UNABLE_TO_/, 'tls'],
  [/^(HPE_|HTTPParserError)/, 'unreadable'],
]

type SystemError = Partial<NodeJS.ErrnoException> & { errors?: unknown[]; status?: number }

/** An error and its causes. `fetch` puts the system's error one level deeper than axios does. */
function chainOf(error: unknown, depth = 0): SystemError[] {
  return typeof error === 'object' && error && depth < 5 ? [error, ...chainOf((error as Error).cause, depth + 1)] : []
}

/** No byte of the request can have reached the service. */
export const neverConnected = (cause: unknown): boolean =>
  chainOf(cause).some(
    ({ syscall, code, errors }) =>
      syscall === 'connect' ||
      code === 'EAI_AGAIN' ||
      code === 'UND_ERR_CONNECT_TIMEOUT' ||
      errors?.every(neverConnected),
  )

export const wasReset = (cause: unknown): boolean =>
  chainOf(cause).some(({ code }) => code === 'ECONNRESET' || code === 'UND_ERR_SOCKET')

/** Turns whatever `send` throws into a `TransportError`. */
export const withTransportErrors =
  (send: Send): Send =>
  (request) =>
    send(request).catch((cause: unknown) => {
      if (cause instanceof TransportError) throw cause
      const chain = chainOf(cause)
      const code = CODES.find(([pattern]) =>
        chain.some((one) => pattern.test(String(one.code)) || pattern.test(String(one.name))),
      )?.[1]
      const message = `No reply from ${shownUrl(request.url)}: ${failureText(cause)}`
      throw new TransportError(message, { code, cause, status: chain[0]?.status })
    })

/** Why no reply came, without OpenSSL's file names and numbers, and with the option that helps. */
function failureText(cause: unknown): string {
  const { code = '' } = chainOf(cause)[0] ?? {}
  const message = messageOf(cause) || code
  if (UNKNOWN_AUTHORITY.test(code)) return `${message}; to trust its authority, give that certificate as tls.ca`
  if (/^HPE_(INVALID_HEADER_TOKEN|.._EXPECTED|STRICT|UNEXPECTED_)/.test(code))
    return `${message}; Node's flag --insecure-http-parser may let such a reply through`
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
  const types = AUTH_TYPES.filter((type) =>
    (type === 'ntlm' ? NTLM_SCHEMES : [type]).some((scheme) => challengesOf(response, scheme).length > 0),
  )
  return `; credentials are missing or refused${types.length > 0 ? ` (the server takes auth.type ${types.join(' or ')})` : ''}`
}
