export type Fields = Record<string, unknown>

/** Sets a property whose name is data, so that `__proto__` is a name like any other. */
export function setOwn(target: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true })
}

export const getOwn = (source: Fields, key: string): unknown => (Object.hasOwn(source, key) ? source[key] : undefined)

/** An object literal, from this realm or another. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** An object whose properties are its data: a literal or an instance of a user's class, but no array, date or the like. */
export function isFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false
  return value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
}

/** Also true for a date from another realm. */
export const isDate = (value: unknown): value is Date =>
  typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]'

/** Compares two values that were read from a message. References may have put cycles in them. */
export function isSameValue(one: unknown, other: unknown, compared = new Map<object, unknown>()): boolean {
  if (Object.is(one, other)) return true
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return false
  if (Object.getPrototypeOf(one) !== Object.getPrototypeOf(other)) return false
  if (one instanceof Date) return one.getTime() === (other as Date).getTime()
  if (one instanceof Uint8Array) return Buffer.prototype.equals.call(one, other as Uint8Array)
  if (compared.get(one) === other) return true
  compared.set(one, other)
  const keys = Object.keys(one)
  const isSameAt = (key: string): boolean => isSameValue((one as Fields)[key], getOwn(other as Fields, key), compared)
  return keys.length === Object.keys(other).length && keys.every(isSameAt)
}

/** Runs `make` on first use only. */
export function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined
  return () => {
    made ??= { value: make() }
    return made.value
  }
}

/** Runs `make` once for each object. */
export function memoize<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new WeakMap<Key, Value>()
  return (key) => {
    let value = made.get(key)
    if (value === undefined) {
      value = make(key)
      made.set(key, value)
    }
    return value
  }
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item])
}
