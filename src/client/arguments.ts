import { Member } from '../codec/layout.js'
import { ValidationError } from '../errors.js'
import { type Fields, isFields, isPlainObject, setOwn } from '../objects.js'
import type { SoapOperation } from '../soap/operation.js'

/** Whether an operation's only parameter is itself an object. */
export function takesOneObject(operation: SoapOperation): boolean {
  const parameters = operation.parameters()
  const only = operation.input().layout.byKey.get(parameters[0])
  return (
    parameters.length === 1 &&
    only instanceof Member &&
    only.max === 1 &&
    ['record', 'map', 'any'].includes(only.shape.kind)
  )
}

/** Turns the arguments of `ws.name(…)` into named ones. */
export function nameArguments(operation: SoapOperation, args: readonly unknown[]): Fields {
  const parameters = operation.parameters()
  const [first] = args
  if (args.length === 1 && isPlainObject(first)) {
    const isTheParameter =
      takesOneObject(operation) && Object.keys(first).length > 0 && !Object.hasOwn(first, parameters[0])
    if (!isTheParameter) return first
  }
  const named: Fields = {}
  for (const [index, value] of args.entries()) {
    if (value === undefined) continue
    if (index >= parameters.length) {
      const takes = parameters.length > 0 ? `${parameters.length} (${parameters.join(', ')})` : 'none'
      throw new ValidationError(`${operation.name} was given ${args.length} arguments, but takes ${takes}`)
    }
    setOwn(named, parameters[index], value)
  }
  return named
}

export function checkNamed(args: unknown): Fields {
  if (args === undefined || isFields(args)) return args ?? {}
  throw new ValidationError('Named arguments must be given as an object')
}
