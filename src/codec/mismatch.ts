import { isBytes, isDate, isSecretName, pathText, unlessThrown, ValidationError } from '../base/index.js'
import { expandedName, type QName } from '../xml/index.js'

const SHOWN_CHARACTERS = 60

/** Each of these has an option that lets it through. `tolerable` is what only `strict` refuses. */
export type MismatchKind = 'missing' | 'facet' | 'text' | 'unknown' | 'character' | 'prefix' | 'tolerable' | 'structure'

/**
 * A value does not fit. Each container adds its key as this passes through, so the path costs nothing until it is
 * needed. It is no `Error`, since unions try their members by catching it, and a stack trace is expensive.
 */
export class Mismatch {
  readonly path: (string | number)[] = []
  kind?: MismatchKind = undefined
  /** Names the option or step that lets the message through. */
  advice = ''

  constructor(
    /** What is wrong, without the value that came. */
    readonly problem: string,
    private readonly came?: string,
  ) {}

  within(segment: string | number): this {
    this.path.unshift(segment)
    return this
  }

  of(kind: MismatchKind): this {
    this.kind = kind
    return this
  }

  /** What is wrong, without its place. */
  get text(): string {
    const came = this.came?.startsWith('"') && isSecretName(String(this.path.at(-1))) ? 'other text' : this.came
    return came ? `${this.problem}, got ${came}` : this.problem
  }

  toError(): ValidationError {
    return new ValidationError(this.text + this.advice, pathText(this.path))
  }
}

export const expected = (wanted: string, value: unknown): Mismatch =>
  new Mismatch(`expected ${wanted}`, describe(value))

/** For a `catch` in a container. */
export const within = (error: unknown, segment: string | number): unknown =>
  error instanceof Mismatch ? error.within(segment) : error

/** The same without a `catch` of one's own. It costs a closure, so the loops over members and items do without it. */
export function withinKey<Result>(segment: string | number, run: () => Result): Result {
  try {
    return run()
  } catch (error) {
    throw within(error, segment)
  }
}

/** For the outermost `catch`. */
export const asPublicError = (error: unknown): unknown => (error instanceof Mismatch ? error.toError() : error)

export const unlessMismatch = <Value>(attempt: () => Value): Value | undefined => unlessThrown(Mismatch, attempt)

/** Like `map`, but a mismatch gets the item's index. */
export const mapItems = <Item, Result>(items: readonly Item[], convert: (item: Item) => Result): Result[] =>
  items.map((item, index) => withinKey(index, () => convert(item)))

export function shorten(text: string): string {
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value))
  if (typeof value === 'bigint') return `${shorten(String(value))}n`
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`
  if (typeof value !== 'object' || value === null) return String(value)
  if (Array.isArray(value)) return 'an array'
  if (isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date'
  if (isBytes(value)) return 'bytes'
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1)
  return kind === 'Object' ? 'an object' : `a ${kind}`
}

/** A name from a message, whose parts may be of any length. */
export const shownName = ({ namespace, local }: QName): string =>
  expandedName({ namespace: shorten(namespace), local: shorten(local) })
