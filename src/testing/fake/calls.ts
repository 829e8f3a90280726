import assert from 'node:assert'
import { type Fields, getOwn, isFields, isPlainObject, suggestion } from '../../base/index.js'
import { isMatcher, isSameOnWire, shownCall } from '../compare.js'

/** A call as the service reads it. */
export interface FakeCall {
  operation: string
  args: Record<string, unknown>
  soapHeaders: Record<string, unknown>
}

const definedKeys = (fields: Fields): string[] => Object.keys(fields).filter((key) => fields[key] !== undefined)

/** Whether a value is equal as a whole, apart from the places that a matcher judges. */
function isEqual(value: unknown, wanted: unknown): boolean {
  if (isMatcher(wanted)) return wanted.asymmetricMatch(value)
  if (Array.isArray(wanted) && Array.isArray(value))
    return value.length === wanted.length && value.every((item, index) => isEqual(item, wanted[index]))
  if (!isFields(wanted) || !isFields(value)) return isSameOnWire(value, wanted)
  const isEqualAt = (key: string): boolean => {
    const [one, other] = [getOwn(value, key), getOwn(wanted, key)]
    return (isMatcher(other) || (one !== undefined && other !== undefined)) && isEqual(one, other)
  }
  return [...new Set([...definedKeys(value), ...definedKeys(wanted)])].every(isEqualAt)
}

const fits = (args: Fields, wanted: object): boolean =>
  isMatcher(wanted)
    ? wanted.asymmetricMatch(args)
    : Object.entries(wanted).every(([key, value]) => isEqual(getOwn(args, key), value))

/** Puts each matcher's own description in its place. */
function described(wanted: unknown): unknown {
  if (isMatcher(wanted)) {
    const { sample } = wanted as { sample?: unknown }
    const shown = typeof sample === 'function' ? sample.name : sample instanceof RegExp ? String(sample) : sample
    const name = wanted.toString === Object.prototype.toString ? 'matcher' : String(wanted)
    return shown === undefined ? `<${name}>` : { [`<${name}>`]: described(shown) }
  }
  if (Array.isArray(wanted)) return wanted.map(described)
  return isFields(wanted) ? Object.fromEntries(definedKeys(wanted).map((key) => [key, described(wanted[key])])) : wanted
}

/** No call fits a misspelt parameter, so `assertNotSent` would always pass. A `$` starts the codec's own keys. */
export function requireParameters(operation: string, args: unknown, parameters: string[]): void {
  if (isMatcher(args)) return
  if (!isPlainObject(args)) throw new TypeError(`The arguments of ${operation} must be given by name, in an object`)
  const unknown = Object.keys(args).find((name) => !name.startsWith('$') && !parameters.includes(name))
  if (unknown) throw new TypeError(`${operation} has no parameter ${unknown}${suggestion(unknown, parameters)}`)
}

/** Without `times`, any number above 0 is right. */
export function assertCount(calls: readonly FakeCall[], operation: string, args?: object, times?: number): void {
  const count = calls.filter((call) => call.operation === operation && fits(call.args, args ?? {})).length
  if (times === undefined ? count > 0 : count === times) return
  const sent = calls.map((call) => `\n  ${shownCall(call.operation, call.args)}`).join('') || ' none'
  const wanted = shownCall(operation, described(args))
  assert.fail(`Calls of ${wanted}: expected ${times ?? 'at least 1'}, got ${count}. Sent:${sent}`)
}
