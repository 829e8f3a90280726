import { type Fields, isFields, isPlainObject, setOwn, ValidationError } from '../base/index.js'
import { ANY_KEY, Member } from '../codec/index.js'
import type { SoapOperation } from '../soap/index.js'

/** Whether an operation's only parameter is itself an object. */
const takesOneObject = (operation: SoapOperation): boolean =>
  operation.parameters().length === 1 && startsWithObject(operation)

function startsWithObject(operation: SoapOperation): boolean {
  const first = operation.input().layout.byKey.get(operation.parameters()[0])
  return first instanceof Member && first.max === 1 && ['record', 'map', 'any'].includes(first.shape.kind)
}

/** The keys that a positional call fills. Where a wildcard is all that the request holds, `$any` is the last. */
export const positionalKeys = (operation: SoapOperation): readonly string[] =>
  operation.input().layout.isOnlyWildcard ? [...operation.parameters(), ANY_KEY] : operation.parameters()

/** Turns the arguments of `ws.name(…)` into named ones. */
export function nameArguments(operation: SoapOperation, args: readonly unknown[]): Fields {
  const parameters = positionalKeys(operation)
  const [first] = args
  if (args.length === 1 && isPlainObject(first)) {
    const isTheParameter =
      takesOneObject(operation) && Object.keys(first).length > 0 && !Object.hasOwn(first, parameters[0])
    if (!isTheParameter) return first
  }
  if (typeof args.at(-1) === 'function')
    throw new ValidationError(`${operation.name} takes no callback; it gives a promise`)
  if (isPlainObject(first) && parameters.some((name) => Object.hasOwn(first, name)) && !startsWithObject(operation))
    throw new ValidationError(`${operation.name} takes nothing after named arguments; give options to $with or $invoke`)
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
