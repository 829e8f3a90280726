// One call as a span and a duration, by OpenTelemetry's semantic conventions for RPC. Only the API is used: the
// program's own SDK decides what is recorded and where it goes. No message, and so no value, is ever recorded.
import type { Attributes, Context, MeterProvider, Span } from '@opentelemetry/api'
import { type HttpHeaders, isSoapFault, lazy, memoize, messageOf, notify, TransportError } from '../base/index.js'
import { openTelemetry } from '../base/libraries.cjs'
import { injectParent, parentOf } from './propagation.js'

type Side = 'client' | 'server'

const SCOPE = 'castile'
/** Stands for a method or an error that is not known, so that callers cannot add series to a metric. */
const OTHER = '_OTHER'
const BUCKET_SECONDS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10]

const api = lazy(openTelemetry)

/** Fails at the start, and not with the first call. */
export function requireTelemetry(): void {
  api()
}

/** By provider, since the program may register its own after the first call. */
const durationsOf = memoize((provider: MeterProvider) => {
  const histogram = (side: Side) =>
    provider.getMeter(SCOPE).createHistogram(`rpc.${side}.call.duration`, {
      unit: 's',
      description: `How long a call takes, as the ${side} sees it.`,
      advice: { explicitBucketBoundaries: BUCKET_SECONDS },
    })
  return { client: histogram('client'), server: histogram('server') }
})

function addressOf(endpoint = ''): Attributes {
  if (!URL.canParse(endpoint)) return {}
  const { hostname, port, protocol } = new URL(endpoint)
  return {
    'server.address': hostname.replace(/^\[|\]$/g, ''),
    'server.port': Number(port) || (protocol === 'https:' ? 443 : 80),
  }
}

function codeOf(error: unknown): string {
  try {
    if (isSoapFault(error)) return error.code
    if (error instanceof TransportError) return error.code === 'http' && error.status ? `${error.status}` : error.code
    return error instanceof Error ? String(error.name) : OTHER
  } catch {
    // A getter has thrown.
    return OTHER
  }
}

interface Start {
  readonly system: 'soap' | 'rest'
  /** As `Service/operation`. A server learns it later. */
  readonly method?: string
  /** The address that a client calls. */
  readonly endpoint?: string
  /** Of the request. A server reads the caller's trace from them, and a client adds its own. */
  readonly headers: HttpHeaders
}

export class CallSpan {
  readonly #span: Span
  readonly #context: Context
  readonly #attributes: Attributes
  readonly #startedAt = performance.now()

  constructor(
    private readonly side: Side,
    { system, method, endpoint, headers }: Start,
  ) {
    const { trace, context, SpanKind } = api()
    const parent = side === 'server' ? parentOf(api(), headers) : context.active()
    this.#attributes = { 'rpc.system.name': system, 'rpc.method': method ?? OTHER, ...addressOf(endpoint) }
    const options = { kind: side === 'server' ? SpanKind.SERVER : SpanKind.CLIENT, attributes: this.#attributes }
    this.#span = trace.getTracer(SCOPE).startSpan(method ?? system, options, parent)
    this.#context = trace.setSpan(parent, this.#span)
    if (side === 'client') injectParent(api(), this.#context, headers)
  }

  /** Runs `work` with the span as the active one. */
  run<Result>(work: () => Result): Result {
    return api().context.with(this.#context, work)
  }

  name(method: string): void {
    this.#span.updateName(method)
    this.#attributes['rpc.method'] = method
  }

  /** `code` takes the place of the one that the error has. */
  fail(error: unknown, code = codeOf(error)): void {
    this.#attributes['error.type'] = code
    this.#span.setStatus({ code: api().SpanStatusCode.ERROR })
  }

  end(): void {
    const attributes = { ...this.#attributes, 'rpc.status_code': this.#attributes['error.type'] ?? 'OK' }
    const seconds = (performance.now() - this.#startedAt) / 1000
    const { metrics, diag } = api()
    // The call has run, so a span processor that throws must not take the place of its outcome.
    notify(
      () => {
        durationsOf(metrics.getMeterProvider())[this.side].record(seconds, attributes, this.#context)
        this.#span.setAttributes(attributes).end()
      },
      (error) => diag.error(`A call could not be recorded: ${messageOf(error)}`),
    )
  }
}
