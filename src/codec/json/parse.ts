import { Budget, type Limits, messageOf, overLimit, TextBuilder, tooManyValues } from '../../base/index.js'
import { Mismatch, shorten, unlessMismatch } from '../mismatch.js'

/** Starts a string that stands for a number. No caller can guess it. */
const NUMERAL = `\0${crypto.randomUUID().slice(-12)}`
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const [QUOTE, COMMA, MINUS, ZERO, NINE, COLON] = [34, 44, 45, 48, 57, 58]
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125]
const UNITS_PER_CONTAINER = 3
const UNITS_PER_NUMERAL = 2

export const EXACT_DIGITS = 15

/** The text of a number that `parseJson` has kept as it was written. */
export const numeralIn = (text: string): string | undefined =>
  text.charCodeAt(0) === 0 && text.startsWith(NUMERAL) ? text.slice(NUMERAL.length) : undefined

/** A double gives back up to 15 digits, unless zeros pad them or it would write an exponent. */
const SURVIVING_NUMBER = /(?=[-\d.]{1,15}(?![\d.eE]))(?!-0(?!\.)|-?0\.000000)-?\d+(?:\.\d*[1-9])?(?![\d.])/y

/** Where the string that opens at `start` ends. A pattern for it would overflow on a long text of escapes. */
function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0
    while (text[at - 1 - backslashes] === '\\') backslashes++
    if (backslashes % 2 === 0) return at + 1
  }
  return text.length
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new Mismatch(`expected JSON (${messageOf(error)})`)
  }
}

function refuseKey(problem: string): void {
  throw new Mismatch(problem)
}

/**
 * `JSON.parse` within the limits. It refuses a repeated key, of which the engine would keep only the last, and leaves a
 * number that a double would change as a string for `numeralIn`, since only the schema can say what it means.
 */
export function parseJson(text: string, limits: Limits, onRepeatedKey = refuseKey): unknown {
  /** The keys so far of each open object; `undefined` for an array. */
  const open: (Keys | undefined)[] = []
  /** By depth. */
  const keys: Keys[] = []
  const budget = new Budget(limits, 'server')
  const marked = new TextBuilder()
  let copied = 0
  let values = 1
  /** What may come next. Anything else is an error, which is left to the engine. */
  let expects: 'key' | 'value' | undefined = 'value'
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) {
      const end = endOfString(text, at)
      if (expects === 'key') noteKey(keyAt(text, at, end), open[open.length - 1] as Keys)
      at = end - 1
      expects = undefined
    } else if (code === COLON) expects = 'value'
    else if (code === COMMA || code === OPEN_OBJECT || code === OPEN_ARRAY) {
      if (code !== COMMA) open.push(code === OPEN_OBJECT ? keysAt(open.length) : undefined)
      if (code !== COMMA) budget.spend(UNITS_PER_CONTAINER)
      if (++values > limits.jsonValues) throw tooManyValues(limits)
      if (open.length > limits.depth) throw new Mismatch(overLimit('the nesting of values', 'depth', limits))
      expects = open[open.length - 1] ? 'key' : 'value'
    } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
      open.pop()
      expects = undefined
    } else if (expects === 'value' && (code === MINUS || (code >= ZERO && code <= NINE))) {
      SURVIVING_NUMBER.lastIndex = at
      NUMBER.lastIndex = at
      if (SURVIVING_NUMBER.test(text)) at = SURVIVING_NUMBER.lastIndex - 1
      else if (NUMBER.test(text)) {
        const numeral = text.slice(at, NUMBER.lastIndex)
        budget.spend(UNITS_PER_NUMERAL)
        marked.add(`${text.slice(copied, at)}"\\u0000${NUMERAL.slice(1)}${numeral}"`)
        copied = at + numeral.length
      }
      expects = undefined
    }
  }
  // An error names its true place only in the text as it came.
  return (copied > 0 && unlessMismatch(() => parse(marked + text.slice(copied)))) || parse(text)

  function keysAt(depth: number): Keys {
    keys[depth] ??= new Keys()
    return keys[depth].restart()
  }

  function noteKey(key: string, others: Keys): void {
    if (others.takesAsBefore(key)) return
    if (key.length > limits.nameLength) throw new Mismatch(overLimit('the length of a key', 'nameLength', limits))
    budget.spendOnKey(key)
    if (!others.add(key)) onRepeatedKey(`the key ${JSON.stringify(shorten(key))} is given twice`)
  }
}

/** The keys of one object after another. Rows mostly have the same keys in the same order, which cannot repeat then. */
class Keys {
  private readonly names: string[] = []
  private count = 0
  /** Only from the first key on that differs from the earlier object's. */
  private own?: Set<string> = undefined

  restart(): this {
    this.count = 0
    this.own = undefined
    return this
  }

  takesAsBefore(key: string): boolean {
    const isSame = !this.own && key === this.names[this.count]
    if (isSame) this.count++
    return isSame
  }

  /** Says whether the key is new. */
  add(key: string): boolean {
    if (!this.own) {
      this.names.length = this.count
      this.own = new Set(this.names)
    }
    if (this.own.has(key)) return false
    this.own.add(key)
    this.names.push(key)
    return true
  }
}

function keyAt(text: string, start: number, end: number): string {
  const key = text.slice(start + 1, end - 1)
  return key.includes('\\') ? (parse(text.slice(start, end)) as string) : key
}
