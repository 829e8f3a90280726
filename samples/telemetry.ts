// Follows one call from client to server with OpenTelemetry. Run: npx tsx samples/telemetry.ts
import { context, SpanKind, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { createClient } from 'castile'
import { publish } from 'castile/server'

// A deployed program starts OpenTelemetry's Node SDK instead, and exports to its collector.
const exporter = new InMemorySpanExporter()
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }))
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())

const app = await publish(new URL('../services/Calculator.ts', import.meta.url), { telemetry: true })
const { url, close } = await app.listen({ port: 0 })
const calculator = await createClient(`${url}/Calculator?wsdl`, { telemetry: true })
await calculator.add(5, 10)
await close()

for (const span of exporter.getFinishedSpans()) console.log(SpanKind[span.kind], span.name, span.spanContext().traceId)
