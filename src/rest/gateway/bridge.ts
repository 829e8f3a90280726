import {
  Budget,
  type Fields,
  isSendersFault,
  isSoapFault,
  messageOf,
  SoapFault,
  TransportError,
  ValidationError,
} from '../../base/index.js'
import type { Caller } from '../../client/index.js'
import { ANY_KEY, type CodecOptions, type Json, toJson } from '../../codec/index.js'
import type { CallContext, Reporter } from '../../server/index.js'
import type { SoapOperation } from '../../soap/index.js'
import { type Bridge, faultJson } from '../bridge.js'
import type { Problem } from '../problem.js'
import { secretHider } from './secrets.js'

/** What Axis, ColdFusion and .NET add to a fault about the machine that they run on. */
const INTERNALS = /(^|[@}])(stack_?trace|hostname)$/i
const INTERNAL_ELEMENT = /<([\w.-]+:)?(stack_?trace|hostname|exceptionName)[\s/>]/i

function cleaned(json: Json, hide: (text: string) => string, isDeclared: boolean): Json {
  if (typeof json !== 'object' || json === null) return typeof json === 'string' ? hide(json) : json
  if (Array.isArray(json)) return json.map((item) => cleaned(item, hide, isDeclared))
  const kept = Object.entries(json).flatMap(([key, value]): [string, Json][] => {
    if (key !== ANY_KEY || !isDeclared)
      return isDeclared || !INTERNALS.test(key) ? [[key, cleaned(value, hide, isDeclared)]] : []
    // Beside a declared detail, these stand in its $any.
    const others = cleaned(
      Array.isArray(value) ? value.filter((xml) => !INTERNAL_ELEMENT.test(String(xml))) : value,
      hide,
      false,
    )
    return Object.keys(others ?? {}).length > 0 ? [[key, others]] : []
  })
  return Object.fromEntries(kept)
}

class UnusableResult extends ValidationError {}

const isTimeout = (error: Error): boolean => error instanceof TransportError && error.code === 'timeout'

/** Says what went wrong with no word of the service's address or of what it sent. */
function summaryOf(error: Error): string {
  if (isTimeout(error)) return 'The service did not answer in time'
  if (error instanceof ValidationError) return "The service's reply does not fit its contract"
  if (!(error instanceof TransportError)) return "The service's reply failed the checks of WS-Security"
  return error.status ? `The service gave no usable SOAP reply (HTTP ${error.status})` : 'The service gave no reply'
}

/** Hands values to a SOAP client as they came, and turns what goes wrong there into problems. */
export class GatewayBridge implements Bridge {
  readonly isGateway = true
  readonly resultOptions: CodecOptions

  constructor(
    private readonly caller: Caller,
    readonly argumentOptions: CodecOptions,
  ) {
    this.resultOptions = caller.codecOptions
  }

  /** Checked first, so that the caller's mistakes are told apart from the gateway's and the service's. */
  admit(operation: SoapOperation, args: Fields): Fields {
    this.caller.check(operation, args, {}, () => new Budget(this.argumentOptions.limits, 'server').doubled())
    return args
  }

  /** A client puts up with a reply that lacks its result. Here that would pass for a call that has none. */
  result(operation: SoapOperation, value: unknown): unknown {
    const output = operation.output?.()
    const only = output?.resultKey === undefined ? undefined : output.layout.members[0]
    if (value === undefined && !only?.min) return undefined
    if (value === undefined && !only?.nillable) throw new UnusableResult('a required value is missing', only?.key)
    try {
      return toJson(value)
    } catch (error) {
      throw new UnusableResult(messageOf(error))
    }
  }

  faultProblem(fault: SoapFault): Problem & Required<Pick<Problem, 'fault'>> {
    return { status: isSendersFault(fault) ? 422 : 502, detail: fault.message, fault: faultJson(fault, fault.detail) }
  }

  errorProblem(error: unknown, args: Fields, context: CallContext, { log, options }: Reporter): Problem | undefined {
    const isOurs = error instanceof SoapFault || error instanceof TransportError || error instanceof ValidationError
    if (!isOurs || !(error.exchange || error instanceof TransportError || error instanceof UnusableResult))
      return undefined
    const hide = secretHider(this.caller.options, error.exchange?.request, args)
    if (isSoapFault(error) && error.status !== undefined) {
      const { status, detail, fault } = this.faultProblem(error)
      const shown = fault.detail === undefined ? undefined : cleaned(fault.detail, hide, fault.type !== undefined)
      return { status, detail: hide(detail), fault: { ...fault, detail: shown } }
    }
    const { requestId, service, operation } = context
    const message = hide(error.message)
    // A caller that has hung up has aborted the call itself.
    if (!context.signal.aborted)
      log.error({ requestId, service, operation, error: { type: error.name, message } }, 'service failed')
    return {
      status: isTimeout(error) ? 504 : 502,
      detail: options.profile === 'development' ? `${summaryOf(error)}: ${message}` : summaryOf(error),
      path: error instanceof ValidationError ? error.path || undefined : undefined,
      requestId,
    }
  }
}
