// The facet `pattern`. XML Schema has a dialect of regular expressions of its own, which is translated to JavaScript's
// here and then matched by regex/.
import { NAME_PART, NAME_START } from '../xml/index.js'
import { compileMatcher, type Matcher } from './regex/matcher.js'
import { blockRanges } from './unicode-blocks.js'

const CLASS_ESCAPES: Record<string, string> = {
  d: '\\p{Nd}',
  s: ' \\t\\n\\r',
  i: `${NAME_START}:`,
  c: `${NAME_PART}:`,
  w: '\\p{L}\\p{M}\\p{N}\\p{S}',
}
const CHARACTER_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' }

/** Lets a caller put something else in place of each character class, given in JavaScript's `v` syntax. */
export type ClassRewriter = (characterClass: string) => string

/** Rewrites an XML Schema pattern in JavaScript's syntax, for the `v` flag. Throws a `SyntaxError` on a broken one. */
export function translatePattern(pattern: string, rewriteClass: ClassRewriter = (same) => same): string {
  // `^` and `$` are plain characters in XML Schema, but whoever puts them at the ends means anchors, as .NET does.
  const isAnchored = /^\^.*(?<!\\)\$$/s.test(pattern)
  const rest = [...pattern].reverse()
  const atoms: string[] = []
  const peek = (ahead = 0): string | undefined => rest[rest.length - 1 - ahead]
  const take = (): string => {
    const character = rest.pop()
    if (character === undefined) throw new SyntaxError('the pattern ends early')
    return character
  }

  function readProperty(): string {
    let braced = ''
    while (peek() !== '}') braced += take()
    braced += take()
    const ranges = braced.startsWith('{Is') ? blockRanges(braced.slice(3, -1)) : `\\p${braced}`
    if (!ranges) throw new SyntaxError(`the block ${braced} is not known`)
    return ranges
  }

  /** A character, or a class in brackets. */
  function readEscape(): string {
    const letter = take()
    const lower = letter.toLowerCase()
    const members = lower === 'p' ? readProperty() : CLASS_ESCAPES[lower]
    if (members) return `[${letter === lower ? '' : '^'}${members}]`
    if (letter === 'u') return literal(String.fromCharCode(Number.parseInt(take() + take() + take() + take(), 16)))
    return literal(CHARACTER_ESCAPES[letter] ?? letter)
  }

  function readClassMember(): string {
    const character = take()
    return character === '\\' ? readEscape() : literal(character)
  }

  function readClass(): string {
    let members = peek() === '^' ? take() : ''
    while (peek() !== ']') {
      if (peek() === '-' && peek(1) === '[') {
        rest.length -= 2
        const subtracted = readClass()
        take()
        return `[[${members}]--${subtracted}]`
      }
      const member = readClassMember()
      members += member
      const isRange = !member.startsWith('[') && peek() === '-' && peek(1) !== ']' && peek(1) !== '['
      if (isRange) members += take() + readClassMember()
    }
    take()
    return `[${members}]`
  }

  function readAtom(): string {
    const character = take()
    if (character === '[') return readClass()
    if (character === '\\') return readEscape()
    if (character === '.') return '[^\\n\\r]'
    if (character === '(') return peek() === '?' ? '(' : '(?:'
    const isAnchor =
      character === '^'
        ? /(^|\||\(\?:)$/.test(atoms.slice(-3).join(''))
        : character === '$' && '|)'.includes(peek() ?? '|')
    if (isAnchored && isAnchor) return ''
    return '^$]'.includes(character) ? `\\${character}` : character
  }

  while (rest.length > 0) {
    const atom = readAtom()
    if (atom) atoms.push(atom.startsWith('[') ? rewriteClass(atom) : atom)
  }
  return atoms.join('')
}

function literal(character: string): string {
  const code = (character.codePointAt(0) as number).toString(16)
  return code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, '0')}`
}

/** `undefined` for a pattern that is broken, which then restricts nothing. */
export function compilePattern(pattern: string): Matcher | undefined {
  try {
    // Node 20 inverts a negated class in a repeated group, unless another class surrounds it.
    return compileMatcher(
      translatePattern(pattern, (characterClass) => `[${characterClass}]`),
      'v',
    )
  } catch {
    return undefined
  }
}
