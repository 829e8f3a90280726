import { parseExpression, type Term } from '../../schema/index.js'

const ESCAPE = /\\u\{?([\da-f]+)/g

/** The part of `randexp` that examples use: texts for a pattern whose classes are lists of their members, as escapes. */
export class PatternTexts {
  /** How often an unbounded repeat may run beyond its minimum. */
  declare max: number
  declare randInt: (from: number, to: number) => number

  private readonly tree: Term

  constructor(source: string) {
    this.tree = parseExpression(source, 'v')
  }

  gen(term = this.tree): string {
    const pick = <Item>(items: readonly Item[]): Item => items[this.randInt(0, items.length - 1)]
    if (term.kind === 'choice') return this.gen(pick(term.terms))
    if (term.kind === 'sequence') return term.terms.map((one) => this.gen(one)).join('')
    if (term.kind === 'repeat') {
      const length = this.randInt(term.min, term.max === Infinity ? term.min + this.max : term.max)
      return Array.from({ length }, () => this.gen(term.term)).join('')
    }
    if (term.kind !== 'character') return ''
    const members = [...term.source.matchAll(ESCAPE)].map(([, code]) => String.fromCodePoint(Number(`0x${code}`)))
    return term.source.startsWith('[') ? pick(members.sort()) : (members[0] ?? term.source.replace('\\', ''))
  }
}
