import { type Channel, type ChannelListener, channel } from 'node:diagnostics_channel'
import { headerOf, notify } from '../base/index.js'
import type { Logger } from '../options/index.js'
import type { CallContext } from './call-context.js'
import { loggable } from './log.js'
import type { HostedResponse } from './messages.js'

/** One object, published on `castile:server:start` and, filled in, on `castile:server:end`. */
export interface ServerEvent {
  readonly requestId: string
  readonly service: string
  /** The caller's W3C trace context. */
  readonly traceparent?: string
  /** Absent if the request ended before it was routed. */
  operation?: string
  user?: string
  status?: number
  milliseconds?: number
  /** What ended the call, if it failed. */
  error?: unknown
}

const started = channel('castile:server:start')
const ended = channel('castile:server:end')

export const hasSubscribers = (): boolean => started.hasSubscribers || ended.hasSubscribers

/**
 * Node's `publish` turns a subscriber's error into an uncaught exception, and has no way to catch it. So the
 * subscribers are called from here, as long as Node keeps them where it does.
 */
function publish(to: Channel, event: ServerEvent, log: Logger): void {
  const { _subscribers: subscribers } = to as { _subscribers?: ChannelListener[] }
  if (!Array.isArray(subscribers)) return void to.publish(event)
  for (const subscriber of [...subscribers])
    notify(
      () => subscriber(event, to.name),
      (error) => log.error({ requestId: event.requestId, error: loggable(error) }, 'subscriber failed'),
    )
}

/** Tells subscribers and the debug log of one request. */
export async function observe(
  context: CallContext,
  log: Logger,
  logsCalls: boolean,
  answer: () => Promise<HostedResponse>,
): Promise<HostedResponse> {
  const { requestId, service, headers } = context
  const event: ServerEvent = { requestId, service, traceparent: headerOf(headers, 'traceparent') }
  const start = performance.now()
  publish(started, event, log)
  const response = await answer()
  const outcome = {
    operation: context.operation || undefined,
    user: context.identity?.name,
    status: response.status,
    milliseconds: performance.now() - start,
  }
  publish(ended, Object.assign(event, outcome, { error: context.failure }), log)
  if (logsCalls) log.debug({ requestId, service, ...outcome }, 'request answered')
  return response
}
