import { headerOf } from '../base/http.js'
import type { AppOptions } from '../options/server.js'
import { type HostedRequest, queryParameter } from '../server/messages.js'

/** What a request wants of the explorer, if anything. It stands apart so that the rest loads on first use. */
export function explorerStep(request: HostedRequest, { explorer, profile }: AppOptions): string | undefined {
  if (!(explorer ?? profile === 'development')) return undefined
  const isBrowsing =
    request.method !== 'POST' &&
    queryParameter(request, 'wsdl') === undefined &&
    headerOf(request.headers, 'accept')?.includes('text/html')
  return queryParameter(request, 'explorer') ?? (isBrowsing ? 'page' : undefined)
}
