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
  text.startsWith(NUMERAL) ? text.slice(NUMERAL.length) : undefined

const survivesParsing = (numeral: string): boolean =>
  numeral.length <= EXACT_DIGITS && /^[^eE]*$/.test(numeral) && `${Number(numeral)}` === numeral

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
  const open: (Set<string> | undefined)[] = []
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
      if (expects === 'key') noteKey(keyAt(text, at, end), open.at(-1) as Set<string>)
      at = end - 1
      expects = undefined
    } else if (code === COLON) expects = 'value'
    else if (code === COMMA || code === OPEN_OBJECT || code === OPEN_ARRAY) {
      if (code !== COMMA) open.push(code === OPEN_OBJECT ? new Set() : undefined)
      if (code !== COMMA) budget.spend(UNITS_PER_CONTAINER)
      if (++values > limits.jsonValues) throw tooManyValues(limits)
      if (open.length > limits.depth) throw new Mismatch(overLimit('the nesting of values', 'depth', limits))
      expects = open.at(-1) ? 'key' : 'value'
    } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) open.pop()
    else if (expects === 'value' && (code === MINUS || (code >= ZERO && code <= NINE))) {
      NUMBER.lastIndex = at
      const numeral = NUMBER.test(text) ? text.slice(at, NUMBER.lastIndex) : undefined
      if (numeral && !survivesParsing(numeral)) {
        budget.spend(UNITS_PER_NUMERAL)
        marked.add(`${text.slice(copied, at)}"\\u0000${NUMERAL.slice(1)}${numeral}"`)
        copied = at + numeral.length
      }
      expects = undefined
    }
  }
  // An error names its true place only in the text as it came.
  return (copied > 0 && unlessMismatch(() => parse(marked + text.slice(copied)))) || parse(text)

  function noteKey(key: string, others: Set<string>): void {
    if (key.length > limits.nameLength) throw new Mismatch(overLimit('the length of a key', 'nameLength', limits))
    if (others.has(key)) onRepeatedKey(`the key ${JSON.stringify(shorten(key))} is given twice`)
    budget.spendOnKey(key)
    others.add(key)
  }
}

function keyAt(text: string, start: number, end: number): string {
  const key = text.slice(start + 1, end - 1)
  return key.includes('\\') ? (parse(text.slice(start, end)) as string) : key
}
