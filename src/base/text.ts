// Builds long texts in memory that is in proportion to their length. The engine keeps a node of some 30 bytes for each
// `+`, and a global `replace` holds all its matches at once, so millions of either take hundreds of megabytes.

const PIECES_PER_JOIN = 128
const SLICE_LENGTH = 4096
const ANY_CHARACTER = /[^\uDC00-\uDFFF]/g

export class TextBuilder {
  private joined = ''
  private readonly pieces: string[] = []

  add(piece: string): void {
    if (this.pieces.push(piece) < PIECES_PER_JOIN) return
    this.joined += this.pieces.join('')
    this.pieces.length = 0
  }

  toString(): string {
    return this.joined + this.pieces.join('')
  }
}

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
  if (text.length <= SLICE_LENGTH) return text.replace(pattern, replacement as string)
  if (text.search(pattern) < 0) return text
  const replaced = new TextBuilder()
  for (let start = 0; start < text.length; ) {
    boundary.lastIndex = start + SLICE_LENGTH
    const end = boundary.exec(text)?.index ?? text.length
    replaced.add(text.slice(start, end).replace(pattern, replacement as string))
    start = end
  }
  return replaced.toString()
}
