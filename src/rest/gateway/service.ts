import { ContractError, suggestion } from '../../base/index.js'
import { type BoundPort, Caller } from '../../client/index.js'
import { type AppOptions, type ClientOptions, mergeClientOptions } from '../../options/index.js'
import { type Implementation, PublishedService } from '../../server/index.js'
import type { RoutedService } from '../bridge.js'
import { gatewayRoute, type Route } from '../routes.js'
import { GatewayBridge } from './bridge.js'

function offeredRoutes(
  { operations, contract }: BoundPort,
  names: readonly string[] = [...operations.keys()],
): Route[] {
  return [...new Set(names)].map((name) => {
    const overloads = operations.get(name)
    if (overloads) return gatewayRoute(overloads)
    const hint = suggestion(String(name), operations.keys())
    throw new ContractError(`operations names ${name}, which the contract lacks${hint}`, { file: contract.location })
  })
}

/** A service whose every method is a call to the real one. */
export function gatewayService(
  port: BoundPort,
  options: ClientOptions,
  operations: readonly string[] | undefined,
  appOptions: AppOptions,
): RoutedService {
  // Whatever a program would choose for itself, JSON gets every digit.
  const caller = new Caller(
    port,
    mergeClientOptions(options, { values: { long: 'bigint', decimal: 'string', arrays: 'plain' } }),
  )
  const fallback: Implementation = async (operation, args, { signal, soapHeaders }) =>
    (await caller.with({ signal, soapHeaders }).run(operation, args)).result
  const service = new PublishedService(
    port.contract,
    { handlers: {}, fallback, speaksSoap: false },
    appOptions,
    options,
  )
  const { limits } = service.codecOptions
  return {
    service,
    routes: offeredRoutes(caller.port, operations),
    bridge: new GatewayBridge(caller, { ...caller.codecOptions, limits, keepUnknown: false }),
  }
}
