import { Budget, type Fields, isSendersFault, type SoapFault } from '../base/index.js'
import {
  type CodecOptions,
  type ConformPolicy,
  codecOptionsFor,
  conform,
  conformWithStreams,
  isRaw,
} from '../codec/index.js'
import type { AppOptions } from '../options/index.js'
import type { PublishedService } from '../server/index.js'
import { type SoapOperation, soapOperationOf } from '../soap/index.js'
import { type Bridge, faultJson, type RoutedService } from './bridge.js'
import type { Problem } from './problem.js'
import { declaredRoutes } from './routes.js'

/** Stands in for a SOAP client, so that a method cannot tell SOAP and REST apart. */
class MethodBridge implements Bridge {
  readonly isGateway = false
  readonly resultOptions: CodecOptions
  private readonly inward: ConformPolicy
  private readonly outward: ConformPolicy

  constructor(readonly argumentOptions: CodecOptions) {
    const server = argumentOptions
    this.resultOptions = codecOptionsFor('client', { values: { zone: server.values.zone }, limits: server.limits })
    // Only a client refuses a key that the schema lacks; a server passes over it.
    this.inward = {
      from: {
        ...this.resultOptions,
        side: server.keepUnknown ? 'server' : 'client',
        allowsMissing: server.allowsMissing,
      },
      to: server,
      budget: () => new Budget(server.limits, 'server'),
    }
    this.outward = { from: server, to: this.resultOptions }
  }

  admit(operation: SoapOperation, args: Fields): Fields {
    const input = operation.input()
    // The codec sends nil for what is left out, but not for a part of an rpc message.
    const nils = input.layout.members.flatMap(({ key, min, max, nillable }) =>
      min > 0 && max === 1 && nillable ? [[key, null]] : [],
    )
    return (conform(input.slot, { ...Object.fromEntries(nils), ...args }, this.inward) as Fields | null) ?? {}
  }

  result(operation: SoapOperation, value: unknown): unknown {
    const output = operation.output?.()
    if (!output) return undefined
    const resultOf = (body: unknown): unknown => output.resultOf((body as Fields | null) ?? {})
    const body = conformWithStreams(output.slot, output.bodyFor(value), this.outward)
    return body instanceof Promise ? body.then(resultOf) : resultOf(body)
  }

  faultProblem(fault: SoapFault, operation?: SoapOperation): Problem {
    const declared = operation?.definition.faults().find(({ name }) => name === fault.type)
    let { detail } = fault
    if (operation && declared)
      detail = conform(operation.codec.slotOf(declared.part.element), detail ?? {}, this.outward)
    else if (typeof detail === 'object' && detail && isRaw(detail)) detail = { $xml: detail.xml }
    return { status: isSendersFault(fault) ? 400 : 500, detail: fault.message, fault: faultJson(fault, detail) }
  }
}

/** A service with the routes that its contract declares. */
export function withDeclaredRoutes(service: PublishedService, { routes }: AppOptions): RoutedService {
  const { codec, codecOptions, chosen, basePath } = service
  const operations = chosen.binding.operations.map((operation) => soapOperationOf(codec, operation))
  return {
    service,
    routes: routes === false ? [] : declaredRoutes(operations, basePath),
    bridge: new MethodBridge(codecOptions),
  }
}
