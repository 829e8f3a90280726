import { type Exchange, messageOf, notify } from '../base/index.js'
import type { CallOptions } from '../options/index.js'
import type { Call } from '../soap/index.js'
import { CallSpan } from '../telemetry/index.js'
import type { BoundPort } from './bound-port.js'

const warn = (error: unknown): void =>
  process.emitWarning(`onExchange failed: ${messageOf(error)}`, { code: 'CASTILE_OBSERVER' })

/** The service may have run the call, so a failure of `onExchange` must not take the place of its outcome. */
export function showExchange(options: CallOptions, exchange: Exchange): void {
  if (options.onExchange) notify(() => options.onExchange?.(exchange), warn)
}

/** One span covers the interceptors and all attempts. The call's headers get its `traceparent`. */
export function startSpan({ chosen }: BoundPort, { operation, endpoint, headers }: Call): CallSpan {
  const method = `${chosen.service?.name ?? chosen.binding.name.local}/${operation}`
  return new CallSpan('client', { system: 'soap', method, endpoint: String(endpoint), headers })
}
