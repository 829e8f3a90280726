import { translatePattern } from '../../schema/index.js'

const SYNTAX = '^$\\.*+?()[]{}|'

/** `translatePattern` writes each plain character as its code, which nobody can read. */
const readable = (pattern: string, special: string): string =>
  pattern.replace(/\\(?:u00([2-7][\da-f])|[^u])/gi, (token, hex?: string) => {
    const character = hex && hex !== '7f' ? String.fromCharCode(Number.parseInt(hex, 16)) : undefined
    if (!character) return token
    return special.includes(character) ? `\\${character}` : character
  })

/** Without the `v` flag, classes can be joined but not subtracted. */
function flatClass(nested: string): string {
  const members = nested.slice(1, -1)
  if (/^\[\^[^[\]]*\]$/.test(members)) return flatClass(members)
  if (/\]--\[|\[\^/.test(members)) throw new SyntaxError('a class is subtracted')
  return `[${readable(members.replace(/[[\]]/g, ''), '^\\[]-')}]`
}

/** The alternatives of one restriction as a pattern for JSON Schema; `undefined` if it cannot say them. */
export function jsonPattern(alternatives: readonly string[]): string | undefined {
  try {
    const body = alternatives.map((one) => readable(translatePattern(one, flatClass), SYNTAX)).join('|')
    const pattern = body.includes('|') ? `^(?:${body})$` : `^${body}$`
    new RegExp(pattern, 'u').test('')
    return pattern
  } catch {
    return undefined
  }
}
