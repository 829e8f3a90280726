import type { Middleware } from 'koa'
import { Caller } from '../client/caller.js'
import { Connection } from '../client/connection.js'
import type { Transport } from '../client/options.js'
import { ContractError, SoapFault } from '../errors.js'
import { memoize } from '../objects.js'
import { methodNotFound } from '../soap/operation.js'
import { suggestion } from '../suggest.js'
import type { Core } from './core.js'
import { fromPlain, handleFetch, handlePlain, koaMiddleware, type NodeHandler, nodeHandler } from './hosts.js'
import { type Listening, type ListenOptions, listen } from './listen.js'
import type { PlainRequest, PlainResponse } from './messages.js'
import type { PublishedService } from './published-service.js'
import { SoapCall } from './soap-call.js'

/** Published services, ready for any host. Its functions need no `this`. */
export interface App {
  readonly services: readonly { name: string; path: string }[]
  listen(options?: ListenOptions | readonly ListenOptions[]): Promise<Listening>
  /** Koa middleware, which passes other paths on. */
  koa(options?: { prefix?: string }): Middleware
  /** For `node:http` and Express. */
  readonly handler: NodeHandler
  fetch(request: Request): Promise<Response>
  /** The plain core, for Lambda and tests. */
  handle(request: PlainRequest): Promise<PlainResponse>
  /** A service's WSDL. The name can be left out if there is only one. */
  wsdl(service?: string): string
  /** Calls an operation with named arguments: no network, but the same checks. */
  invoke(service: string, operation: string, args?: object): Promise<unknown>
}

export function createApp(core: Core): App {
  function serviceNamed(name?: string): PublishedService {
    const { services } = core
    const found = services.find((one) =>
      name === undefined ? services.length === 1 : one.name === name || one.chosen.service?.name === name,
    )
    if (found) return found
    const names = services.map((one) => one.name)
    throw new ContractError(
      `There is no service named ${name}${suggestion(String(name), names) || `; there is ${names.join(', ')}`}`,
    )
  }

  const callerOf = memoize((service: PublishedService): Caller => {
    const { service: chosenService, port, binding } = service.chosen
    const connection = new Connection(service.contract, {
      service: chosenService?.name,
      port: port?.name,
      binding: binding.name.local,
    })
    const transport: Transport = (request) =>
      new SoapCall(service, fromPlain(request, request.signal), core.options, core.log).answer(request.body)
    const { values, limits } = service.codecOptions
    return new Caller(connection, { endpoint: `http://localhost${service.path}`, transport, values, limits })
  })

  return {
    services: core.services.map(({ name, path }) => ({ name, path })),
    listen: (options) => listen(core, options),
    koa: (options) => koaMiddleware(core, options?.prefix),
    handler: nodeHandler(core),
    fetch: (request) => handleFetch(core, request),
    handle: (request) => handlePlain(core, request),
    wsdl: (name) => serviceNamed(name).document(undefined) as string,
    async invoke(name, operation, args) {
      const caller = callerOf(serviceNamed(name))
      if (!caller.connection.operations.has(operation))
        throw new SoapFault(methodNotFound(operation), { code: 'Client' })
      return (await caller.invoke(operation, args)).result
    },
  }
}
