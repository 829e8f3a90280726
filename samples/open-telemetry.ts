// Turns a server's events into OpenTelemetry spans. Run: npx tsx samples/open-telemetry.ts
import { subscribe } from 'node:diagnostics_channel'
import { type Span, SpanKind, SpanStatusCode } from '@opentelemetry/api'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { createClient } from 'castile'
import { publish, type ServerEvent } from 'castile/server'

// A deployed server exports to its collector instead.
const exporter = new InMemorySpanExporter()
const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('castile')
const spans = new WeakMap<ServerEvent, Span>()

subscribe('castile:server:start', (message) => {
  const event = message as ServerEvent
  spans.set(event, tracer.startSpan(event.service, { kind: SpanKind.SERVER }))
})

subscribe('castile:server:end', (message) => {
  const event = message as ServerEvent
  const { service, operation, status, error } = event
  spans
    .get(event)
    ?.updateName(operation ? `${service}/${operation}` : service)
    .setAttributes({ 'rpc.service': service, 'rpc.method': operation, 'http.response.status_code': status })
    .setStatus({ code: error ? SpanStatusCode.ERROR : SpanStatusCode.UNSET })
    .end()
})

const app = await publish(new URL('../services/Calculator.ts', import.meta.url))
const { url, close } = await app.listen({ port: 0 })
const calculator = await createClient(`${url}/Calculator?wsdl`)
await calculator.add(5, 10)
await close()

for (const { name, attributes } of exporter.getFinishedSpans()) console.log(name, attributes)
