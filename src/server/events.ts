import { channel } from 'node:diagnostics_channel'
import { headerOf } from '../base/index.js'
import type { Logger } from '../options/index.js'
import type { CallContext } from './call-context.js'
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

/** Tells subscribers and the debug log of one request. */
export async function observe(
  context: CallContext,
  log: Logger | undefined,
  answer: () => Promise<HostedResponse>,
): Promise<HostedResponse> {
  const { requestId, service, headers } = context
  const event: ServerEvent = { requestId, service, traceparent: headerOf(headers, 'traceparent') }
  const start = performance.now()
  started.publish(event)
  const response = await answer()
  const outcome = {
    operation: context.operation || undefined,
    user: context.identity?.name,
    status: response.status,
    milliseconds: performance.now() - start,
  }
  ended.publish(Object.assign(event, outcome, { error: context.failure }))
  log?.debug({ requestId, service, ...outcome }, 'request answered')
  return response
}
