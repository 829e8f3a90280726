// Turns the data of an answer into the values of one operation. A number in a file has no type until then.
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type Fields, SoapFault } from '../../base/index.js'
import {
  type CodecOptions,
  exampleOf,
  ownJsonReader,
  type Slot,
  withinKey,
  withNumeralsAsText,
} from '../../codec/index.js'
import type { SoapOperation } from '../../soap/index.js'
import type { FaultAnswer } from './rules.js'

/** Reads the values in answers, which come from code, or as `parseJson` gives them from a file in `folder`. */
export class AnswerValues {
  constructor(
    readonly options: CodecOptions,
    private readonly folder?: string,
  ) {}

  result({ output }: SoapOperation, given: unknown): unknown {
    if (this.folder === undefined) return given
    return output?.().resultOf(this.valueFor(output().slot, output().bodyFor(given)) as Fields)
  }

  fault(operation: SoapOperation, fault: FaultAnswer): SoapFault {
    const detail = withinKey('detail', () => this.valueFor(detailSlot(operation, fault.type), fault.detail))
    return new SoapFault(fault.message, { ...fault, detail })
  }

  soapHeaders(operation: SoapOperation, given: Fields = {}): Fields {
    return Object.fromEntries(
      Object.entries(given).map(([name, value]) => [
        name,
        withinKey(name, () => this.valueFor(headerSlot(operation, name), value)),
      ]),
    )
  }

  file(given: string | URL): string {
    return given instanceof URL ? fileURLToPath(given) : resolve(this.folder ?? '', given)
  }

  private valueFor(slot: Slot | undefined, given: unknown): unknown {
    if (this.folder === undefined) return given
    return slot ? ownJsonReader(slot.codec, this.options).value(slot.shape, given) : withNumeralsAsText(given)
  }
}

/** Where the detail of a declared fault goes. */
export function detailSlot({ codec, definition }: SoapOperation, type: string | undefined): Slot | undefined {
  const declared = definition.faults().find(({ name }) => name === type)
  return declared && codec.slotOf(declared.part.element)
}

/** Where a declared header of the reply goes. */
export function headerSlot({ codec, output }: SoapOperation, name: string): Slot | undefined {
  const part = output?.().headers.find((one) => one.name === name)
  return part && codec.slotOf(part.element)
}

/** A result that the schema accepts. It is made anew for each call, since an interceptor may change it. */
export function exampleResult({ codec, output }: SoapOperation, options: CodecOptions): unknown {
  return output?.().resultOf(exampleOf(codec, output().layout, options))
}
