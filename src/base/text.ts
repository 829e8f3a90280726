// Builds long texts in memory that is in proportion to their length. The engine keeps a node of some 30 bytes for each
// `+`, and a global `replace` holds all its matches at once, so millions of either take hundreds of megabytes.

const PIECES_PER_JOIN = 128
const SLICE_LENGTH = 4096
const ANY_CHARACTER = /[^\uDC00-\uDFFF]/g

export class TextBuilder {
  private joined = ''
  private count = 0
  /** Most texts have few pieces, for which `+` is quickest. */
  private pieces?: string[] = undefined

  add(piece: string): void {
    if (!this.pieces) {
      this.joined += piece
      if (++this.count === PIECES_PER_JOIN) this.pieces = []
    } else if (this.pieces.push(piece) === PIECES_PER_JOIN) {
      this.joined += this.pieces.join('')
      this.pieces.length = 0
    }
  }

  toString(): string {
    return this.pieces ? this.joined + this.pieces.join('') : this.joined
  }
}

/** Like `replace` with a global pattern whose matches are never empty and may be of any length. */
export function replaceEach(text: string, pattern: RegExp, replacement: (match: RegExpExecArray) => string): string {
  const replaced = new TextBuilder()
  let done = 0
  for (const match of text.matchAll(pattern)) {
    replaced.add(text.slice(done, match.index) + replacement(match))
    done = match.index + match[0].length
  }
  return replaced + text.slice(done)
}

/** A string is taken as it is: `$` means nothing in it. */
type Replacement = string | ((match: string, ...groups: string[]) => string)

/**
 * Like `replace` with a global pattern, for a text of any length. A slice starts only where `boundary` matches, which
 * must never be inside a match of the pattern. The default suits a pattern that matches single characters.
 */
export function replaceInSlices(
  text: string,
  pattern: RegExp,
  replacement: Replacement,
  boundary = ANY_CHARACTER,
): string {
  if (text.search(pattern) < 0) return text
  // With a function the engine gives a flat text, and with a string a node for each match.
  const replace = typeof replacement === 'string' ? () => replacement : replacement
  if (text.length <= SLICE_LENGTH) return text.replace(pattern, replace)
  const replaced = new TextBuilder()
  for (let start = 0; start < text.length; ) {
    boundary.lastIndex = start + SLICE_LENGTH
    const end = boundary.exec(text)?.index ?? text.length
    replaced.add(text.slice(start, end).replace(pattern, replace))
    start = end
  }
  return replaced.toString()
}

/** As many spaces as a match has characters. A pattern for runs has fewer matches than one for each character. */
export const asSpaces = ({ length }: string): string => (length === 1 ? ' ' : ' '.repeat(length))
