// The steps that turn the codec's values into a class's own, and back. `planner.ts` puts them together.
import {
  type Construction,
  ContractError,
  type Converter,
  type Fields,
  getOwn,
  isFields,
  isSoapFault,
  messageOf,
  setOwn,
} from '../../base/index.js'
import { APACHE_NS, isStream, Mismatch, mapItems, shorten, withinKey } from '../../codec/index.js'

/** What the steps share while one value is converted. */
export interface Run {
  /** A class's `static converters`, with the classes of its parameters. */
  readonly converters: Fields
  /** Of the fault whose detail is converted. */
  readonly message?: string
  /** What each object has become. References may have shared it, or put it inside itself. */
  seen?: Map<object, Map<Conversion, unknown>>
}

type Step = (value: unknown, run: Run) => unknown

/** One place in a value. Places may contain each other, so whether one has any work is known only at the end. */
export class Conversion {
  isNeeded = false
  step: Step = (value) => value
  readonly #containers: Conversion[] = []

  /** Gives it work of its own. */
  does(step: Step): this {
    this.step = step
    this.#need()
    return this
  }

  holds(inner: Conversion): Conversion {
    inner.#containers.push(this)
    if (inner.isNeeded) this.#need()
    return inner
  }

  apply(value: unknown, run: Run): unknown {
    return this.isNeeded ? this.step(value, run) : value
  }

  recall(value: object, run: Run): unknown {
    return run.seen?.get(value)?.get(this)
  }

  remember<Result>(value: object, result: Result, run: Run): Result {
    run.seen ??= new Map()
    run.seen.set(value, (run.seen.get(value) ?? new Map<Conversion, unknown>()).set(this, result))
    return result
  }

  #need(): void {
    const waiting: Conversion[] = [this]
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (!next.isNeeded) for (const container of next.#containers) waiting.push(container)
      next.isNeeded = true
    }
  }
}

/** An entry of the converters, which must be a class if `isClass`. */
export function entryOf(converters: Fields, name: string, isClass: boolean): unknown {
  const entry = getOwn(converters, name)
  if (isClass ? typeof entry === 'function' : typeof Object(entry).read === 'function') return entry
  const wanted = isClass ? `the class ${name}, to make its instances` : `the converter ${name}`
  throw new ContractError(`the service needs ${wanted}; list it in the static converters of the service's class`)
}

export const converterOf = ({ converters }: Run, name: string) =>
  entryOf(converters, name, false) as Converter<'string', unknown>

/** Runs a user's converter or constructor. An error from it means that the caller's value is invalid. */
export function judged<Result>(make: () => Result): Result {
  try {
    return make()
  } catch (error) {
    throw isSoapFault(error) ? error : new Mismatch(messageOf(error))
  }
}

export function convertItems(self: Conversion, item: Conversion, value: unknown, run: Run): unknown {
  if (isStream(value)) return convertStream(item, value, run)
  if (!Array.isArray(value)) return value
  const known = self.recall(value, run)
  if (known) return known
  const items: unknown[] = self.remember(value, [], run)
  for (const one of mapItems(value, (given) => item.apply(given, run))) items.push(one)
  return items
}

async function* convertStream(
  item: Conversion,
  items: AsyncIterable<unknown>,
  { converters }: Run,
): AsyncGenerator<unknown> {
  for await (const one of items) yield item.apply(one, { converters })
}

/** Converts members where they stand. */
export function convertMembers(members: Iterable<[string, Conversion]>, fields: Fields, run: Run): Fields {
  for (const [key, member] of members) {
    if (!member.isNeeded) continue
    const value = withinKey(shorten(key), () => member.step(getOwn(fields, key), run))
    if (value === undefined) delete fields[key]
    else setOwn(fields, key, value)
  }
  return fields
}

/** Stands for an object while its constructor's arguments are made. */
export const UNDER_CONSTRUCTION = {}

export function construct({ name, arguments: keys }: Construction, fields: Fields, { converters }: Run): Fields {
  const Class = entryOf(converters, name, true) as new (...args: unknown[]) => Fields
  return keys ? judged(() => new Class(...keys.map((key) => getOwn(fields, key)))) : Object.create(Class.prototype)
}

/** Sets what the constructor has not taken. A member that has only a getter is the instance's own business. */
export function fill(instance: Fields, fields: Fields, { arguments: taken = [] }: Construction): Fields {
  for (const [key, value] of Object.entries(fields)) {
    if (key === '__proto__') setOwn(instance, key, value)
    else if (!taken.includes(key)) judged(() => Reflect.set(instance, key, value))
  }
  return instance
}

/** In `anyType`, a key such as `$type` would be taken for the codec's own, unless the object is named as a map. */
export function withKeysAsData(json: unknown, enclosing = new Set<unknown>()): unknown {
  if (enclosing.has(json) || !(Array.isArray(json) || isFields(json))) return json
  enclosing.add(json)
  const inner = (value: unknown): unknown => withKeysAsData(value, enclosing)
  const copy = Array.isArray(json)
    ? json.map(inner)
    : {
        $type: `{${APACHE_NS}}Map`,
        $value: Object.fromEntries(Object.entries(json).map(([key, one]) => [key, inner(one)])),
      }
  enclosing.delete(json)
  return copy
}
