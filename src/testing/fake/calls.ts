import assert from 'node:assert'
import { isDeepStrictEqual } from 'node:util'
import { type Fields, getOwn, isPlainObject, suggestion } from '../../base/index.js'
import { toJson } from '../../codec/index.js'
import { shownArguments } from './recording.js'

/** A call as the service reads it. */
export interface FakeCall {
  operation: string
  args: Record<string, unknown>
  soapHeaders: Record<string, unknown>
}

export const shownCall = (operation: string, args?: unknown): string =>
  args === undefined ? operation : `${operation}(${JSON.stringify(shownArguments(args))})`

/** `17`, `17n` and `'17'` are the same on the wire. */
const comparable = (value: unknown): unknown =>
  JSON.parse(JSON.stringify(toJson(value), (_, one: unknown) => (typeof one === 'number' ? String(one) : one)))

const fits = (args: Fields, wanted: object): boolean =>
  Object.entries(wanted).every(([key, value]) => isDeepStrictEqual(comparable(getOwn(args, key)), comparable(value)))

/** No call fits a misspelt parameter, so `assertNotSent` would always pass. A `$` starts the codec's own keys. */
export function requireParameters(operation: string, args: unknown, parameters: string[]): void {
  if (!isPlainObject(args)) throw new TypeError(`The arguments of ${operation} must be given by name, in an object`)
  const unknown = Object.keys(args).find((name) => !name.startsWith('$') && !parameters.includes(name))
  if (unknown) throw new TypeError(`${operation} has no parameter ${unknown}${suggestion(unknown, parameters)}`)
}

/** Without `times`, any number above 0 is right. */
export function assertCount(calls: readonly FakeCall[], operation: string, args?: object, times?: number): void {
  const count = calls.filter((call) => call.operation === operation && fits(call.args, args ?? {})).length
  if (times === undefined ? count > 0 : count === times) return
  const sent = calls.map((call) => `\n  ${shownCall(call.operation, call.args)}`).join('') || ' none'
  assert.fail(`Calls of ${shownCall(operation, args)}: expected ${times ?? 'at least 1'}, got ${count}. Sent:${sent}`)
}
