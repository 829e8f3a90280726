import { context, metrics, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { W3CTraceContextPropagator } from '@opentelemetry/core'
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest'
import { createClient, SoapFault } from '../../src/entries/castile.js'
import { gateway } from '../../src/entries/server.js'
import { DEPOT_WSDL, depot, forever, order, PATIENTLY } from '../support/depot.js'
import { sender } from '../support/http.js'
import { folderWith, httpServer, listening, output } from '../support/resources.js'

const exporter = new InMemorySpanExporter()
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }))
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
const tracer = trace.getTracer('test')
const ECHO = 'TestService/echo'

beforeEach(() => {
  exporter.reset()
  propagation.disable()
})

async function both(echo, options = {}) {
  const server = await depot(echo, { telemetry: true, ...options })
  return { ...server, ws: await createClient(DEPOT_WSDL, { endpoint: `${server.url}/Test`, telemetry: true }) }
}

/** The finished spans from the root down, each of which must be the one child of the one before. */
function chain() {
  const spans = exporter.getFinishedSpans()
  const childOf = (parent) => spans.find((span) => span.parentSpanContext?.spanId === parent?.spanContext().spanId)
  const line = []
  for (let span = childOf(undefined); span; span = childOf(span)) line.push(span)
  expect(line).toHaveLength(spans.length)
  expect(new Set(spans.map((span) => span.spanContext().traceId)).size).toBe(1)
  return line.map(({ kind, name }) => `${SpanKind[kind]} ${name}`)
}

const ownSpan = async () => {
  await new Promise((resolve) => setImmediate(resolve))
  tracer.startSpan('query').end()
  return {}
}

it.each([
  ['no propagator', () => {}],
  ["the program's propagator", () => propagation.setGlobalPropagator(new W3CTraceContextPropagator())],
])("puts caller, server and the method's own span in one trace, with %s", async (_, register) => {
  register()
  const { ws } = await both(ownSpan)
  await tracer.startActiveSpan('job', (span) => ws.echo({}).finally(() => span.end()))
  expect(chain()).toEqual(['INTERNAL job', `CLIENT ${ECHO}`, `SERVER ${ECHO}`, 'INTERNAL query'])
})

it("leaves the headers to the program's propagator", async () => {
  const inject = (_, headers) => Object.assign(headers, { b3: 'own' })
  propagation.setGlobalPropagator({ fields: () => ['b3'], inject, extract: (active) => active })
  const { headers } = (await (await both(() => ({}))).ws.$invoke('echo')).exchange.request
  expect([headers.b3, headers.traceparent]).toEqual(['own', undefined])
})

it('carries a trace through a gateway', async () => {
  const { url } = await both(ownSpan)
  const front = await gateway(DEPOT_WSDL, { endpoint: `${url}/Test` }, { telemetry: true })
  await sender(await listening(front))('POST /echo', {})
  expect(chain()).toEqual([`SERVER ${ECHO}`, `CLIENT ${ECHO}`, `SERVER ${ECHO}`, 'INTERNAL query'])
})

it("goes under the span of the host's own instrumentation", async () => {
  const { app, ws } = await both(() => ({}))
  propagation.setGlobalPropagator(new W3CTraceContextPropagator())
  const endpoint = await httpServer((request, response) =>
    tracer.startActiveSpan('POST', {}, propagation.extract(context.active(), request.headers), (span) => {
      app.handler(request, response)
      span.end()
    }),
  )
  await ws.$with({ endpoint: `${endpoint}/Test` }).echo({})
  expect(chain()).toEqual([`CLIENT ${ECHO}`, 'INTERNAL POST', `SERVER ${ECHO}`])
})

it('keeps the span active and open during a streamed reply', async () => {
  async function* rows() {
    yield 'first'
    await ownSpan()
    yield 'second'
    await forever()
  }
  const { ws } = await both(() => ({ rows: rows() }))
  for await (const row of ws.$stream('echo', {}, { path: 'rows' })) {
    expect(exporter.getFinishedSpans().filter(({ name }) => name === ECHO)).toEqual([])
    if (row === 'second') break
  }
  await expect.poll(chain, PATIENTLY).toEqual([`CLIENT ${ECHO}`, `SERVER ${ECHO}`, 'INTERNAL query'])
  expect(exporter.getFinishedSpans().at(-1).attributes['error.type']).toBe('aborted')
})

it.each([
  [() => Promise.reject(new SoapFault('hush', { code: 'Client' })), {}, [ECHO, 'Client'], 'Client'],
  [() => Promise.reject(new RangeError('hush')), {}, [ECHO, 'RangeError'], 'Server'],
  [() => Promise.reject(), {}, [ECHO, '500'], 'Server'],
  [() => ({}), { auth: { verify() {} } }, ['_OTHER', '401'], '401'],
])('marks a failure on both sides, without its message: %#', async (echo, options, [method, onServer], onClient) => {
  const { ws } = await both(echo, options)
  await expect(ws.echo({ text: 'hush' })).rejects.toThrow()
  const spans = exporter.getFinishedSpans().map(({ status, attributes, events }) => ({ status, attributes, events }))
  const status = { code: SpanStatusCode.ERROR }
  expect(spans).toMatchObject([
    { status, attributes: { 'rpc.method': method, 'error.type': onServer } },
    { status, attributes: { 'rpc.method': ECHO, 'error.type': onClient } },
  ])
  expect(JSON.stringify(spans)).not.toContain('hush')
})

it('records durations, also with a provider that is registered late', async () => {
  const { ws, url } = await both(() => ({}))
  await ws.echo({})
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })()
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }))
  await Promise.all([ws.echo({}), ws.echo({})])
  const [{ metrics: recorded }] = (await reader.collect()).resourceMetrics.scopeMetrics
  const attributes = { 'rpc.system.name': 'soap', 'rpc.method': ECHO, 'rpc.status_code': 'OK' }
  const address = { 'server.address': '127.0.0.1', 'server.port': Number(new URL(url).port) }
  expect(recorded).toMatchObject([
    {
      descriptor: { name: 'rpc.client.call.duration', unit: 's' },
      dataPoints: [{ attributes: { ...attributes, ...address }, value: { count: 2 } }],
    },
    { descriptor: { name: 'rpc.server.call.duration', unit: 's' }, dataPoints: [{ attributes, value: { count: 2 } }] },
  ])
})

it('answers a call whose span cannot be recorded', async () => {
  const { ws } = await both(() => ({ text: 'paid' }))
  const onEnd = vi.spyOn(SimpleSpanProcessor.prototype, 'onEnd').mockImplementation(() => JSON.parse('{'))
  onTestFinished(() => onEnd.mockRestore())
  expect(await ws.echo({})).toMatchObject({ text: 'paid' })
  expect(onEnd).toHaveBeenCalledTimes(2)
})

it('makes no span unless it is asked to', async () => {
  const { url, post } = await depot(() => ({}))
  await post(order())
  await (await createClient(DEPOT_WSDL, { endpoint: `${url}/Test` })).echo({})
  expect(exporter.getFinishedSpans()).toEqual([])
})

it('needs the package only with the option, and then names it', async () => {
  const program = `import Module from 'node:module'
    const { require } = Module.prototype
    Module.prototype.require = function (name) { return require.call(this, name.replace('@opentelemetry', '@absent')) }
    const { createClient } = await import('./dist/entries/castile.js')
    const { publish } = await import('./dist/entries/server.js')
    const wsdl = process.argv[1]
    for (const telemetry of [false, true])
      for (const start of [() => createClient(wsdl, { telemetry }), () => publish({ wsdl, handlers: {} }, { telemetry })])
        console.log(await start().then(() => 'started', (error) => error.message))`
  const wsdl = `${folderWith({ 'depot.wsdl': DEPOT_WSDL })}/depot.wsdl`
  const printed = await output(process.execPath, ['--input-type=module', '-e', program, wsdl])
  expect(printed).toMatch(/^started\nstarted\n(.*npm install @opentelemetry\/api\n){2}$/)
})
