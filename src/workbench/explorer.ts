// The page as a service's own explorer. These routes describe and translate, but never call: the browser sends each
// SOAP request itself, like any caller, so it meets the same access control and can reach no other address.
import { memoize, Warnings } from '../base/index.js'
import { readReply } from '../client/index.js'
import { serviceDocumentation } from '../contract/index.js'
import type { CallContext, HostedRequest, PlainResponse, PublishedService } from '../server/index.js'
import { RecordedExchange } from '../transport/index.js'
import { Bench, summaryOf } from './bench.js'
import { BY_POSITION } from './by-position.js'
import { connected, connectionOf } from './connection.js'
import { problemOf } from './draft.js'
import { verdictOfError, verdictOfReply, viewOfExchange } from './outcome.js'
import { dataResponse, pageResponse } from './page.js'
import type { Outcome, PageSettings } from './protocol.js'
import { PageRequest, runStep, SHARED_STEPS, type Steps, writeDraft } from './steps.js'

const benchOf = memoize(({ name, contract, chosen, ports, path, codecOptions }: PublishedService) => {
  const { values, limits } = codecOptions
  const served = ports.map((port) => ({ service: chosen.service, port, binding: port.binding }))
  const options = { endpoint: `http://localhost${path}`, values: { zone: values.zone }, limits, mtom: false }
  return new Bench(name, contract, served.length > 0 ? served : [chosen], options)
})

/** Of the connection only WS-Security counts here. The browser adds the rest. */
async function write(request: PageRequest): Promise<unknown> {
  const draft = await request.draft()
  const { usernameToken } = connectionOf(request.http)
  try {
    return await writeDraft(request, draft, await connected(request.port.caller(), { usernameToken }))
  } catch (error) {
    return { problem: problemOf(error, draft) }
  }
}

/** Reads the reply that the browser has received. */
async function read(request: PageRequest): Promise<Outcome> {
  const { operation, port, http } = request
  const body = await request.body('application/octet-stream')
  const headers = { 'content-type': request.parameter('type') }
  const response = { status: Number(request.parameter('status')), headers, body }
  const warnings = new Warnings()
  const exchange = new RecordedExchange(
    { url: http.path, method: 'POST', headers: {}, body: Buffer.alloc(0) },
    warnings,
  )
  exchange.response = response
  const reading = readReply(operation, { exchange, warnings }, response, port.caller())
  return { ...(await reading.then(verdictOfReply, verdictOfError)), ...viewOfExchange(exchange), request: undefined }
}

const STEPS: Steps = { ...SHARED_STEPS, ...BY_POSITION, write, read }

/**
 * A browser sends a request again if a connection that it has used before breaks, and a method would then run twice.
 * So the page's own requests leave no connection open for a call.
 */
const closing = (response: PlainResponse): PlainResponse => ({
  ...response,
  headers: { ...response.headers, connection: 'close' },
})

/** Answers a request for a service's page, or for one of the steps behind it. */
export async function explore(
  step: string,
  service: PublishedService,
  request: HostedRequest,
  context: CallContext,
  features: Pick<PageSettings, 'hasRoot' | 'hasJournal'>,
): Promise<PlainResponse> {
  const depth = service.path.split('/').filter(Boolean).length
  if (step === 'page') return closing(await pageResponse({ host: 'explorer', depth, ...features }))
  const pageRequest = new PageRequest(benchOf(service), request, context, service.codecOptions.limits)
  return closing(dataResponse(await runStep(STEPS, step, pageRequest)))
}

/** The page at the root address, which lists the services. */
export async function listServices(published: readonly PublishedService[]): Promise<PlainResponse> {
  const services = published.map(({ name, path, chosen }) => ({
    name,
    path,
    summary: summaryOf(serviceDocumentation(chosen.service, chosen.binding)),
  }))
  return closing(await pageResponse({ host: 'explorer', services, depth: 0, hasRoot: true, hasJournal: false }))
}
