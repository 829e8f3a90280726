import type { Middleware } from 'koa'
import { ContractError, memoize, SoapFault, suggestion } from '../base/index.js'
import { Caller } from '../client/index.js'
import type { AppOptions, ListenOptions } from '../options/index.js'
import { type OpenApiDocument, RestRouter, type RoutedService, withServer } from '../rest/index.js'
import {
  CallContext,
  Core,
  type FastifyPlugin,
  type FetchOptions,
  fastifyPlugin,
  fromPlain,
  type HostedResponse,
  handleFetch,
  handlePlain,
  koaMiddleware,
  type Listening,
  listen,
  type NodeHandler,
  nodeHandler,
  type PlainRequest,
  type PlainResponse,
  type PublishedService,
  publicRoot,
  SoapCall,
} from '../server/index.js'
import { methodNotFound } from '../soap/index.js'
import type { Transport } from '../transport/index.js'
import { withExplorer } from './explorer.js'
import { warmUp } from './warm-up.js'

const NO_ROUTES = "No method has a route; give one with @remote({ http: 'GET /users/{id}' })"

/** Published services, ready for any host. Its functions need no `this`. */
export interface App {
  readonly services: readonly { name: string; path: string }[]
  listen(options?: ListenOptions | readonly ListenOptions[]): Promise<Listening>
  /** Resolves when the warm-up calls are done, and rejects if one fails. */
  readonly ready: Promise<void>
  /** Koa middleware, which passes other paths on. */
  koa(options?: { prefix?: string }): Middleware
  /** For `node:http` and Express. */
  readonly handler: NodeHandler
  /** A Fastify plugin, which leaves other paths to the host's handler for 404. */
  fastify(options?: { prefix?: string }): FastifyPlugin
  /** For a host that gives a web `Request`, such as Hono or a Next.js route. */
  fetch(request: Request, options: FetchOptions | undefined): Promise<Response>
  // An overload of its own, so that it fits a host that passes further arguments.
  fetch(request: Request): Promise<Response>
  /** The plain core, for Lambda and tests. */
  handle(request: PlainRequest): Promise<PlainResponse>
  /** A service's WSDL. The name can be left out if there is only one. */
  wsdl(service?: string): string
  /** Where the OpenAPI document is served; absent if there is none. */
  readonly openApiPath?: string
  /** The OpenAPI 3.1 document of the routes. */
  openApi(): OpenApiDocument
  /** Calls an operation with named arguments: no network, and no access control, but the same checks of values. */
  invoke(service: string, operation: string, args?: object): Promise<unknown>
}

/** Puts the SOAP server, the routes and the explorer together. A mock brings a `core` of its own, for the same services. */
export function createApp(
  routed: readonly RoutedService[],
  options: AppOptions,
  core = new Core(
    routed.map(({ service }) => service),
    options,
  ),
): App {
  const hasRoutes = routed.some(({ routes }) => routes.length > 0)
  const rest = hasRoutes || options.urlCalls ? new RestRouter(core, routed) : undefined
  const hasExplorer = options.explorer ?? options.profile === 'development'
  core.mount(hasExplorer ? withExplorer(core, routed, rest) : [rest?.handle ?? []].flat())

  function serviceNamed(name?: string): PublishedService {
    const { services } = core
    const found = services.find((one) => (name === undefined ? services.length === 1 : one.names.includes(name)))
    if (found) return found
    const names = services.map((one) => one.name)
    if (name === undefined) throw new ContractError(`Name one of the services: ${names.join(', ')}`)
    throw new ContractError(
      `There is no service named ${name}${suggestion(name, names) || `; there is ${names.join(', ')}`}`,
    )
  }

  const callerOf = memoize((service: PublishedService): Caller => {
    const transport: Transport = async (sent) => {
      const request = fromPlain(sent, sent.signal)
      // `app.invoke` skips WS-Security and the edits, which are for messages of other parties.
      const options = { ...core.options, security: undefined, editIncoming: undefined, editOutgoing: undefined }
      const context = new CallContext(service.name, request)
      let response: HostedResponse | undefined
      try {
        response = await new SoapCall(service, request, context, { log: core.log, options }).answer(sent.body)
        return response
      } finally {
        context.endWith(response)
      }
    }
    const { values, limits, wire } = service.codecOptions
    // A client has no option `missing`, but its codec reads one.
    const own = {
      wire: { encoding: wire.readEncoding, forbiddenCharacters: wire.forbiddenCharacters },
      missing: options.missing,
    }
    return new Caller(service.boundPort(), {
      endpoint: `http://localhost${service.path}`,
      transport,
      values,
      limits,
      ...own,
    })
  })

  const invoke: App['invoke'] = async (name, operation, args) => {
    const caller = callerOf(serviceNamed(name))
    if (!caller.port.operations.has(operation)) throw new SoapFault(methodNotFound(operation), { code: 'Client' })
    return (await caller.invoke(operation, args)).result
  }

  return {
    ready: warmUp(core, invoke),
    services: core.services.map(({ name, path }) => ({ name, path })),
    listen: (options) => listen(core, options),
    koa: (options) => koaMiddleware(core, options?.prefix),
    handler: nodeHandler(core),
    fastify: (options) => fastifyPlugin(core, options?.prefix),
    fetch: (request: Request, options?: FetchOptions) => handleFetch(core, request, options),
    handle: (request) => handlePlain(core, request),
    wsdl(name) {
      const service = serviceNamed(name)
      return service.document(service.publicAddress) as string
    },
    openApiPath: rest?.documentPath,
    openApi() {
      if (!hasRoutes || !rest) throw new ContractError(NO_ROUTES)
      const { publicUrl } = core.options
      return withServer(structuredClone(rest.document()), publicUrl && publicRoot(publicUrl))
    },
    invoke,
  }
}
