import { BodyEncodingError, BodyTooLarge, inflate, readWhole } from '../body.js'
import { ContractError, messageOf } from '../errors.js'
import { headerOf } from '../exchange.js'
import { overLimit } from '../limits.js'
import { createLogger, type Logger } from './log.js'
import { addressOf, type HostedRequest, type PlainResponse, queryParameter, textResponse } from './messages.js'
import type { AppOptions } from './options.js'
import type { PublishedService } from './published-service.js'
import { SoapCall } from './soap-call.js'

function normalPath(path: string): string {
  const trimmed = path.endsWith('/') ? path.slice(0, -1) : path
  try {
    return trimmed.includes('%') ? decodeURI(trimmed) : trimmed
  } catch {
    return trimmed
  }
}

/** The server without a host: a plain request in, a plain response out. */
export class Core {
  readonly log: Logger
  isDraining = false
  private readonly byPath = new Map<string, PublishedService>()

  constructor(
    readonly services: readonly PublishedService[],
    readonly options: AppOptions,
  ) {
    this.log = options.logger ?? createLogger(options.profile === 'development' ? 'debug' : 'info')
    for (const service of services) {
      const rival = this.byPath.get(normalPath(service.path))
      if (rival)
        throw new ContractError(`${rival.name} and ${service.name} are both at ${service.path}; give one another path`)
      this.byPath.set(normalPath(service.path), service)
    }
  }

  /** From now on readiness answers 503; calls are still served. */
  drain(): void {
    this.isDraining = true
  }

  /** `undefined` for a path that is not ours; the body is then untouched. */
  handle(request: HostedRequest): Promise<PlainResponse> | PlainResponse | undefined {
    const service = this.byPath.get(normalPath(request.path))
    if (!service) return undefined
    if (request.method === 'POST') return this.post(service, request)
    if (request.method === 'GET' || request.method === 'HEAD') return this.get(service, request)
    return textResponse(405, `${service.name} takes GET and POST`, { allow: 'GET, HEAD, POST' })
  }

  private get(service: PublishedService, request: HostedRequest): PlainResponse {
    const address = addressOf(request)
    const wanted = queryParameter(request, 'wsdl')
    if (wanted === undefined)
      return textResponse(200, `${service.name} is a SOAP service. Its contract is at ${address}?wsdl`)
    const body = service.document(address, /^\d+$/.test(wanted) ? Number(wanted) : 0)
    if (body === undefined) return textResponse(404, 'The contract has no such document')
    return { status: 200, headers: { 'content-type': 'text/xml; charset=utf-8' }, body }
  }

  private async post(service: PublishedService, request: HostedRequest): Promise<PlainResponse> {
    const call = new SoapCall(service, request, this.options, this.log)
    const { limits } = service.codecOptions
    const encoding = request.isBodyDecoded ? undefined : headerOf(request.headers, 'content-encoding')
    let bytes: Buffer
    try {
      if (Number(request.headers['content-length']) > limits.requestBytes) throw new BodyTooLarge()
      bytes = await readWhole(inflate(request.body, encoding), limits.requestBytes)
    } catch (error) {
      const refusal =
        error instanceof BodyTooLarge
          ? call.refuse(413, overLimit('The size of the request', 'requestBytes', limits))
          : call.refuse(
              error instanceof BodyEncodingError ? 415 : 400,
              `The request cannot be read: ${messageOf(error)}`,
            )
      // The rest of the body is still on its way, so the connection cannot serve another request.
      return { ...refusal, headers: { ...refusal.headers, connection: 'close' } }
    }
    // Text has been decoded already, whatever charset its header names.
    return call.answer(typeof request.body === 'string' && !encoding ? request.body : bytes)
  }
}
