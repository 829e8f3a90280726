import { type Limits, messageOf, overLimit, tooManyValues } from '../../base/index.js'
import { Mismatch, shorten } from '../mismatch.js'

/** Starts a string that stands for a number. No caller can guess it. */
const NUMERAL = `\0${crypto.randomUUID().slice(-12)}`
const TOKEN = /["[\]{},]|-?\d[\d.eE+-]*/g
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
  const tokens = new RegExp(TOKEN)
  let marked = ''
  let copied = 0
  let values = 1
  let isKeyNext = false
  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    const { 0: token, index } = found
    if (token === '"') {
      tokens.lastIndex = endOfString(text, index)
      const key = isKeyNext ? keyAt(text, index, tokens.lastIndex) : undefined
      if (key !== undefined && open.at(-1)?.has(key))
        onRepeatedKey(`the key ${JSON.stringify(shorten(key))} is given twice`)
      if (key !== undefined) open.at(-1)?.add(key)
    } else if (token === '{' || token === '[') open.push(token === '{' ? new Set() : undefined)
    else if (token === '}' || token === ']') open.pop()
    else if (token !== ',' && !survivesParsing(token)) {
      marked += `${text.slice(copied, index)}"\\u0000${NUMERAL.slice(1)}${token}"`
      copied = tokens.lastIndex
    }
    const startsValue = token === ',' || token === '{' || token === '['
    isKeyNext = startsValue && open.at(-1) !== undefined
    if (startsValue && ++values > limits.jsonValues) throw tooManyValues(limits)
    if (open.length > limits.depth) throw new Mismatch(overLimit('the nesting of values', 'depth', limits))
  }
  // The text as it came is parsed in any case, so that an error names its true place.
  const parsed = parse(text)
  return copied === 0 ? parsed : parse(marked + text.slice(copied))
}

function keyAt(text: string, start: number, end: number): string {
  const key = text.slice(start + 1, end - 1)
  return key.includes('\\') ? (parse(text.slice(start, end)) as string) : key
}
