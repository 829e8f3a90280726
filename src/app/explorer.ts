import { headerOf } from '../base/index.js'
import type { RestRouter, RoutedService } from '../rest/index.js'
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

/** Lists the services to a browser at the root address. A host that has routes of its own keeps its root. */
const rootHandler =
  (core: Core): RequestHandler =>
  (request, service, isGuest) => {
    if (service || isGuest || request.path !== '/' || request.method === 'POST' || stepOf(request) !== 'page')
      return undefined
    return core.runGuarded('contract', undefined, request, async ({ identity }) => {
      const usable = core.services.filter((one) => one.speaksSoap && (!identity || core.access?.permits(identity, one)))
      return (await import('../workbench/index.js')).listServices(usable)
    })
  }

/** Hands a browser's requests to the explorer, which loads on first use. */
const explorerHandler =
  (core: Core, isRootFree = false): RequestHandler =>
  (request, service, isGuest) => {
    const step = service && stepOf(request)
    if (!service || step === undefined) return undefined
    const features = { hasRoot: isRootFree && !isGuest, hasJournal: 'hasJournal' in core }
    // The page asks for a check whenever typing pauses, which must not use up the caller's rate limit.
    const isCall = request.method === 'POST' && step !== 'check'
    return core.runGuarded(isCall ? 'soap' : 'contract', service, request, async (context) =>
      (await import('../workbench/index.js')).explore(step, service, request, context, features),
    )
  }

/** The explorer's handlers around the router's, which answers at every path that is no service's. */
export function withExplorer(core: Core, routed: readonly RoutedService[], rest?: RestRouter): RequestHandler[] {
  const paths = [
    ...routed.flatMap(({ routes }) => routes.map(({ path }) => path.format())),
    ...core.services.flatMap(({ speaksSoap, path }) => (speaksSoap ? path : [])),
    rest?.documentPath,
  ]
  const isRootFree = !paths.includes('/')
  return [isRootFree ? rootHandler(core) : [], rest?.handle ?? [], explorerHandler(core, isRootFree)].flat()
}
