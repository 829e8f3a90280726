import { headerOf } from '../base/index.js'
import { type Core, type HostedRequest, queryParameter, type RequestHandler } from '../server/index.js'

/** What a request wants of the explorer, if anything. */
function stepOf(request: HostedRequest): string | undefined {
  if (!['GET', 'HEAD', 'POST'].includes(request.method)) return undefined
  const isBrowsing =
    request.method !== 'POST' &&
    queryParameter(request, 'wsdl') === undefined &&
    headerOf(request.headers, 'accept')?.includes('text/html')
  return queryParameter(request, 'explorer') ?? (isBrowsing ? 'page' : undefined)
}

/** Hands a browser's requests to the explorer, which loads on first use. */
export const explorerHandler =
  (core: Core): RequestHandler =>
  (request, service) => {
    const step = service && stepOf(request)
    if (!service || step === undefined) return undefined
    return core.runGuarded(request.method === 'POST' ? 'soap' : 'contract', service, request, async (context) =>
      (await import('../workbench/index.js')).explore(step, service, request, context),
    )
  }
