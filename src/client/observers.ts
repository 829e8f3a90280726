import { type Exchange, messageOf, notify } from '../base/index.js'
import type { CallOptions } from '../options/index.js'

const warn = (error: unknown): void =>
  process.emitWarning(`onExchange failed: ${messageOf(error)}`, { code: 'CASTILE_OBSERVER' })

/** The service may have run the call, so a failure of `onExchange` must not take the place of its outcome. */
export function showExchange(options: CallOptions, exchange: Exchange): void {
  if (options.onExchange) notify(() => options.onExchange?.(exchange), warn)
}
