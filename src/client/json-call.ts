import { type Fields, isPlainObject } from '../base/index.js'
import { asPublicError, type JsonReader, ownJsonReader, withinKey, withNumeralsAsText } from '../codec/index.js'
import type { SoapOperation } from '../soap/index.js'
import { nameArguments } from './arguments.js'
import type { Caller } from './caller.js'

/**
 * A call from JSON, as `parseJson` gives it: arguments by name or by position, and SOAP headers by part name.
 * Where `target` is a name, the arguments pick the overload.
 */
export function prepareJsonCall(
  caller: Caller,
  target: string | SoapOperation,
  args: unknown,
  headers: Fields,
): [Caller, SoapOperation, Fields] {
  const reader = (): JsonReader => ownJsonReader(caller.port.codec, caller.codecOptions)
  try {
    const argumentsFor = (overload: SoapOperation): Fields => {
      const json = isPlainObject(args) ? args : nameArguments(overload, [args].flat())
      return reader().value(overload.input().slot.shape, json) as Fields
    }
    const [operation, named] =
      typeof target === 'string' ? caller.pickOverload(target, argumentsFor) : [target, argumentsFor(target)]
    const soapHeaders = Object.entries(headers).map(([key, json]) => {
      const part = operation.input().headers.find((one) => one.name === key)
      const read = (): unknown =>
        part ? reader().value(operation.codec.slotOf(part.element).shape, json) : withNumeralsAsText(json)
      return [key, withinKey('soapHeaders', () => withinKey(key, read))]
    })
    return [caller.with({ soapHeaders: Object.fromEntries(soapHeaders) }), operation, named]
  } catch (error) {
    throw asPublicError(error)
  }
}
