// Cross-site request forgery. Any page can make its visitor's browser send a GET, a form or plain text to any server,
// with the cookies, password or certificate that the browser holds for it. For all else the browser asks first, in a
// preflight. So the page's origin is checked here, wherever the browser has not asked.
import { headerOf } from '../../base/index.js'
import type { AppOptions } from '../../options/index.js'
import { parseMediaType } from '../../soap/index.js'
import type { HostedRequest } from '../messages.js'

/** How a request names its method: in an envelope, by a declared route, or as `?method=`. */
export type CallKind = 'soap' | 'route' | 'url'

const PREFLIGHTED_TYPE = /[/+](json|xml)$|^multipart\/related$/

const urlOf = (text?: string): URL | undefined => (text && URL.canParse(text) ? new URL(text) : undefined)

/** A link or an image sends no Origin. */
const pageOrigin = ({ headers }: HostedRequest): string | undefined =>
  headerOf(headers, 'origin') ?? urlOf(headerOf(headers, 'referer'))?.origin

/** For a browser that sends no Sec-Fetch-Site, as none does over plain HTTP. */
function namesForeignPage(request: HostedRequest, { publicUrl }: AppOptions): boolean {
  const origin = pageOrigin(request)
  if (origin === undefined) return false
  // A page cannot set the proxy's header without a preflight, so here it needs no trust.
  const ownHosts = [request.host, headerOf(request.headers, 'x-forwarded-host')?.split(',')[0], urlOf(publicUrl)?.host]
  const page = urlOf(origin)
  return !page || !ownHosts.some((host) => host && urlOf(`${page.protocol}//${host.trim()}`)?.host === page.host)
}

function hadPreflight({ method, headers }: HostedRequest): boolean {
  if (headers.soapaction !== undefined || /^bearer /i.test(headerOf(headers, 'authorization') ?? '')) return true
  if (method !== 'POST') return method !== 'GET' && method !== 'HEAD'
  return PREFLIGHTED_TYPE.test(parseMediaType(headerOf(headers, 'content-type')).essence)
}

const hasCredentials = ({ headers, verifiedCertificate }: HostedRequest): boolean =>
  headers.cookie !== undefined || headers.authorization !== undefined || verifiedCertificate?.() !== undefined

/** Whether a page of another origin may be acting in its visitor's name. */
export function isForgery(kind: CallKind, request: HostedRequest, options: AppOptions): boolean {
  const site = headerOf(request.headers, 'sec-fetch-site')
  const isForeign = site ? site === 'cross-site' || site === 'same-site' : namesForeignPage(request, options)
  if (!isForeign) return false
  const origins = options.cors?.origins
  const isReading = request.method === 'GET' || request.method === 'HEAD'
  // The author of a GET route has said that it changes nothing. A call by URL can name any method.
  if (kind === 'route' && isReading) return false
  if (origins !== '*' && origins?.includes(pageOrigin(request) ?? '')) return false
  // Routes and calls by URL answer preflights themselves, so they know that this page is not allowed to write.
  if (site && kind !== 'soap' && !isReading && origins !== '*') return true
  return !hadPreflight(request) && hasCredentials(request)
}
