import { headerOf } from '../../base/index.js'
import type { HostedRequest } from '../messages.js'

/** The request as it was before a trusted proxy passed it on. */
export function beforeProxy(request: HostedRequest): HostedRequest {
  const first = (name: string, form: RegExp): string | undefined =>
    form.exec(headerOf(request.headers, name)?.split(',')[0].trim() ?? '')?.[0]
  const protocol = first('x-forwarded-proto', /^https?$/i)
  return {
    ...request,
    isSecure: protocol ? protocol.toLowerCase() === 'https' : request.isSecure,
    host: first('x-forwarded-host', /^.+$/) ?? request.host,
    prefix: (first('x-forwarded-prefix', /^\/[\w.~%/-]*$/)?.replace(/\/$/, '') ?? '') + request.prefix,
    // The caller may have sent the header itself, so only the proxy's own entry, the last, is believed.
    remoteAddress: headerOf(request.headers, 'x-forwarded-for')?.split(',').at(-1)?.trim() || request.remoteAddress,
    id: first('x-request-id', /^[\w.:=-]{1,128}$/),
  }
}

/** The option `publicUrl` without a trailing slash. */
export const publicRoot = (publicUrl: string): string => new URL(publicUrl).href.replace(/\/$/, '')
