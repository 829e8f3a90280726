// Turns what was typed in the page into a call, or into a problem that says in which editor its cause is.
import {
  ContractError,
  type Fields,
  type HttpRequest,
  isPlainObject,
  type Limits,
  messageOf,
  NO_LIMITS,
  unlessContractError,
  ValidationError,
} from '../base/index.js'
import { type Caller, type Invocation, prepareJsonCall } from '../client/index.js'
import { asPublicError, parseJson } from '../codec/index.js'
import { dialectOf, type SoapOperation } from '../soap/index.js'
import { lineAt, XmlError, XmlReader } from '../xml/index.js'
import type { Draft, Problem } from './protocol.js'

/** Carries a problem to the route, which answers with it. */
export class DraftError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message)
  }
}

const SUBJECTS = { args: 'The arguments', soapHeaders: 'The SOAP headers' }

/** Reads a JSON object with all its digits. Its error starts with `subject`. */
export function parseObject(subject: string, text: string, limits: Limits): Fields {
  let value: unknown
  try {
    value = parseJson(text, limits)
  } catch (error) {
    throw new SyntaxError(`${subject} must be valid JSON: ${messageOf(asPublicError(error))}`)
  }
  if (isPlainObject(value)) return value
  throw new SyntaxError(`${subject} must be a JSON object`)
}

/** Reads the text of one of the JSON editors. An empty one gives no values. */
export function parsePart(part: keyof typeof SUBJECTS, text: string, limits: Limits): Fields {
  try {
    return text.trim() ? parseObject(SUBJECTS[part], text, limits) : {}
  } catch (error) {
    throw new DraftError({ part, message: messageOf(error) })
  }
}

/** The first element of a ready message's Body. What is not well-formed is left to the writer, which says where. */
function firstElementOf(xml: string): XmlReader | undefined {
  const isSoap = (reader: XmlReader, local: string) => reader.local === local && dialectOf(reader.namespace)
  try {
    const reader = XmlReader.open(xml, { leadingSpace: true, controlReferences: true }, NO_LIMITS)
    if (isSoap(reader, 'Envelope')) while (reader.nextChild() && !isSoap(reader, 'Body')) reader.skip()
    return !isSoap(reader, 'Body') || reader.nextChild() ? reader : undefined
  } catch (error) {
    if (error instanceof XmlError) return undefined
    throw error
  }
}

/** Most servers go by the Body, so a pasted envelope would run its own operation under the name of the one shown. */
function refuseOtherOperation({ port }: Caller, shown: SoapOperation, xml: string): void {
  const first = firstElementOf(xml)
  if (!first || shown.input().opensWith(first)) return
  const other = port.allOperations.find((one) => unlessContractError(one.input)?.opensWith(first))
  if (!other) return
  const message = `This is a request of ${other.name}, not of ${shown.name}. Open that operation to send it`
  const start = new RegExp(`<([^\\s<>:]+:)?${first.local.replaceAll('.', '\\.')}[\\s/>]`).exec(xml)?.index
  throw new DraftError({ part: 'xml', message, line: lineAt(xml, start ?? 0) })
}

/** A draft that has been read. Its values meet the schema only when it is written. */
export class DraftCall {
  private readonly args: Fields = {}
  private readonly ready?: { xml: string }

  constructor(
    private readonly caller: Caller,
    private readonly operation: SoapOperation,
    { args, soapHeaders, xml }: Draft,
    limits: Limits,
  ) {
    if (xml === undefined) {
      const json = parsePart('args', args, limits)
      const [withHeaders, , named] = prepareJsonCall(
        caller,
        operation,
        json,
        parsePart('soapHeaders', soapHeaders, limits),
      )
      this.caller = withHeaders
      this.args = named
    } else {
      refuseOtherOperation(caller, operation, xml)
      this.ready = { xml }
    }
  }

  write(): Promise<HttpRequest> {
    return this.caller.requestFor(this.operation, this.args, this.ready)
  }

  run(): Promise<Invocation> {
    return this.caller.run(this.operation, this.args, this.ready)
  }
}

/** The problem behind an error that came before anything was sent. Any other error is thrown again. */
export function problemOf(error: unknown, { xml }: Draft): Problem {
  if (error instanceof DraftError) return error.problem
  if (error instanceof ContractError) return { part: 'contract', message: error.message }
  if (!(error instanceof ValidationError)) throw error
  // The advice names options of a program, which the page does not have.
  const message = error.message
    .replace(/; the option editOutgoing .*/, '')
    .replace('the option validate: false lets it through', 'as XML it can be sent all the same')
  const inHeaders = /^soapHeaders(?:\.|$)(.*)/s.exec(error.path)
  if (inHeaders) return { part: 'soapHeaders', message, path: inHeaders[1] }
  if (xml === undefined) return { part: 'args', message, path: error.path }
  return { part: 'xml', message, line: Number(/ at line (\d+)/.exec(message)?.[1] ?? 1) }
}
