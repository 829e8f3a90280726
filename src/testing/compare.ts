// Compares and shows arguments, for rules, assertions, recordings and the journal.
import { isDeepStrictEqual } from 'node:util'
import { hideInJson } from '../base/index.js'
import { type Json, toJson } from '../codec/index.js'

/** Such as `expect.any(String)`. Jest, Vitest and Jasmine share this protocol. */
export interface Matcher {
  asymmetricMatch(value: unknown): boolean
}

/** Whether a value is a test runner's asymmetric matcher. */
export const isMatcher = (value: unknown): value is Matcher =>
  typeof (value as Partial<Matcher> | undefined)?.asymmetricMatch === 'function'

/** A value as JSON in which numbers are text, since `17`, `17n` and `'17'` are the same on the wire. */
export const comparable = (value: unknown): Json =>
  JSON.parse(JSON.stringify(toJson(value), (_, one: unknown) => (typeof one === 'number' ? String(one) : one)))

/** Whether two values would be sent alike. */
export const isSameOnWire = (one: unknown, other: unknown): boolean =>
  one === other || isDeepStrictEqual(comparable(one), comparable(other))

/** Arguments as a file or a message may show them. */
export const shownArguments = (args: unknown): Json => JSON.parse(JSON.stringify(toJson(args), hideInJson))

/** A call as a message may show it. */
export const shownCall = (operation: string, args?: unknown): string =>
  args === undefined ? operation : `${operation}(${JSON.stringify(shownArguments(args))})`
