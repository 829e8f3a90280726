// The journal holds what callers sent, and the proxy acts with the user's credentials. Neither is for another site's page,
// which can make its visitor's browser send requests to a mock on loopback.
import { isIP } from 'node:net'
import { type HttpHeaders, headerOf } from '../../base/index.js'
import { HttpError } from '../../server/index.js'

/** Names that nobody can register in the public DNS: one label, as containers have, or a reserved ending. */
const PRIVATE_NAME = /^[^.]+$|\.(localhost|internal)$/

const urlOf = (text?: string): URL | undefined => (text && URL.canParse(text) ? new URL(text) : undefined)

/** A site that points its own name at this machine (DNS rebinding) counts as the same origin, and only Host gives it away. */
function isOwnHost(host: string, publicUrl?: URL): boolean {
  const name = urlOf(`http://${host}`)?.hostname.replace(/^\[|\]$/g, '')
  return name !== undefined && (isIP(name) > 0 || PRIVATE_NAME.test(name) || name === publicUrl?.hostname)
}

/** Throws an `HttpError` unless the request comes from a program, or from the mock's own page. `what` is the thing guarded. */
export function requireOwnCaller(what: string, headers: HttpHeaders, publicUrl?: string): void {
  const host = headerOf(headers, ':authority') ?? headerOf(headers, 'host')
  const known = urlOf(publicUrl)
  if (host !== undefined && !isOwnHost(host, known))
    throw new HttpError(403, `${what} is not served under this host name; give it as --public-url (option publicUrl)`)
  const site = headerOf(headers, 'sec-fetch-site')
  const origin = headerOf(headers, 'origin')
  const page = urlOf(origin)
  const isOwnPage = page && (page.host === urlOf(`${page.protocol}//${host}`)?.host || page.origin === known?.origin)
  if (site === 'cross-site' || site === 'same-site' || (origin !== undefined && !isOwnPage))
    throw new HttpError(403, `${what} is not for a page of another origin`)
}
