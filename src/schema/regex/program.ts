// An expression as a graph of steps, and the threads that walk it. A repeat is never unrolled: a thread counts its
// rounds, so `.{1,4000}` has as few steps as `.*`.
import { memoize } from '../../base/index.js'
import { Alphabet, type CharacterSet } from './alphabet.js'
import { type Lookaround, NotRegular, type Quantifier, type Term } from './syntax.js'

/** Each lookaround has one bit of a position's context. */
const MOST_LOOKAROUNDS = 31

export interface Loop extends Quantifier {
  readonly kind: 'loop'
  readonly id: number
  body: Step
  readonly next: Step
}

type Step =
  | Loop
  | ({ readonly id: number } & (
      | { readonly kind: 'character'; readonly set: CharacterSet; readonly next: Step }
      | { readonly kind: 'fork'; readonly branches: readonly Step[] }
      | { readonly kind: 'enter'; readonly loop: Loop }
      | { readonly kind: 'assert'; readonly bit: number; readonly wanted: number; readonly next: Step }
      | { readonly kind: 'mark'; readonly name: string; readonly next: Step }
      | { readonly kind: 'end' }
    ))

/** The rounds that a thread has begun of each loop that it is in, from the innermost outward. */
export interface Rounds {
  readonly loop: Loop
  readonly count: number
  readonly outer?: Rounds
  /** A hash that is the same for all rounds of which one can cover another. */
  readonly family: number
}

/** Where a capture started or ended, the latest first. */
export interface Mark {
  readonly name: string
  readonly at: number
  readonly earlier?: Mark
}

export interface Thread {
  readonly step: Step
  readonly rounds?: Rounds
  readonly marks?: Mark
}

const END: Step = { kind: 'end', id: 0 }

const mayBeEmpty = memoize((term: Term): boolean => {
  if (term.kind === 'sequence') return term.terms.every(mayBeEmpty)
  if (term.kind === 'choice') return term.terms.some(mayBeEmpty)
  if (term.kind === 'repeat') return term.min === 0 || mayBeEmpty(term.term)
  return term.kind === 'capture' && mayBeEmpty(term.term)
})

export class Program {
  readonly start: Thread
  readonly alphabet: Alphabet
  readonly lookarounds: Lookaround[] = []
  private steps = 0

  /** A backward program reads a text from its end. */
  constructor(
    term: Term,
    flags: string,
    readonly isBackward: boolean,
  ) {
    this.alphabet = new Alphabet(flags)
    this.start = { step: this.compile(term, END) }
  }

  private compile(term: Term, next: Step): Step {
    const id = ++this.steps
    switch (term.kind) {
      case 'character':
        return { kind: 'character', id, set: this.alphabet.setOf(term.source), next }
      case 'sequence': {
        const lastFirst = this.isBackward ? term.terms : term.terms.toReversed()
        return lastFirst.reduce((later, one) => this.compile(one, later), next)
      }
      case 'choice': {
        const branches = term.terms.map((one) => this.compile(one, next)).reverse()
        const sets = branches.flatMap((one) => (one.kind === 'character' && one.next === next ? one.set : []))
        // A choice such as `(.|\n)` is a class in all but spelling.
        if (sets.length < branches.length) return { kind: 'fork', id, branches }
        return { kind: 'character', id, set: (character) => sets.some((set) => set(character)), next }
      }
      case 'capture': {
        const end: Step = { kind: 'mark', id: ++this.steps, name: term.name, next }
        return { kind: 'mark', id, name: term.name, next: this.compile(term.term, end) }
      }
      case 'repeat': {
        // Empty rounds can make up any minimum, so they need not be counted one by one.
        const min = mayBeEmpty(term.term) ? Math.min(term.min, 1) : term.min
        const loop: Loop = { kind: 'loop', id, min, max: term.max, isLazy: term.isLazy, body: next, next }
        loop.body = this.compile(term.term, loop)
        return { kind: 'enter', id: ++this.steps, loop }
      }
      case 'lookaround': {
        if (!this.lookarounds.includes(term) && this.lookarounds.push(term) > MOST_LOOKAROUNDS)
          throw new NotRegular('it has too many lookarounds')
        const bit = 1 << this.lookarounds.indexOf(term)
        return { kind: 'assert', id, bit, wanted: term.isNegative ? 0 : bit, next }
      }
    }
  }
}

export function roundsOf(loop: Loop, count: number, outer: Rounds | undefined): Rounds {
  const needed = Math.min(count, loop.min)
  const isEndless = loop.max === Infinity
  const family = ((outer?.family ?? 0) * 31 + (isEndless ? Math.sign(needed) : needed)) | 0
  return { loop, count: isEndless ? needed : count, outer, family }
}

/**
 * Whether one thread can match all that the other can. Fewer rounds are better once the minimum is met, and more
 * rounds are better where there is no maximum.
 */
function covers(one: Thread, other: Thread): boolean {
  for (let a = one.rounds, b = other.rounds; a && b && a !== b; a = a.outer, b = b.outer) {
    const isBetter = a.loop.max === Infinity ? a.count > b.count : a.count < b.count && a.count >= a.loop.min
    if (a.count !== b.count && !isBetter) return false
  }
  return one.step === other.step
}

/** Gives a filter that passes each thread which no earlier one covers. */
function uncovered(): (thread: Thread) => boolean {
  const best = new Map<number, Thread[]>()
  return (thread) => {
    const key = (thread.step.id + (thread.rounds?.family ?? 0) * 65_599) & 0x3fffffff
    const rivals = best.get(key)
    if (rivals?.some((rival) => covers(rival, thread))) return false
    best.set(key, rivals ? [...rivals.filter((rival) => !covers(thread, rival)), thread] : [thread])
    return true
  }
}

export const withoutCovered = (threads: readonly Thread[]): Thread[] =>
  threads.length < 2 ? [...threads] : threads.filter(uncovered()).reverse().filter(uncovered()).reverse()

/**
 * Moves the threads on until each waits for a character or has reached the end. They keep the order in which
 * backtracking would try them. `context` has the bits of the lookarounds whose expression is found at this position.
 */
export function settle(threads: readonly Thread[], context: number, at = 0): Thread[] {
  const waiting: Thread[] = []
  const isNew = uncovered()
  const open = threads.toReversed()
  for (let thread = open.pop(); thread; thread = open.pop()) {
    if (!isNew(thread)) continue
    const { step, rounds, marks } = thread
    if (step.kind === 'character' || step.kind === 'end') waiting.push(thread)
    else if (step.kind === 'fork') for (const branch of step.branches) open.push({ step: branch, rounds, marks })
    else if (step.kind === 'enter') open.push({ step: step.loop, rounds: roundsOf(step.loop, 0, rounds), marks })
    else if (step.kind === 'mark')
      open.push({ step: step.next, rounds, marks: { name: step.name, at, earlier: marks } })
    else if (step.kind === 'loop') open.push(...waysOn(rounds as Rounds, marks))
    else if ((context & step.bit) === step.wanted) open.push({ step: step.next, rounds, marks })
  }
  return waiting
}

/** Out of a loop, and into another round. The preferred way comes last. */
function waysOn({ loop, count, outer }: Rounds, marks: Mark | undefined): Thread[] {
  const ways: Thread[] = []
  if (count >= loop.min) ways.push({ step: loop.next, rounds: outer, marks })
  if (count < loop.max) ways.push({ step: loop.body, rounds: roundsOf(loop, count + 1, outer), marks })
  return loop.isLazy ? ways.reverse() : ways
}

/** The settled threads that take a character, each past it. */
export function advance(waiting: readonly Thread[], character: string): Thread[] {
  const moved: Thread[] = []
  for (const { step, rounds, marks } of waiting) {
    if (step.kind === 'character' && step.set(character)) moved.push({ step: step.next, rounds, marks })
  }
  return moved
}

export const hasEnded = ({ step }: Thread): boolean => step === END

export function keyOf({ step, rounds }: Thread): string {
  let key = `${step.id}`
  for (let one = rounds; one; one = one.outer) key += ` ${one.count}`
  return key
}
