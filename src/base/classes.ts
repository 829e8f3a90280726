import { ContractError, type Place } from './errors.js'

export const isClass = (value: unknown): value is new () => object =>
  typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value))

/** Gives a service's class back, unless its constructor needs arguments. */
export function withoutArguments(Class: new () => object, place: Place & { name?: string }): new () => object {
  if (Class.length === 0) return Class
  const remedy = 'give them defaults, or publish an instance, or make one in the option create'
  throw new ContractError(`the constructor of ${place.name ?? Class.name} takes arguments; ${remedy}`, place)
}
