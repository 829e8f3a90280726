// A guess for skipping most of a large contract. The reader takes longer to warm up than to read one, whereas a regular
// expression runs as machine code at once. It only ever accepts: what it leaves, the reader reads, or refuses.
import type { Limits } from '../base/index.js'
import type { Scope } from './names.js'

const LEVELS = 6
const MOST_ATTRIBUTES = 6
const LONGEST_NAME = 60
/** The engine keeps a stack as long as what it has matched. */
const MOST_CHARACTERS = 128 * 1024

const CONTROLS = '\\0-\\x08\\x0B-\\x1F'
const SPACE = '[ \\t\\n]'
const NAME = `[A-Za-z_][\\w.-]{0,${LONGEST_NAME - 1}}`
const TEXT = `[^<>&${CONTROLS}]*`
const NO_ELEMENT = `&(?:amp|lt|gt|quot|apos);|<!--(?:-?[^-${CONTROLS}])*-->`
const TAG_PREFIXES = /<[\w.-]+:/g

/** Those from `index` on. None has the name of an earlier one. */
function attributes(level: number, index = 0): string {
  if (index === MOST_ATTRIBUTES) return ''
  const earlier = Array.from({ length: index }, (_, one) => `|\\k<attribute${level}${one}>=`).join('')
  const name = `(?!xmlns${earlier})(?<attribute${level}${index}>xml:lang|${NAME})`
  return `(?:${SPACE}+${name}="[^"<&${CONTROLS}]*"${attributes(level, index + 1)})?`
}

const element = (level: number): string =>
  `<(?<element${level}>${NAME}(?::${NAME})?)${attributes(level)}${SPACE}*` +
  `(?:/>|>${content(level + 1)}</\\k<element${level}>>)`

const content = (level: number): string =>
  `${TEXT}(?:(?:${NO_ELEMENT}${level < LEVELS ? `|${element(level)}` : ''})${TEXT})*`

/** It ends before a tag, so that it never cuts a run of text. */
const PLAIN_CONTENT = new RegExp(`${content(0)}(?=<)`, 'y')

/** Whether all that `plainContentAt` accepts inside an element at `depth` is within the limits. */
export const allowsPlainContent = (limits: Limits, depth: number): boolean =>
  depth + LEVELS <= limits.depth && MOST_ATTRIBUTES <= limits.attributes && 2 * LONGEST_NAME < limits.nameLength

/** The well-formed text, comments and whole elements from `start` on, as far as they declare no namespace and are of usual size. */
export function plainContentAt(source: string, start: number): string {
  const ahead = source.slice(start, start + MOST_CHARACTERS)
  PLAIN_CONTENT.lastIndex = 0
  return PLAIN_CONTENT.test(ahead) ? ahead.slice(0, PLAIN_CONTENT.lastIndex) : ''
}

export const declaresPrefixesOf = (scope: Scope, content: string): boolean =>
  [...new Set(content.match(TAG_PREFIXES))].every((start) => scope.declares(start.slice(1, -1)))
