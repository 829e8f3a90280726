import type { SoapFault } from '../base/errors.js'
import type { Fields } from '../base/objects.js'
import type { Codec } from '../codec/model/codec.js'
import { type CodecOptions, resolveValueOptions } from '../codec/options.js'
import { isRaw } from '../codec/raw.js'
import { isSendersFault } from '../soap/fault/write.js'
import type { SoapOperation } from '../soap/operation.js'
import { type Bridge, faultJson } from './bridge.js'
import { asReceived, detailAsReceived, type RoundTripOptions } from './by-schema.js'
import type { Problem } from './problem.js'

/** Stands in for a SOAP client, so that a method cannot tell SOAP and REST apart. */
export class MethodBridge implements Bridge {
  readonly isGateway = false
  readonly resultOptions: CodecOptions
  private readonly inward: RoundTripOptions
  private readonly outward: RoundTripOptions

  constructor(
    codec: Codec,
    readonly argumentOptions: CodecOptions,
  ) {
    const server = argumentOptions
    const values = resolveValueOptions({ zone: server.values.zone })
    this.resultOptions = { ...server, side: 'client', values, strict: false, validate: true }
    // Only a client refuses a key that the schema lacks; a server passes over it.
    this.inward = { codec, from: { ...this.resultOptions, side: server.keepUnknown ? 'server' : 'client' }, to: server }
    this.outward = { codec, from: server, to: this.resultOptions }
  }

  admit(operation: SoapOperation, args: Fields): Promise<Fields> {
    const input = operation.input()
    // The codec sends nil for what is left out, but not for a part of an rpc message.
    const nils = input.layout.members.flatMap(({ key, min, max, nillable }) =>
      min > 0 && max === 1 && nillable ? [[key, null]] : [],
    )
    return asReceived(input, { ...Object.fromEntries(nils), ...args }, this.inward)
  }

  async result(operation: SoapOperation, value: unknown): Promise<unknown> {
    const output = operation.output?.()
    return output?.resultOf(await asReceived(output, output.bodyFor(value), this.outward))
  }

  faultProblem(fault: SoapFault, operation?: SoapOperation): Problem {
    const declared = operation?.definition.faults().find(({ name }) => name === fault.type)
    let { detail } = fault
    if (declared) detail = detailAsReceived(declared.part, detail ?? {}, this.outward)
    else if (typeof detail === 'object' && detail && isRaw(detail)) detail = { $xml: detail.xml }
    return { status: isSendersFault(fault) ? 400 : 500, detail: fault.message, fault: faultJson(fault, detail) }
  }
}
