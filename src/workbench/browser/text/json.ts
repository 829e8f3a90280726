// JSON as text. The page never parses a draft into values, since that would round its numbers.
import { applyEdits, format, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser'
import { pathText } from '../../../base/index.js'
import type { ValuePath } from '../../protocol.js'

/** Offsets in a text; `to` is past the end. */
export interface Range {
  from: number
  to: number
}

/** Where a node stands in its text. */
const rangeOf = ({ offset, length }: Pick<Node, 'offset' | 'length'>): Range => ({
  from: offset,
  to: offset + length,
})

/** The tree of a text, as far as it can be read, and its first error. */
export function readJson(text: string): { root?: Node; error?: Range & { message: string } } {
  const errors: ParseError[] = []
  try {
    const root = parseTree(text, errors, { disallowComments: true, allowEmptyContent: true })
    if (errors.length === 0) return { root }
    const words = printParseErrorCode(errors[0].error).replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    return { root, error: { ...rangeOf(errors[0]), message: `This is not valid JSON: ${words.toLowerCase()}` } }
  } catch {
    return { error: { from: 0, to: 1, message: 'This JSON is nested too deeply' } }
  }
}

/** The members of an object or the items of an array. */
export function entriesOf({ type, children = [] }: Node): { step: string | number; key?: Node; value?: Node }[] {
  if (type === 'array') return children.map((value, step) => ({ step, value }))
  return children.map(({ children: [key, value] = [] }) => ({ step: String(key.value), key, value }))
}

const isContainer = ({ type }: Node): boolean => type === 'object' || type === 'array'

/** Where the value at a path such as `order.lines[2]` stands; for one that is missing, the nearest that holds it. */
export function rangeOfPath(root: Node, wanted: string): Range {
  const search = (node: Node, path: ValuePath): Range | undefined => {
    // A key may hold a dot, so the longest that fits is meant.
    const fitting = entriesOf(node)
      .map((entry) => ({ ...entry, text: pathText([...path, entry.step]) }))
      .filter(({ text }) => wanted.startsWith(text) && /^($|[.[])/.test(wanted.slice(text.length)))
    const [found] = fitting.sort((one, other) => other.text.length - one.text.length)
    if (!found?.value) return undefined
    const { key, value, step } = found
    if (!isContainer(value)) return { from: (key ?? value).offset, to: rangeOf(value).to }
    return search(value, [...path, step]) ?? rangeOf(key ?? { offset: value.offset, length: 1 })
  }
  return search(root, []) ?? { from: root.offset, to: root.offset + 1 }
}

/** The strings, numbers, booleans and nulls of a tree, in order. */
export const leavesOf = (node: Node): Node[] =>
  isContainer(node) ? entriesOf(node).flatMap(({ value }) => (value ? leavesOf(value) : [])) : [node]

/** Replaces nodes, which are given in order, and leaves every other character as it is. */
export function replaceNodes(text: string, edits: readonly [Node, string][]): string {
  let [made, done] = ['', 0]
  for (const [{ offset, length }, replacement] of edits) {
    made += text.slice(done, offset) + replacement
    done = offset + length
  }
  return made + text.slice(done)
}

/** A node as it was typed. */
export const sourceOf = (text: string, { offset, length }: Node): string => text.slice(offset, offset + length)

/** The members of an object's text, each value as its text; `undefined` if it is no valid object. */
export function membersOf(text: string): [string, string][] | undefined {
  const { root, error } = readJson(text)
  if (error || (root && root.type !== 'object')) return undefined
  return root ? entriesOf(root).map(({ step, value }) => [String(step), sourceOf(text, value as Node)]) : []
}

/** The opposite of `membersOf`. */
export function objectText(members: readonly [string, string][]): string {
  const lines = members.map(([key, value]) => `  ${JSON.stringify(key)}: ${value}`)
  return lines.length > 0 ? `{\n${lines.join(',\n')}\n}` : '{}'
}

/** The same JSON on one line. */
export const compact = (text: string): string => text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1')

/** The same JSON with each value on a line of its own. */
export const indentedJson = (text: string): string =>
  applyEdits(text, format(text, undefined, { insertSpaces: true, tabSize: 2, eol: '\n' }))

/** The first line is 1. */
export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length

/** A line without its indentation. */
export function rangeOfLine(text: string, line: number): Range {
  const lines = text.split('\n').slice(0, Math.max(line, 1))
  const to = lines.join('\n').length
  return { from: to - (lines.at(-1) ?? '').trimStart().length, to }
}
