import { ContractError, resolveLimits, withGivenSpellings } from '../base/index.js'
import type { AppOptions, Logger } from '../options/index.js'
import { requireTelemetry } from '../telemetry/index.js'
import { Access } from './auth/access.js'
import { type CallKind, isForgery } from './auth/forgery.js'
import { CallContext } from './call-context.js'
import { compress } from './compression.js'
import { hasSubscribers, observe } from './events.js'
import { logWarnings, showExchange } from './exchange.js'
import { beforeProxy } from './hosts/forwarding.js'
import { Capacity } from './load/capacity.js'
import { RateLimit } from './load/rate-limit.js'
import { createLogger, levelOf, logRefusal, reportUnexpected } from './log.js'
import {
  type HostedRequest,
  type HostedResponse,
  HttpError,
  normalPath,
  queryParameter,
  textResponse,
} from './messages.js'
import type { PublishedService } from './published-service.js'
import { Readiness } from './readiness.js'
import { SoapCall } from './soap-call.js'
import { traced } from './tracing.js'

/**
 * What a request is for. `contract` only reads about a service, and all others run an operation: `envelope` is a SOAP
 * request, `soap` a call from the explorer's page, and `route` and `url` are answered by the REST router.
 */
type Purpose = CallKind | 'envelope' | 'contract'
type Answer = (context: CallContext) => HostedResponse | Promise<HostedResponse>

/** Answers what is no SOAP call, such as a route, or gives `undefined`. `service` is the one at the request's path. */
export type RequestHandler = (
  request: HostedRequest,
  service: PublishedService | undefined,
  isGuest: boolean,
) => Promise<HostedResponse> | undefined

const ALLOW = { allow: 'GET, HEAD, POST' }

const asText = ({ status, message, headers }: HttpError): HostedResponse => textResponse(status, message, headers)

/** The server without a host: a plain request in, a plain response out. */
export class Core {
  readonly log: Logger
  readonly access?: Access
  readonly readiness: Readiness
  private readonly capacity: Capacity
  private readonly rateLimit?: RateLimit
  private handlers: readonly RequestHandler[] = []
  private readonly isDebugLevel: boolean
  private readonly healthByPath = new Map<string, () => HostedResponse>()
  private readonly byPath = new Map<string, PublishedService>()

  constructor(
    readonly services: readonly PublishedService[],
    readonly options: AppOptions,
  ) {
    this.isDebugLevel = levelOf(options) === 'debug'
    if (options.telemetry) requireTelemetry()
    this.log = createLogger(options)
    this.capacity = new Capacity(resolveLimits(options.limits ?? undefined))
    const names = services.map(({ name }) => name)
    this.rateLimit = options.rateLimit && new RateLimit(options.rateLimit, names.sort().join(), this.log)
    if (options.auth !== undefined) this.access = new Access(options.auth, services, options.security)
    this.readiness = new Readiness(options)
    for (const [path, answer] of this.readiness.routes) this.healthByPath.set(this.pathKey(path), answer)
  }

  /** Puts the services at their paths. `handlers` are asked in turn, before a request is taken for a SOAP call. */
  mount(handlers: readonly RequestHandler[]): void {
    const { services, options } = this
    this.handlers = handlers
    for (const service of services.filter(({ speaksSoap }) => speaksSoap)) {
      const rival = this.byPath.get(this.pathKey(service.path))
      if (rival)
        throw new ContractError(`${rival.name} and ${service.name} are both at ${service.path}; give one another path`)
      if (options.health && this.healthByPath.has(this.pathKey(service.path)))
        throw new TypeError(`${service.name} and a health route are both at ${service.path}`)
      this.byPath.set(this.pathKey(service.path), service)
    }
  }

  /** What all spellings of one path have in common. */
  pathKey(path: string): string {
    return this.options.caseInsensitivePaths ? normalPath(path).toLowerCase() : normalPath(path)
  }

  /** `undefined` for a path that is not ours; the body is then untouched. `isGuest`: the host has routes of its own. */
  handle(received: HostedRequest, isGuest = false): Promise<HostedResponse> | HostedResponse | undefined {
    const path = this.pathKey(received.path)
    const service = this.byPath.get(path)
    const request = this.options.trustProxy ? beforeProxy(received) : received
    const own = service ? undefined : this.answerElsewhere(path, request, isGuest)
    if (own) return own
    for (const handler of this.handlers) {
      const answer = handler(request, service, isGuest)
      if (answer) return answer
    }
    if (!service) return undefined
    if (request.method === 'POST')
      return this.runGuarded('envelope', service, request, (context) =>
        new SoapCall(service, request, context, this, this.access).receive(),
      )
    if (request.method === 'GET' || request.method === 'HEAD')
      return this.runGuarded('contract', service, request, () => this.get(service, request))
    return this.refuse(request, new HttpError(405, `${service.name} takes GET and POST`, ALLOW))
  }

  /**
   * The way in for every route of a service: authentication, the service's roles, limits, warm-up, logs, events and gzip.
   * `answer` applies its operation's roles with `access.authorize`, and reads the body with `context.readBody`.
   * `service` is absent from a request about them all. `loggedPath` stands for a path that holds arguments.
   */
  runGuarded(
    purpose: Purpose,
    service: PublishedService | undefined,
    request: HostedRequest,
    answer: Answer,
    render = asText,
    loggedPath = request.path,
  ): Promise<HostedResponse> {
    const context = new CallContext(service?.name ?? '', request)
    const { onExchange, compression, auth, telemetry } = this.options
    const { access, rateLimit } = this
    const isCall = purpose !== 'contract'
    const kind = purpose === 'envelope' || purpose === 'contract' ? 'soap' : purpose
    const run = async (): Promise<HostedResponse> => {
      let response: HostedResponse
      try {
        if (isCall && rateLimit?.precedesLogin) await rateLimit.count(context, request)
        if (access && (isCall || auth?.wsdl !== 'open'))
          context.identity = await access.authenticate(request, service, isCall && purpose !== 'soap')
        if (isCall) {
          if (isForgery(kind, request, this.options))
            throw new HttpError(403, 'A page of this origin may not make the call (option cors.origins)')
          if (rateLimit && !rateLimit.precedesLogin) await rateLimit.count(context, request)
          context.holdShare(this.capacity.admit())
          if (this.readiness.holdsCalls) await this.readiness.admit()
        }
        response = await answer(context)
      } catch (error) {
        response = render(this.httpErrorFor(error, context))
      }
      context.endWith(response)
      response.spellings = withGivenSpellings(undefined, context.responseHeaders)
      if (context.refusal) logRefusal(this.log, request.prefix + loggedPath, response.status, context.refusal, context)
      if (context.warnings.count > 0) logWarnings(context, this.log)
      if (onExchange && isCall) showExchange(request, response, context, this)
      return compression ? compress(request, response) : response
    }
    const logsCalls = this.log.isLevelEnabled?.('debug') ?? this.isDebugLevel
    const observed = logsCalls || hasSubscribers() ? () => observe(context, this.log, logsCalls, run) : run
    return telemetry && isCall ? traced(kind, service, context, observed) : observed()
  }

  /** Logs and answers a request that reaches no service. */
  refuse(request: HostedRequest, error: HttpError, render = asText): HostedResponse {
    logRefusal(this.log, request.prefix + request.path, error.status, error.refusal)
    return render(error)
  }

  private httpErrorFor(error: unknown, context: CallContext): HttpError {
    context.failure = error
    if (!(error instanceof HttpError)) return new HttpError(500, reportUnexpected(error, context, this))
    context.refusal = error.refusal
    return error
  }

  private answerElsewhere(path: string, request: HostedRequest, isGuest: boolean): HostedResponse | undefined {
    const { method } = request
    if (method === 'TRACE' && !isGuest) return this.refuse(request, new HttpError(405, 'TRACE is refused', ALLOW))
    if (isGuest && !this.options.health) return undefined
    return method === 'GET' || method === 'HEAD' ? this.healthByPath.get(path)?.() : undefined
  }

  private get(service: PublishedService, request: HostedRequest): HostedResponse {
    const address = service.addressFor(request)
    const wanted = queryParameter(request, 'wsdl')
    if (wanted === undefined)
      return textResponse(200, `${service.name} is a SOAP service. Its contract is at ${address}?wsdl`)
    const body = service.document(address, /^\d+$/.test(wanted) ? Number(wanted) : 0)
    if (body === undefined) return textResponse(404, 'The contract has no such document')
    return { status: 200, headers: { 'content-type': 'text/xml; charset=utf-8' }, body }
  }
}
