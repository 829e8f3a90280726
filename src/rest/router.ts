import { ContractError, type HttpHeaders, memoize, suggestion, withDefaults } from '../base/index.js'
import { shorten, unlessMismatch } from '../codec/index.js'
import { PathTemplate } from '../contract/index.js'
import { OPEN_API_OPTIONS } from '../options/index.js'
import {
  addressOf,
  type CallContext,
  type CallKind,
  type Core,
  type HostedRequest,
  type HostedResponse,
  HttpError,
  type PublishedService,
  publicRoot,
  ReplyStream,
  type RequestHandler,
} from '../server/index.js'
import { decodePercents } from './arguments/form.js'
import type { RoutedService } from './bridge.js'
import { RestCall } from './call.js'
import { Cors, isPreflight } from './cors.js'
import { documentFor, type OpenApiDocument, withServer } from './openapi/document.js'
import { problemResponse } from './problem.js'
import { JSON_TYPE } from './representation.js'
import { allowedBy, type Entry, type Match, matchFor, RouteTable } from './route-table.js'
import type { Route } from './routes.js'
import { isUrlCall } from './url-call.js'

/** Absent from the route of the OpenAPI document. */
type Target = { routed: RoutedService; route: Route } | undefined

const errorResponse = ({ status, message, refusal, headers }: HttpError): HostedResponse =>
  problemResponse({ status, detail: message, path: refusal.path }, headers)

/** The routes of an app's services, their OpenAPI document, and calls by URL. */
export class RestRouter {
  readonly documentPath?: string
  private readonly services: readonly RoutedService[]
  private readonly entries: readonly Entry<Target>[]
  private readonly table: RouteTable<Target>
  private readonly cors?: Cors
  private readonly templateOf = memoize(({ path }: Route) => path.format())
  private readonly documents = new Map<string, OpenApiDocument>()

  constructor(
    private readonly core: Core,
    private readonly all: readonly RoutedService[],
  ) {
    const { cors, openApi = {}, security } = core.options
    if (security)
      throw new TypeError(
        'A route or a call by URL cannot carry WS-Security. With security, set routes: false and leave urlCalls off',
      )
    this.cors = cors ? new Cors(cors) : undefined
    this.services = all.filter(({ routes }) => routes.length > 0)
    const entries: Entry<Target>[] = this.services.flatMap((routed) =>
      routed.routes.map((route) => ({
        ...route,
        owner: `${routed.service.name}.${route.overloads[0].name}`,
        target: { routed, route },
      })),
    )
    if (openApi && entries.length > 0) {
      this.documentPath = withDefaults(OPEN_API_OPTIONS, openApi).path
      entries.push({
        verb: 'GET',
        path: PathTemplate.literal(this.documentPath),
        owner: 'the OpenAPI document',
        target: undefined,
      })
    }
    this.entries = entries
    this.table = new RouteTable(entries, core.options.caseInsensitivePaths)
    for (const path of core.readiness.routes.keys()) this.refuseRouteAt(path, 'A health route')
    for (const { speaksSoap, path, name } of core.services)
      if (speaksSoap) this.refuseRouteAt(path, `The SOAP service ${name}`)
  }

  /** Something else that the app serves is found first, so it would hide a route at its path. */
  private refuseRouteAt(path: string, what: string): void {
    const hidden = this.entries.find(
      (entry) => this.core.pathKey(entry.path.format()) === this.core.pathKey(PathTemplate.literal(path).format()),
    )
    if (hidden)
      throw new ContractError(`${what} and the route of ${hidden.owner} are both at ${path}; give one another path`)
  }

  readonly handle: RequestHandler = (request, service, isGuest) => {
    if (!service) return this.handleRoute(request, isGuest)
    return this.core.options.urlCalls && isUrlCall(request) ? this.handleUrlCall(service, request) : undefined
  }

  /** `undefined` for a path that is not ours. */
  private handleRoute(request: HostedRequest, isGuest: boolean): Promise<HostedResponse> | undefined {
    const segments = unlessMismatch(() => request.path.replace(/\/$/, '').split('/').slice(1).map(decodePercents))
    const matches = segments ? this.table.matches(segments) : []
    if (matches.length === 0 && (isGuest || this.entries.length === 0)) return undefined
    if (!segments) return this.refuse(request, new HttpError(400, 'The path is not percent-encoded UTF-8'))
    if (matches.length === 0) return this.refuse(request, this.notFound(request.path))
    const match = matchFor(matches, request.method)
    if (match && !isPreflight(request.method, request.headers)) return this.answer(request, match)
    const allow = allowedBy(matches)
    if (request.method === 'OPTIONS') return this.options(request, allow)
    return this.refuse(request, new HttpError(405, `The path takes ${allow}`, { allow }))
  }

  private handleUrlCall(service: PublishedService, request: HostedRequest): Promise<HostedResponse> {
    if (request.method === 'OPTIONS') return this.options(request, 'GET, HEAD, POST, OPTIONS')
    const routed = this.all.find((one) => one.service === service) as RoutedService
    return this.call('url', routed, request, request.path, (call) => call.answerUrlCall())
  }

  /** Made once for each set of services, since callers with other roles see other sets. */
  document(services = this.services): OpenApiDocument {
    const key = services.map((service) => this.services.indexOf(service)).join()
    const document = this.documents.get(key) ?? documentFor(services, this.core.options)
    this.documents.set(key, document)
    return document
  }

  private answer(request: HostedRequest, { target, texts }: Match<Target>): Promise<HostedResponse> {
    if (target) {
      const { routed, route } = target
      return this.call('route', routed, request, this.templateOf(route), (call) => call.answerRoute(route, texts))
    }
    const answer = (context: CallContext): HostedResponse => this.documentResponse(request, context)
    return this.finish(request, this.core.runGuarded('contract', undefined, request, answer, errorResponse))
  }

  private call(
    kind: CallKind,
    routed: RoutedService,
    request: HostedRequest,
    loggedPath: string,
    answer: (call: RestCall) => Promise<HostedResponse>,
  ): Promise<HostedResponse> {
    const run = (context: CallContext): Promise<HostedResponse> =>
      answer(new RestCall(routed, request, context, this.core))
    return this.finish(request, this.core.runGuarded(kind, routed.service, request, run, errorResponse, loggedPath))
  }

  private documentResponse(request: HostedRequest, { identity }: CallContext): HostedResponse {
    const { access, options } = this.core
    const services = this.services.filter(({ service }) => !identity || access?.permits(identity, service))
    if (services.length === 0) access?.authorize(identity, this.services[0].service)
    const root = options.publicUrl === undefined ? addressOf({ ...request, path: '' }) : publicRoot(options.publicUrl)
    const body = JSON.stringify(withServer(this.document(services), root))
    return { status: 200, headers: { 'content-type': `${JSON_TYPE}; charset=utf-8` }, body }
  }

  private notFound(path: string): HttpError {
    // Nobody has been authenticated yet.
    const hint = this.core.access
      ? ''
      : suggestion(
          path,
          this.entries.map((entry) => entry.path.format()),
        )
    return new HttpError(404, `There is no route at ${shorten(path)}${hint}`)
  }

  private options(request: HostedRequest, allow: string): Promise<HostedResponse> {
    const preflight = isPreflight(request.method, request.headers)
      ? this.cors?.preflight(request.headers, allow)
      : undefined
    return this.finish(request, { status: 204, headers: { allow, ...preflight }, body: '' })
  }

  private refuse(request: HostedRequest, failure: HttpError): Promise<HostedResponse> {
    return this.finish(request, this.core.refuse(request, failure, errorResponse))
  }

  private async finish(
    request: HostedRequest,
    answer: HostedResponse | Promise<HostedResponse>,
  ): Promise<HostedResponse> {
    const { status, headers: own, body, spellings } = await answer
    let headers: HttpHeaders = this.cors?.decorate(request.headers, own) ?? own
    // A host drops the body of an answer to HEAD, and its length with it.
    if (request.method === 'HEAD' && !(body instanceof ReplyStream) && body.length > 0)
      headers = { ...headers, 'content-length': String(Buffer.byteLength(body)) }
    return { status, headers, body, spellings }
  }
}
