import { type ClassSignatures, type Fields, isFields, memoize, unlessContractError } from '../../base/index.js'
import { hintOf } from '../../codec/index.js'
import type { Binding } from '../../contract/index.js'
import type { SoapOperation } from '../../soap/index.js'
import { entryOf } from './conversion.js'
import { inputHintOf, MethodCall } from './method-call.js'

/** What reading a class from its source has added to its definition. */
export interface ClassFacts {
  /** With `wsdlFile`: what its methods take and give. */
  readonly signatures?: ClassSignatures
  /** The classes of its parameters that its `static converters` do not list. */
  readonly classes?: Fields
}

/** The operations of the port that is served. */
export interface ServedOperations {
  readonly binding: Binding
  readonly operations: readonly SoapOperation[]
  readonly allowsMissing: boolean
}

export interface ClassMethods {
  callOf(operation: SoapOperation): MethodCall
  convertersOf(instance: object): Fields
}

/**
 * How to call the methods of a class; `undefined` if each simply takes its operation's values. With `instance`, a
 * converter that it lacks is an error now, and not at the first call.
 */
export function classMethodsOf(
  { signatures, classes }: ClassFacts,
  { binding, operations, allowsMissing }: ServedOperations,
  instance?: object,
): ClassMethods | undefined {
  const followsHints = hintOf(binding.portTypeNode, 'converts') === 'true'
  const isStated = (operation: SoapOperation) =>
    inputHintOf(operation, 'method') ?? inputHintOf(operation, 'parameters')
  if (!signatures && !followsHints && !operations.some(isStated)) return undefined

  const callOf = memoize((operation: SoapOperation): MethodCall => {
    const methods = signatures?.methods.filter((one) => one.operation === operation.name) ?? []
    const overloads = operation.definition.siblings().filter(({ name }) => name === operation.name)
    const method = methods[Math.min(overloads.indexOf(operation.definition), methods.length - 1)]
    // A method that serves several overloads cannot have the types of each.
    const isShared = methods.length < overloads.length
    const types = signatures?.types ?? []
    const signature = method && isShared ? { ...method, parameters: [], takesContext: false, result: -1 } : method
    return new MethodCall(operation, { signature, types, followsHints: followsHints && !signatures, allowsMissing })
  })
  const convertersOf = memoize((service: object): Fields => {
    const own: unknown = Object(service.constructor).converters
    return { ...(isFields(own) && own), ...classes }
  })
  for (const operation of operations) {
    // An error in the contract fails only the calls that reach it.
    const isSound = unlessContractError(() => [operation.input(), operation.output?.(), operation.definition.faults()])
    const isServed = signatures?.methods.some((method) => method.operation === operation.name) ?? true
    for (const [name, isClass] of isSound && isServed ? callOf(operation).needs : [])
      if (instance) entryOf(convertersOf(instance), name, isClass)
  }
  return { callOf, convertersOf }
}
