import { compilePattern } from '../../schema/index.js'

// In XML Schema these two take the digits and letters of every script.
const ASCII_CLASSES: Record<string, string> = { d: '0-9', w: 'A-Za-z0-9_' }
const TOKEN = /\\[pPu]\{[^}]*\}|\\u....|\\x..|\\.|\(\?<[^=!][^>]*>|\(\?<?.|(?:[*+?]|\{\d+,?\d*\})\?|./gsu

/** Rewrites a JavaScript pattern for XML Schema, where it must match the whole value. Throws if it cannot be said there. */
export function xsdPattern(source: string): string {
  const tokens = new RegExp(source).source.match(TOKEN) ?? []
  let isInClass = false
  const rewritten = tokens.map((token, index) => {
    if (token.startsWith('\\')) return rewriteEscape(token, isInClass)
    if (isInClass) {
      isInClass = token !== ']'
      return token === '[' ? '\\[' : token
    }
    isInClass = token === '['
    if (token === '^' && [undefined, '|'].includes(tokens[index - 1])) return ''
    if (token === '$' && [undefined, '|'].includes(tokens[index + 1])) return ''
    if (/^\(\?(:|<.+>)$/.test(token)) return '('
    if (/^(\(\?|[$^])/.test(token)) throw new SyntaxError(`XML Schema has no ${token} there`)
    // A lazy quantifier takes the same whole values.
    return token.replace(/(?<=.)\?$/, '')
  })
  if (!compilePattern(rewritten.join(''))) throw new SyntaxError('XML Schema cannot read it')
  return rewritten.join('')
}

function rewriteEscape(token: string, isInClass: boolean): string {
  const letter = token[1]
  const members = ASCII_CLASSES[letter.toLowerCase()]
  if (members && !isInClass) return `[${letter in ASCII_CLASSES ? '' : '^'}${members}]`
  if (letter in ASCII_CLASSES) return members
  if (/[nrtsSpP]/.test(letter)) return token
  const code = /^\\[ux]\{?([0-9a-fA-F]+)\}?$/.exec(token)?.[1]
  if (!code && /[a-zA-Z0-9]/.test(letter)) throw new SyntaxError(`XML Schema has no ${token} there`)
  const character = code ? String.fromCodePoint(Number.parseInt(code, 16)) : token.slice(1)
  if (character === '$') return isInClass ? '$' : '[$]'
  return /[\\|.?*+(){}\-[\]^]/.test(character) ? `\\${character}` : character
}
