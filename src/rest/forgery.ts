import { headerOf } from '../base/index.js'
import { credentialsOf, type HostedRequest } from '../server/index.js'
import { parseMediaType } from '../soap/index.js'
import { formatOf } from './arguments/content.js'
import type { Cors } from './cors.js'

const SAFE_VERBS = ['GET', 'HEAD', 'OPTIONS']

/** Whether a foreign page may be acting in its visitor's name: a browser sends a form from any page, with no preflight. */
export function isForgery(request: HostedRequest, cors: Cors | undefined): boolean {
  const { method, headers } = request
  const isForeign = /^(cross|same)-site$/.test(headerOf(headers, 'sec-fetch-site') ?? '')
  if (!isForeign || SAFE_VERBS.includes(method) || cors?.lists(headers)) return false
  if (!cors?.allows(headers)) return true
  // With '*', any page may call, but not with what the browser adds by itself.
  const hadPreflight =
    method !== 'POST' || ['json', 'xml'].includes(formatOf(parseMediaType(headerOf(headers, 'content-type'))) ?? '')
  return !hadPreflight && (headers.cookie !== undefined || (credentialsOf(request)?.type ?? 'bearer') !== 'bearer')
}
