import {
  ContractError,
  type Fields,
  headerOf,
  isPlainObject,
  type Limits,
  memoize,
  messageOf,
  SoapFault,
  TransportError,
  ValidationError,
  Warnings,
} from '../base/index.js'
import { Caller, type Description, describe, prepareJsonCall, readReply } from '../client/index.js'
import { asPublicError, exampleOf, parseJson, toJson } from '../codec/index.js'
import {
  type CallContext,
  type HostedRequest,
  HttpError,
  type PlainResponse,
  type PublishedService,
  queryParameter,
} from '../server/index.js'
import type { SoapOperation } from '../soap/index.js'
import { RecordedExchange } from '../transport/index.js'
import { ownResponse, PAGE } from './page.js'

function parseObject(what: string, text: unknown, limits: Limits): Fields {
  try {
    const value = parseJson(String(text), limits)
    if (isPlainObject(value)) return value
  } catch (error) {
    throw new HttpError(400, `${what} must be valid JSON: ${messageOf(asPublicError(error))}`)
  }
  throw new HttpError(400, `${what} must be a JSON object`)
}

/** Describes and translates, but never calls: the browser sends the SOAP request itself, like any caller. */
class Explorer {
  private readonly caller: Caller
  private readonly description: Description
  private readonly operations: SoapOperation[]

  constructor(private readonly service: PublishedService) {
    const port = service.boundPort()
    const { values, limits } = service.codecOptions
    const endpoint = `http://localhost${service.path}`
    this.caller = new Caller(port, { endpoint, values: { zone: values.zone }, limits, mtom: false })
    this.description = describe(port, this.caller.options)
    this.operations = [...port.operations.values()].flat()
  }

  async answer(step: string, request: HostedRequest, context: CallContext): Promise<unknown> {
    if (step === 'service') {
      const { soapVersion, documentation, operations } = this.description
      return { name: this.service.name, soapVersion, documentation, operations: operations.map(({ name }) => name) }
    }
    // By position, since overloads share a name.
    const index = Number(queryParameter(request, 'operation'))
    const operation = this.operations[index]
    if (!operation) throw new HttpError(404, `${this.service.name} has no such operation`)
    if (step === 'operation') return { ...this.description.operations[index], ...this.example(operation) }
    if (step === 'request') return this.encode(operation, await this.posted(request, context))
    if (step === 'reply') return this.decode(operation, await this.posted(request, context))
    throw new HttpError(404, 'The explorer has no such page')
  }

  private async posted(request: HostedRequest, context: CallContext): Promise<Fields> {
    const { limits } = this.service.codecOptions
    if (request.method !== 'POST' || headerOf(request.headers, 'content-type') !== 'application/json')
      throw new HttpError(415, 'The explorer takes a POST of application/json here')
    return parseObject('The request', await context.readBody(limits), limits)
  }

  private example(operation: SoapOperation): object {
    try {
      return { example: exampleOf(operation.codec, operation.input().layout, this.caller.codecOptions) }
    } catch (error) {
      if (error instanceof ContractError) return { problem: error.message }
      throw error
    }
  }

  private async encode({ name }: SoapOperation, posted: Fields): Promise<object> {
    const { limits } = this.service.codecOptions
    const args = parseObject('The arguments', posted.args, limits)
    const soapHeaders = parseObject('The SOAP headers', posted.soapHeaders, limits)
    try {
      const [caller, operation, named] = prepareJsonCall(this.caller, name, args, soapHeaders)
      const { headers, body } = await caller.requestFor(operation, named)
      const soapHttpHeaders = Object.entries(headers).filter(([header]) => /^(content-type|soapaction)$/i.test(header))
      return { headers: Object.fromEntries(soapHttpHeaders), body: String(body) }
    } catch (error) {
      if (!(error instanceof ValidationError || error instanceof ContractError)) throw error
      const path = error instanceof ValidationError ? error.path : undefined
      throw new HttpError(400, error.message, undefined, { reason: 'The arguments cannot be sent', path })
    }
  }

  private async decode(operation: SoapOperation, { status, type, body }: Fields): Promise<object> {
    const request = { url: this.service.path, method: 'POST', headers: {}, body: Buffer.alloc(0) } as const
    const headers = { 'content-type': String(type) }
    const response = { status: Number(status), headers, body: Buffer.from(String(body), 'base64') }
    try {
      const { result } = await readReply(
        operation,
        { exchange: new RecordedExchange(request), warnings: new Warnings() },
        response,
        this.caller,
      )
      return { kind: 'Result', value: result ?? null }
    } catch (error) {
      if (error instanceof SoapFault)
        return { kind: 'Fault', value: { code: error.code, message: error.message, detail: error.detail } }
      if (error instanceof TransportError || error instanceof ValidationError)
        return { kind: 'Error', value: error.message }
      throw error
    }
  }
}

const explorerOf = memoize((service: PublishedService) => new Explorer(service))

export async function explore(
  step: string,
  service: PublishedService,
  request: HostedRequest,
  context: CallContext,
): Promise<PlainResponse> {
  if (step === 'page') return ownResponse('text/html', PAGE)
  return ownResponse(
    'application/json',
    JSON.stringify(toJson(await explorerOf(service).answer(step, request, context))),
  )
}
