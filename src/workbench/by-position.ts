// The explorer's routes that name an operation by its position. They stay for programs that use them. The page does
// not, since a position means another operation once the contract has changed.
import { ContractError, lowerCaseKeys, memoize, messageOf, SoapFault, Warnings } from '../base/index.js'
import { type Caller, describe, prepareJsonCall, readReply } from '../client/index.js'
import { exampleOf, toJson } from '../codec/index.js'
import { HttpError } from '../server/index.js'
import { RecordedExchange } from '../transport/index.js'
import { parseObject, problemOf } from './draft.js'
import { verdictOfError } from './outcome.js'
import { asWritten, type PageRequest, type Steps } from './steps.js'

const descriptionOf = memoize((caller: Caller) => describe(caller.port, caller.options))

function target(request: PageRequest) {
  const caller = request.bench.port().caller()
  const index = Number(request.parameter('operation'))
  const operation = caller.port.allOperations[index]
  if (!operation) throw new HttpError(404, `${request.bench.name} has no such operation`)
  return { caller, index, operation }
}

function service({ bench }: PageRequest): object {
  const { soapVersion, documentation, operations } = descriptionOf(bench.port().caller())
  return { name: bench.name, soapVersion, documentation, operations: operations.map(({ name }) => name) }
}

function describeOne(request: PageRequest): object {
  const { caller, index, operation } = target(request)
  const description = descriptionOf(caller).operations[index]
  try {
    const example = toJson(exampleOf(operation.codec, operation.input().layout, caller.codecOptions))
    return { ...description, example }
  } catch (error) {
    if (error instanceof ContractError) return { ...description, problem: error.message }
    throw error
  }
}

async function encode(request: PageRequest): Promise<object> {
  const { caller, operation } = target(request)
  const posted = await request.json()
  const draft = { args: String(posted.args), soapHeaders: String(posted.soapHeaders) }
  try {
    const args = parseObject('The arguments', draft.args, request.limits)
    const soapHeaders = parseObject('The SOAP headers', draft.soapHeaders, request.limits)
    const [prepared, overload, named] = prepareJsonCall(caller, operation.name, args, soapHeaders)
    const { headers, body } = asWritten(await prepared.requestFor(overload, named))
    return { headers: lowerCaseKeys(headers), body }
  } catch (error) {
    if (error instanceof SyntaxError) throw new HttpError(400, error.message)
    const { path } = problemOf(error, draft)
    throw new HttpError(400, messageOf(error), undefined, { reason: 'The arguments cannot be sent', path })
  }
}

async function decode(request: PageRequest): Promise<object> {
  const { caller, operation } = target(request)
  const { status, type, body } = await request.json()
  const sent = { url: request.http.path, method: 'POST', headers: {}, body: Buffer.alloc(0) }
  const written = { exchange: new RecordedExchange(sent), warnings: new Warnings() }
  const headers = { 'content-type': String(type) }
  const response = { status: Number(status), headers, body: Buffer.from(String(body), 'base64') }
  try {
    return { kind: 'Result', value: toJson((await readReply(operation, written, response, caller)).result) }
  } catch (error) {
    if (!(error instanceof SoapFault)) return { kind: 'Error', value: verdictOfError(error).message }
    return { kind: 'Fault', value: toJson({ code: error.code, message: error.message, detail: error.detail }) }
  }
}

/** By the value of `?explorer=`. */
export const BY_POSITION: Steps = { service, operation: describeOne, request: encode, reply: decode }
