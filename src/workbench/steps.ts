// The routes behind the page that both of its hosts have. Each is `?explorer=<step>` at the page's own address, and
// names its port and its operation, so that nothing is kept between two requests. None of them calls a service.
import { ContractError, type Fields, type HttpRequest, headerOf, type Limits, messageOf, spelt } from '../base/index.js'
import type { Caller } from '../client/index.js'
import type { CallOptions } from '../options/index.js'
import { type CallContext, type HostedRequest, HttpError, queryParameter } from '../server/index.js'
import type { SoapOperation } from '../soap/index.js'
import { isHttpUrl } from '../transport/index.js'
import type { Bench } from './bench.js'
import { connectionOf } from './connection.js'
import { DraftCall, parseObject, parsePart, problemOf } from './draft.js'
import { viewOfOperation } from './operation.js'
import { type Checked, type Draft, MOST_CHECKED_BYTES, type OrProblem, type Written } from './protocol.js'
import { binariesIn, typeAt } from './types.js'

/** A request of the page, with what its query names. */
export class PageRequest {
  constructor(
    readonly bench: Bench,
    readonly http: HostedRequest,
    readonly context: CallContext,
    readonly limits: Limits,
  ) {}

  parameter(name: string): string | undefined {
    return queryParameter(this.http, name)
  }

  get port() {
    return this.bench.port(this.parameter('port'))
  }

  get operation(): SoapOperation {
    return this.port.operation(this.parameter('id'))
  }

  /** A form of another site cannot send these types. */
  async body(type: 'application/json' | 'application/octet-stream', limits = this.limits): Promise<Buffer> {
    if (this.http.method !== 'POST' || headerOf(this.http.headers, 'content-type') !== type)
      throw new HttpError(415, `The explorer takes a POST of ${type} here`)
    const body = await this.context.readBody(limits)
    return typeof body === 'string' ? Buffer.from(body) : body
  }

  async json(limits = this.limits): Promise<Fields> {
    const text = String(await this.body('application/json', limits))
    try {
      return parseObject('The request', text, limits)
    } catch (error) {
      throw new HttpError(400, messageOf(error))
    }
  }

  async draft(limits = this.limits): Promise<Draft> {
    const { args = '', soapHeaders = '', xml } = await this.json(limits)
    if (typeof args === 'string' && typeof soapHeaders === 'string' && (xml === undefined || typeof xml === 'string'))
      return { args, soapHeaders, xml }
    throw new HttpError(400, 'args, soapHeaders and xml must be text')
  }
}

/** The request's envelope, with the HTTP headers that belong to SOAP. */
export function asWritten({ headers, body }: HttpRequest): Written {
  const names = ['content-type', 'soapaction'].filter((name) => headers[name] !== undefined)
  return { headers: Object.fromEntries(names.map((name) => [spelt(name), String(headers[name])])), body: String(body) }
}

/** Writes only what was typed: none of the configured secrets, and text that an editor can hold. */
function plain(caller: Caller, changes: Pick<CallOptions, 'addressing' | 'validate'> = {}): Caller {
  const { wire, endpoint } = caller.options
  return caller.with({
    endpoint: isHttpUrl(String(caller.endpoint)) ? endpoint : 'http://localhost/',
    security: null,
    soapHeaders: null,
    mtom: false,
    wire: wire && { ...wire, encoding: 'utf-8' },
    ...changes,
  })
}

/** Writes a draft as `caller` would send it. */
export async function writeDraft(request: PageRequest, draft: Draft, caller: Caller): Promise<OrProblem<Written>> {
  try {
    return asWritten(await new DraftCall(caller, request.operation, draft, request.limits).write())
  } catch (error) {
    return { problem: problemOf(error, draft) }
  }
}

async function check(request: PageRequest): Promise<Checked> {
  const { operation, limits } = request
  const draft = await request.draft({ ...limits, requestBytes: Math.min(limits.requestBytes, MOST_CHECKED_BYTES) })
  const written = await writeDraft(request, draft, plain(request.port.caller()))
  const problem = 'problem' in written ? written.problem : undefined
  const isUnread = draft.xml !== undefined || (problem?.part === 'args' && problem.path === undefined)
  return { problem, binaries: isUnread ? [] : binariesIn(operation, parsePart('args', draft.args, limits)) }
}

function type({ operation, http }: PageRequest): unknown {
  try {
    return typeAt(operation, new URLSearchParams(http.query).getAll('step')) ?? null
  } catch (error) {
    throw error instanceof ContractError ? new HttpError(422, error.message) : error
  }
}

/** Each gives the data to answer with. */
export type Steps = Record<string, (request: PageRequest) => unknown>

/** The steps that need nothing but the contract. */
export const SHARED_STEPS: Steps = {
  contract: ({ bench, port }) => bench.view(port),
  signature: (request) => viewOfOperation(request.parameter('id') ?? '', request.operation, request.port.caller()),
  type,
  check,
  // An envelope to edit gets its addressing headers when it is sent, since each call needs a new message id.
  envelope: async (request) =>
    writeDraft(request, await request.draft(), plain(request.port.caller(), { addressing: false, validate: false })),
  copy: async (request) => {
    const { endpoint } = connectionOf(request.http)
    const caller = request.port.caller()
    return writeDraft(
      request,
      await request.draft(),
      plain(isHttpUrl(String(endpoint)) ? caller.with({ endpoint }) : caller),
    )
  },
}

/** Runs the step of this name. */
export function runStep(steps: Steps, step: string, request: PageRequest): unknown {
  if (Object.hasOwn(steps, step)) return steps[step](request)
  throw new HttpError(404, 'The explorer has no such page')
}
