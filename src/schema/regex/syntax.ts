// Reads a regular expression in JavaScript's syntax, for the flag `u` or `v`, into a tree. The engine has checked the
// syntax before, and it also says what each character class holds, so only the structure is read here.

export interface Lookaround {
  readonly kind: 'lookaround'
  readonly term: Term
  readonly isBehind: boolean
  readonly isNegative: boolean
}

export interface Quantifier {
  readonly min: number
  readonly max: number
  readonly isLazy: boolean
}

export type Term =
  | { readonly kind: 'character'; readonly source: string }
  | { readonly kind: 'sequence' | 'choice'; readonly terms: readonly Term[] }
  | { readonly kind: 'capture'; readonly name: string; readonly term: Term }
  | ({ readonly kind: 'repeat'; readonly term: Term } & Quantifier)
  | Lookaround

/** The expression has something that no finite automaton can match, such as a backreference. */
export class NotRegular extends Error {}

const GROUP_START = /\((?:\?(?::|<?[=!]|<[^>]+>))?/y
const QUANTIFIER = /(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)/y
const SURROGATE_PAIR = String.raw`u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w`
const TOKEN = new RegExp(String.raw`\\(?:[pPu]\{[^}]*\}|${SURROGATE_PAIR}|u....|x..|c.|.)|.`, 'suy')

export const sequence = (...terms: Term[]): Term => ({ kind: 'sequence', terms })
export const ANY_CHARACTER: Term = { kind: 'character', source: '[\\s\\S]' }

const lookaround = (term: Term, opening: string): Lookaround => ({
  kind: 'lookaround',
  term,
  isBehind: opening.includes('<'),
  isNegative: opening.includes('!'),
})
const [AFTER_WORD, NOT_AFTER_WORD, BEFORE_WORD, NOT_BEFORE_WORD] = ['<=', '<!', '=', '!'].map((opening) =>
  lookaround({ kind: 'character', source: '\\w' }, opening),
)
const ANCHORS = new Map<string, Term>([
  ['^', lookaround(ANY_CHARACTER, '<!')],
  ['$', lookaround(ANY_CHARACTER, '!')],
  ['\\b', { kind: 'choice', terms: [sequence(AFTER_WORD, NOT_BEFORE_WORD), sequence(NOT_AFTER_WORD, BEFORE_WORD)] }],
  ['\\B', { kind: 'choice', terms: [sequence(AFTER_WORD, BEFORE_WORD), sequence(NOT_AFTER_WORD, NOT_BEFORE_WORD)] }],
])

export function parseExpression(source: string, flags: string): Term {
  let at = 0

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at
    const found = pattern.exec(source)
    if (found) at = pattern.lastIndex
    return found
  }

  function readChoice(): Term {
    const branches: Term[][] = [[]]
    while (at < source.length && source[at] !== ')') {
      if (source[at] === '|') {
        branches.push([])
        at++
      } else branches[branches.length - 1].push(quantified(source[at] === '(' ? readGroup() : readAtom()))
    }
    const terms = branches.map(
      (branch): Term => (branch.length === 1 ? branch[0] : { kind: 'sequence', terms: branch }),
    )
    return terms.length === 1 ? terms[0] : { kind: 'choice', terms }
  }

  function readGroup(): Term {
    const [opening] = take(GROUP_START) as RegExpExecArray
    if (source[at] === '?') throw new NotRegular('a group sets flags of its own')
    const term = readChoice()
    at++
    if (opening.endsWith('>')) return { kind: 'capture', name: opening.slice('(?<'.length, -1), term }
    return /[=!]$/.test(opening) ? lookaround(term, opening) : term
  }

  function readAtom(): Term {
    const start = at
    const [token] = take(TOKEN) as RegExpExecArray
    if (/^\\[1-9k]/.test(token)) throw new NotRegular('it has a backreference')
    for (let depth = Number(token === '['); depth > 0; ) {
      const [inner] = take(TOKEN) as RegExpExecArray
      depth += Number(inner === '[' && flags.includes('v')) - Number(inner === ']')
    }
    return ANCHORS.get(token) ?? { kind: 'character', source: source.slice(start, at) }
  }

  function quantified(term: Term): Term {
    const found = take(QUANTIFIER)
    if (!found) return term
    const [, sign, least, comma, most, lazy] = found
    const min = Number(least ?? sign === '+')
    const max = sign === '?' ? 1 : sign || (comma && !most) ? Infinity : Number(most || least)
    return { kind: 'repeat', term, min, max, isLazy: lazy !== '' }
  }

  return readChoice()
}
