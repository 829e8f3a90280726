import { comment } from '../../typegen/index.js'

const WIDTH = 110

export type Options = Record<string, string | boolean | readonly string[] | undefined>

/** Whatever a string literal holds, it neither ends a comment nor starts a tag in one. */
export function quoted(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")
  const asCode = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`
  return `'${escaped.replace(/[`\u2028\u2029]|(?<!\w)@|(?<=\*)\//g, asCode)}'`
}

export const statedIn = (options: Options) => Object.entries(options).filter(([, value]) => value !== undefined)

/** An object literal of the options that have a value; empty if none has. */
export function optionsText(options: Options, widest = Infinity): string {
  const entries = statedIn(options).map(([key, value]) => {
    const text =
      typeof value === 'string' ? quoted(value) : Array.isArray(value) ? `[${value.map(quoted).join(', ')}]` : value
    return `${key}: ${text}`
  })
  const line = `{ ${entries.join(', ')} }`
  return entries.length === 0
    ? ''
    : line.length > widest
      ? `{\n${entries.map((entry) => `  ${entry},\n`).join('')}}`
      : line
}

export const decorator = (name: string, options: Options): string =>
  statedIn(options).length === 0 ? `@${name}` : `@${name}(${optionsText(options, WIDTH - name.length)})`

const wrapped = (line: string): string =>
  line.length > WIDTH ? line.trim().replace(new RegExp(`(.{${WIDTH - 30},${WIDTH}})\\s+`, 'g'), '$1\n') : line

/** A JSDoc comment and its line break; empty if it has nothing to say. */
export const jsDoc = (prose: string | undefined, tags: readonly string[] = []): string =>
  comment(prose?.split('\n').map(wrapped).join('\n'), tags)

/** A tag such as `@param id`, with its description on one line. */
export function described(tag: string, prose: string | undefined): string {
  const text = prose
    ?.replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/(?<!\w)@/g, '\\@')
    .trim()
  // A brace or a bracket would be taken for a type or a name.
  return text ? `${tag} ${/^[[{-]/.test(text) ? '- ' : ''}${text}` : tag
}

export const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ')

export const arrayText = (item: string): string => (item.includes(' | ') ? `(${item})[]` : `${item}[]`)

export const orNull = (text: string, isNullable: boolean): string =>
  isNullable && text !== 'unknown' ? `${text} | null` : text

/** On one line if that is short. */
export function unionText(members: readonly { text: string; documentation?: string }[]): string {
  const line = members.map(({ text }) => text).join(' | ')
  if (line.length < WIDTH - 30 && !members.some(({ documentation }) => documentation)) return ` ${line}`
  return `\n${indented(members.map(({ text, documentation }) => `${jsDoc(documentation)}| ${text}`).join('\n'))}`
}
