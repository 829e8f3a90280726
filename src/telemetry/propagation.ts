// Carries a trace in HTTP headers: by the program's propagator, or as W3C's `traceparent` where it has registered none.
import type { Context } from '@opentelemetry/api'
import { type HttpHeaders, headerOf } from '../base/index.js'
import type { openTelemetry } from '../base/libraries.cjs'

type Api = ReturnType<typeof openTelemetry>

const TRACEPARENT = /^00-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})$/

function extracted({ propagation, trace }: Api, active: Context, headers: HttpHeaders): Context {
  if (propagation.fields().length > 0) return propagation.extract(active, headers)
  const [, traceId, spanId, flags] = TRACEPARENT.exec(headerOf(headers, 'traceparent') ?? '') ?? []
  if (!flags) return active
  return trace.setSpanContext(active, { traceId, spanId, traceFlags: Number.parseInt(flags, 16), isRemote: true })
}

/** The caller's span, unless the host's own instrumentation has already begun one in the same trace. */
export function parentOf(api: Api, headers: HttpHeaders): Context {
  const active = api.context.active()
  const remote = extracted(api, active, headers)
  const hostTrace = api.trace.getSpanContext(active)?.traceId
  return hostTrace && hostTrace === api.trace.getSpanContext(remote)?.traceId ? active : remote
}

export function injectParent({ propagation, trace }: Api, context: Context, headers: HttpHeaders): void {
  const span = trace.getSpanContext(context)
  if (propagation.fields().length > 0) propagation.inject(context, headers)
  else if (span && trace.isSpanContextValid(span))
    headers.traceparent = `00-${span.traceId}-${span.spanId}-${span.traceFlags.toString(16).padStart(2, '0')}`
}
