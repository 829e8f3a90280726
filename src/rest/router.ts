import { Readable } from 'node:stream'
import { ContractError } from '../base/errors.js'
import type { HttpHeaders } from '../base/http.js'
import { suggestion } from '../base/suggest.js'
import { shorten, unlessMismatch } from '../codec/mismatch.js'
import { PathTemplate } from '../contract/routes/path-template.js'
import type { CallContext } from '../server/call-context.js'
import type { Core } from '../server/core.js'
import { publicRoot } from '../server/hosts/forwarding.js'
import { addressOf, type HostedRequest, type HostedResponse, HttpError } from '../server/messages.js'
import type { PublishedService } from '../server/published-service.js'
import { decodePercents } from './arguments/form.js'
import { RestCall } from './call.js'
import { Cors, isPreflight } from './cors.js'
import { isForgery } from './forgery.js'
import { type OpenApiDocument, withServer } from './openapi/document.js'
import { documentFor } from './openapi/services.js'
import { problemResponse } from './problem.js'
import { JSON_TYPE } from './representation.js'
import { allowedBy, type Entry, type Match, matchFor, RouteTable } from './route-table.js'
import type { Route } from './routes.js'

/** Absent from the route of the OpenAPI document. */
type Target = { service: PublishedService; route: Route } | undefined

const errorResponse = ({ status, message, path, headers }: HttpError): HostedResponse =>
  problemResponse({ status, detail: message, path }, headers)

/** The routes of an app's services, their OpenAPI document, and calls by URL. */
export class RestRouter {
  readonly documentPath?: string
  private readonly services: readonly PublishedService[]
  private readonly entries: readonly Entry<Target>[]
  private readonly table: RouteTable<Target>
  private readonly cors?: Cors
  private readonly documents = new Map<string, OpenApiDocument>()

  constructor(private readonly core: Core) {
    const { cors, openApi = {}, security } = core.options
    if (security)
      throw new TypeError(
        'A route or a call by URL cannot carry WS-Security. With security, set routes: false and leave urlCalls off',
      )
    this.cors = cors && new Cors(cors)
    this.services = core.services.filter(({ routes }) => routes.length > 0)
    const entries: Entry<Target>[] = this.services.flatMap((service) =>
      service.routes.map((route) => ({
        ...route,
        owner: `${service.name}.${route.overloads[0].name}`,
        target: { service, route },
      })),
    )
    if (openApi && entries.length > 0) {
      this.documentPath = openApi.path ?? '/openapi.json'
      entries.push({
        verb: 'GET',
        path: PathTemplate.literal(this.documentPath),
        owner: 'the OpenAPI document',
        target: undefined,
      })
    }
    this.entries = entries
    this.table = new RouteTable(entries)
  }

  /** Something else that the app serves is found first, so it would hide a route at its path. */
  refuseRouteAt(path: string, what: string): void {
    const hidden = this.entries.find((entry) => entry.path.format() === PathTemplate.literal(path).format())
    if (hidden)
      throw new ContractError(`${what} and the route of ${hidden.owner} are both at ${path}; give one another path`)
  }

  /** `undefined` for a path that is not ours. */
  handle(request: HostedRequest, isGuest: boolean): Promise<HostedResponse> | undefined {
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

  handleUrlCall(service: PublishedService, request: HostedRequest): Promise<HostedResponse> {
    if (request.method === 'OPTIONS') return this.options(request, 'GET, HEAD, POST, OPTIONS')
    return this.call(service, request, (call) => call.answerUrlCall())
  }

  /** Made once for each set of services, since callers with other roles see other sets. */
  document(services = this.services): OpenApiDocument {
    const key = services.map((service) => this.services.indexOf(service)).join()
    const document = this.documents.get(key) ?? documentFor(services, this.core.options)
    this.documents.set(key, document)
    return document
  }

  private answer(request: HostedRequest, { target, texts }: Match<Target>): Promise<HostedResponse> {
    if (target) return this.call(target.service, request, (call) => call.answerRoute(target.route, texts))
    const answer = (context: CallContext): HostedResponse => this.documentResponse(request, context)
    return this.finish(request, this.core.runGuarded('contract', undefined, request, answer, errorResponse))
  }

  private call(
    service: PublishedService,
    request: HostedRequest,
    answer: (call: RestCall) => Promise<HostedResponse>,
  ): Promise<HostedResponse> {
    const run = (context: CallContext): Promise<HostedResponse> => {
      if (isForgery(request, this.cors))
        throw new HttpError(403, 'A page of this origin may not call the route (option cors.origins)')
      return answer(new RestCall(service, request, context, this.core))
    }
    return this.finish(request, this.core.runGuarded('call', service, request, run, errorResponse))
  }

  private documentResponse(request: HostedRequest, { identity }: CallContext): HostedResponse {
    const { access, options } = this.core
    const services = this.services.filter((service) => !identity || access?.permits(identity, service))
    if (services.length === 0) access?.authorize(identity, this.services[0])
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
    return this.finish(request, errorResponse(failure))
  }

  private async finish(
    request: HostedRequest,
    answer: HostedResponse | Promise<HostedResponse>,
  ): Promise<HostedResponse> {
    const { status, headers: own, body } = await answer
    let headers: HttpHeaders = this.cors?.decorate(request.headers, own) ?? own
    // A host drops the body of an answer to HEAD, and its length with it.
    if (request.method === 'HEAD' && !(body instanceof Readable) && body.length > 0)
      headers = { ...headers, 'content-length': String(Buffer.byteLength(body)) }
    return { status, headers, body }
  }
}
