import { ContractError } from '../base/errors.js'
import { suggestion } from '../base/suggest.js'
import { BoundPort } from '../client/bound-port.js'
import { Caller } from '../client/caller.js'
import { warnOfUnsupportedPolicy } from '../client/describe/policy.js'
import { type ConfigChoice, type ContractSource, loadModel, resolveSource } from '../load/contract.js'
import { type ClientOptions, mergeOptions } from '../options/client.js'
import { type AppOptions, GATEWAY_APP_OPTIONS } from '../options/server.js'
import type { Bridge } from '../rest/bridge.js'
import { GatewayBridge } from '../rest/gateway/bridge.js'
import { gatewayRoute, type Route } from '../rest/routes.js'
import { checkAppOptions } from '../server/check-options.js'
import { Core } from '../server/core.js'
import type { Implementation } from '../server/implementation.js'
import { PublishedService } from '../server/published-service.js'
import { withSession } from '../transport/session.js'
import { type App, createApp } from './app.js'

/** How the gateway calls the service: the options of `createClient`. */
export interface GatewayOptions extends ClientOptions, ConfigChoice {
  /** The operations on offer. Default: all. */
  operations?: string[]
}

/** How the gateway serves its callers. */
export type GatewayAppOptions = Pick<AppOptions, (typeof GATEWAY_APP_OPTIONS)[number]>

export type Gateway = Pick<App, 'listen' | 'koa' | 'handler' | 'fetch' | 'handle' | 'openApi' | 'openApiPath'>

function offeredRoutes(
  { operations, contract }: BoundPort,
  names: readonly string[] = [...operations.keys()],
): Route[] {
  if (!Array.isArray(names) || names.length === 0) throw new TypeError('operations must list at least one operation')
  return [...new Set(names)].map((name) => {
    const overloads = operations.get(name)
    if (overloads) return gatewayRoute(overloads)
    const hint = suggestion(String(name), operations.keys())
    throw new ContractError(`operations names ${name}, which the contract lacks${hint}`, { file: contract.location })
  })
}

/** A service whose every method is a call to the real one. */
export class GatewayService extends PublishedService {
  declare readonly implementation: Implementation
  declare readonly routes: readonly Route[]
  declare readonly bridge: Bridge
  override readonly speaksSoap = false
  readonly caller: Caller

  constructor(port: BoundPort, { operations, ...options }: GatewayOptions, appOptions: GatewayAppOptions) {
    const { contract } = port
    super(contract, { wsdl: contract.location, handlers: {} }, { ...appOptions, routes: false }, options)
    // Whatever a program would choose for itself, JSON gets every digit.
    this.caller = new Caller(port, mergeOptions(options, { values: { long: 'bigint', decimal: 'string' } }))
    this.routes = offeredRoutes(port, operations)
    this.bridge = new GatewayBridge(this.caller, {
      ...this.caller.codecOptions,
      limits: this.codecOptions.limits,
      keepUnknown: false,
    })
    this.implementation = async (operation, args, { signal, soapHeaders }) =>
      (await this.caller.with({ signal, soapHeaders }).run(operation, args)).result
  }
}

/** An app that takes `POST /<operation>` with JSON, and calls a SOAP service. */
export async function gateway(
  wsdl: ContractSource,
  { operations, ...given }: GatewayOptions = {},
  appOptions: GatewayAppOptions = {},
): Promise<Gateway> {
  checkAppOptions(appOptions, GATEWAY_APP_OPTIONS)
  const { source, options: resolved } = await resolveSource(wsdl, given)
  const options = withSession(resolved)
  const port = new BoundPort(await loadModel(source, options), options)
  const service = new GatewayService(port, { ...options, operations }, appOptions)
  port.checkEndpoint(service.caller.endpoint ?? '')
  warnOfUnsupportedPolicy(port, options)
  const { listen, koa, handler, fetch, handle, openApi, openApiPath } = createApp(new Core([service], appOptions))
  return { listen, koa, handler, fetch, handle, openApi, openApiPath }
}
