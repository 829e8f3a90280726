// Properties that look ordinary, and whose values are made when they are first read. All objects share one accessor for
// each key: with closures of its own, each object would get a class of its own, which costs more than a small value.

import { lazy } from './objects.js'

const VALUES = Symbol('lazy values')
const MOST_KEYS = 1000
const LONGEST_KEY = 200

type Holder = { [VALUES]: Map<string, () => unknown> }

const accessors = new Map<string, PropertyDescriptor>()

function newAccessor(name: string): PropertyDescriptor {
  // A name that was cut from a message would keep all of that alive.
  const [key] = Object.keys({ [name]: 0 })
  const accessor = {
    enumerable: true,
    configurable: true,
    get(this: Holder) {
      return this[VALUES].get(key)?.()
    },
    set(this: Holder, value: unknown) {
      this[VALUES].set(key, () => value)
    },
  }
  if (accessors.size < MOST_KEYS && key.length < LONGEST_KEY) accessors.set(key, accessor)
  return accessor
}

/** `console.log` would show only that there are getters. */
const INSPECTION = {
  value(this: object) {
    return { ...this }
  },
}

/** Gives an object a property for each of `makers`, which it keeps. */
export function defineLazily(object: object, makers: Map<string, () => unknown>): void {
  Object.defineProperty(object, VALUES, { value: makers })
  Object.defineProperty(object, Symbol.for('nodejs.util.inspect.custom'), INSPECTION)
  for (const [key, make] of makers) {
    makers.set(key, lazy(make))
    Object.defineProperty(object, key, accessors.get(key) ?? newAccessor(key))
  }
}
