import { checkOptions, type OptionsOf } from '../base/index.js'
import { createCaller } from '../client/index.js'
import type { ConfigChoice, ContractSource } from '../load/index.js'
import { type ClientOptions, GATEWAY_APP_OPTIONS, GATEWAY_OPTIONS, type GatewayAppOptions } from '../options/index.js'
import { gatewayService } from '../rest/index.js'
import { type App, createApp } from './app.js'

/** How the gateway calls the service: the options of `createClient`. */
export interface GatewayOptions extends ClientOptions, ConfigChoice, OptionsOf<typeof GATEWAY_OPTIONS> {}

/** A JSON gateway, which is hosted as an `App` is. */
export type Gateway = Pick<
  App,
  'listen' | 'koa' | 'fastify' | 'handler' | 'fetch' | 'handle' | 'openApi' | 'openApiPath'
>

/**
 * An app that takes `POST /<operation>` with JSON, and calls a SOAP service.
 *
 * @example
 * const app = await gateway('billing.wsdl', { operations: ['getInvoice'] })
 * await app.listen({ port: 9000 })
 */
export async function gateway(
  wsdl: ContractSource,
  { operations, ...given }: GatewayOptions = {},
  appOptions: GatewayAppOptions = {},
): Promise<Gateway> {
  checkOptions(GATEWAY_OPTIONS, { operations })
  checkOptions(GATEWAY_APP_OPTIONS, appOptions)
  const caller = await createCaller(wsdl, given)
  const { telemetry = appOptions.telemetry } = caller.options
  const service = gatewayService(caller.port, { ...caller.options, telemetry }, operations, appOptions)
  caller.port.checkEndpoint(caller.endpoint ?? '')
  const { listen, koa, fastify, handler, fetch, handle, openApi, openApiPath } = createApp([service], appOptions)
  return { listen, koa, fastify, handler, fetch, handle, openApi, openApiPath }
}
