// The steps of one call by route or by URL: read the body, gather and check the arguments, run the operation, and write
// the result or the problem. What differs between a class and a gateway is left to the `Bridge`.
import { Budget, type Fields, headerOf, pathText, TooLarge, unlessContractError, varying } from '../base/index.js'
import { asJson, Mismatch } from '../codec/index.js'
import type { AppOptions, Logger } from '../options/index.js'
import { payingForPatterns } from '../schema/index.js'
import {
  answerFailure,
  type CallContext,
  type Core,
  chosenHeaders,
  type HostedRequest,
  HttpError,
  holdResult,
  type IncomingCall,
  type PlainResponse,
  type PublishedService,
  refusalFor,
  runOperation,
} from '../server/index.js'
import { parseMediaType, type SoapOperation } from '../soap/index.js'
import { XmlError } from '../xml/index.js'
import { formatOf, MEDIA_TYPES, parseContent, parsedContent, type RequestContent } from './arguments/content.js'
import { parseUrlEncoded } from './arguments/form.js'
import { readArguments } from './arguments/read.js'
import type { Sources } from './arguments/sources.js'
import type { Bridge, RoutedService } from './bridge.js'
import { type Problem, problemResponse } from './problem.js'
import { type QueryFormat, withQueriesAs } from './queries.js'
import { chosenStatus, JSON_TYPE, negotiate, resultXml, TEXT_TYPE } from './representation.js'
import { type BodyFormat, plainSignature, type Route, type RouteSignature } from './routes.js'
import { readUrlCall } from './url-call.js'

const STATUSES_WITHOUT_BODY = [204, 205, 304]

/** An operation with its arguments, and the type to answer in. */
interface Admitted {
  readonly operation: SoapOperation
  readonly args: Fields
  readonly mediaType: string
  readonly queryFormat?: QueryFormat
}

/** The HTTP error for a request that cannot be read; any other error stays as it is. */
function asHttpError(error: unknown): unknown {
  if (error instanceof TooLarge) return new HttpError(413, error.message)
  if (error instanceof XmlError) return new HttpError(400, `The request cannot be read: ${error.message}`)
  if (!(error instanceof Mismatch)) return error
  return new HttpError(400, error.toError().message, undefined, refusalFor(error))
}

/** One request for a route on its way to a method, and its answer. */
export class RestCall implements IncomingCall {
  readonly options: AppOptions
  readonly log: Logger
  readonly service: PublishedService
  private readonly bridge: Bridge

  constructor(
    { service, bridge }: RoutedService,
    readonly request: HostedRequest,
    readonly context: CallContext,
    private readonly core: Core,
  ) {
    this.options = core.options
    this.log = core.log
    this.service = service
    this.bridge = bridge
  }

  /** `path` has the texts of the path's parameters. */
  answerRoute(route: Route, path: ReadonlyMap<string, string>): Promise<PlainResponse> {
    return this.answer(async () => {
      this.authorize(route.overloads[0])
      const sound = route.signatures.flatMap((make) => unlessContractError(make) ?? [])
      const signatures = sound.length > 0 ? sound : [route.signatures[0]()]
      const { body } = signatures[0]
      const content = await (body ? this.readContent(body.formats) : this.refuseBody())
      const query = parseUrlEncoded(this.request.query, this.service.codecOptions.limits)
      const rawSegment = (name: string): string | undefined => route.path.segmentIn(this.request.path, name)
      return this.admit(signatures, { path, rawSegment, query, headers: this.request.headers, content })
    })
  }

  answerUrlCall(): Promise<PlainResponse> {
    return this.answer(async () => {
      const { request, service } = this
      const { limits } = service.codecOptions
      const body = request.method === 'POST' ? await this.readContent(['json', 'form']) : undefined
      const { operations } = service.boundPort()
      const { overloads, mediaType, queryFormat, ...sources } = readUrlCall(
        operations,
        parseUrlEncoded(request.query, limits),
        body,
        limits,
      )
      this.authorize(overloads[0])
      const all = { ...sources, path: new Map(), headers: {} }
      return { ...this.admit(overloads.map(plainSignature), all, mediaType), queryFormat }
    })
  }

  private async answer(read: () => Promise<Admitted>): Promise<PlainResponse> {
    const admitted = await read().catch((error: unknown) => Promise.reject(asHttpError(error)))
    const { operation, args } = admitted
    try {
      const result = await this.asCallerGets(operation, await runOperation(this, operation, args))
      return this.respond(admitted, result)
    } catch (error) {
      return this.answerError(error, operation, args)
    }
  }

  private asCallerGets(operation: SoapOperation, value: unknown): unknown {
    let result: unknown
    try {
      result = this.bridge.result(operation, value)
      return result
    } finally {
      if (result === undefined || result instanceof Promise) holdResult(this.context, operation, value)
    }
  }

  private authorize({ name }: SoapOperation): void {
    this.context.operation = name
    this.core.access?.authorize(this.context.identity, this.service, name)
  }

  /** A filter that was put in the body of a DELETE must not be passed over. */
  private async refuseBody(): Promise<undefined> {
    const { request, service } = this
    if (/^(GET|HEAD)$/.test(request.method) && !Number(request.headers['content-length'])) return
    const { parsedBody } = request
    const text = parsedBody
      ? JSON.stringify(parsedBody)
      : String(await this.context.readBody(service.codecOptions.limits))
    if (/^\s*(\{\s*\}\s*)?$/.test(text)) return
    throw new HttpError(400, 'The route takes no body; its arguments stand in the path, the query or the headers')
  }

  private async readContent(formats: readonly BodyFormat[]): Promise<RequestContent | undefined> {
    const { limits } = this.service.codecOptions
    const mediaType = parseMediaType(headerOf(this.request.headers, 'content-type'))
    const format = formatOf(mediaType)
    const parsed = format && formats.includes(format) && parsedContent(this.request.parsedBody, mediaType)
    if (parsed) return parsed
    const body = await this.context.readBody(limits)
    if (body.length === 0) return undefined
    const types = formats.flatMap((one) => MEDIA_TYPES[one])
    // With -d, curl calls anything a form.
    const isMislabelled = mediaType.essence === MEDIA_TYPES.form[0] && /^\s*[{[<]/.test(String(body.slice(0, 20)))
    if (format && formats.includes(format) && !isMislabelled) return parseContent(body, mediaType, format, limits)
    const problem = isMislabelled
      ? 'The Content-Type says a form, but the body is not one. Set it, as with curl -H'
      : `The Content-Type is ${mediaType.essence || 'missing'}`
    throw new HttpError(415, `${problem}; the route takes ${types.join(', ')}`, { accept: types.join(', ') })
  }

  /** Of several overloads, the first that takes the arguments. */
  private admit(signatures: readonly RouteSignature[], sources: Sources, wanted?: string): Admitted {
    const { bridge } = this
    const rules = { options: bridge.argumentOptions, takesRawXml: this.options.rawXml ?? false }
    const problems: string[] = []
    const reasons: string[] = []
    for (const signature of signatures) {
      const { operation } = signature
      const offered = bridge.isGateway ? MEDIA_TYPES.json : [JSON_TYPE, ...MEDIA_TYPES.xml]
      const hasResult = operation.output?.().isEmpty === false
      const mediaType = wanted ?? (hasResult ? negotiate(this.request, offered) : JSON_TYPE)
      try {
        const args = payingForPatterns(new Budget(rules.options.limits, 'server'), () =>
          bridge.admit(operation, readArguments(signature, sources, rules)),
        )
        return { operation, mediaType, args }
      } catch (error) {
        if (signatures.length === 1 || !(error instanceof Mismatch)) throw error
        problems.push(`${operation.name}(${operation.parameters().join(', ')}): ${error.toError().message}`)
        reasons.push([pathText(error.path) || [], error.problem].flat().join(': '))
      }
    }
    throw new HttpError(400, `No overload takes these arguments. ${problems.join('; ')}`, undefined, {
      reason: `No overload takes these arguments. ${reasons.join('; ')}`,
    })
  }

  private respond({ operation, mediaType, queryFormat }: Admitted, result: unknown): PlainResponse {
    const { context, service } = this
    const output = operation.output?.()
    const status = chosenStatus(context) ?? (result === undefined ? 204 : 200)
    const headers = chosenHeaders(context)
    if (!output || result === undefined || STATUSES_WITHOUT_BODY.includes(status)) return { status, headers, body: '' }
    const json = MEDIA_TYPES.xml.includes(mediaType) ? undefined : asJson(result)
    const body =
      json === undefined
        ? resultXml(output, result, { ...service.codecOptions, validate: false })
        : mediaType === TEXT_TYPE && typeof json === 'string'
          ? json
          : JSON.stringify(queryFormat ? withQueriesAs(queryFormat, json) : json)
    const own = { 'content-type': `${mediaType}; charset=utf-8`, 'x-content-type-options': 'nosniff', ...headers }
    return { status, headers: this.bridge.isGateway ? own : varying(own, 'accept'), body }
  }

  private answerError(thrown: unknown, operation: SoapOperation, args: Fields): Promise<PlainResponse> {
    const { context, bridge } = this
    const respond = (problem?: Problem): PlainResponse | undefined =>
      problem && problemResponse(problem, chosenHeaders(context))
    return answerFailure(thrown, this, {
      fault(fault) {
        const problem = bridge.faultProblem(fault, operation)
        // A status of success was meant for a result that never came.
        const status = chosenStatus(context) ?? 0
        return problemResponse(status >= 400 ? { ...problem, status } : problem, chosenHeaders(context))
      },
      error: (error) => respond(bridge.errorProblem?.(error, args, context, this)),
      unexpected: (detail) => problemResponse({ status: 500, detail, requestId: context.requestId }),
    })
  }
}
