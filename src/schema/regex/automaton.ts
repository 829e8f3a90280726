// A deterministic automaton whose states are sets of threads. A state is made when a text first reaches it, so a
// character usually costs one look-up. Each lookaround has an automaton of its own, which goes over the text beforehand
// and notes at each position whether its expression is found there.
import { lazy } from '../../base/index.js'
import { type Cache, reserve } from './memory.js'
import { advance, hasEnded, keyOf, Program, settle, type Thread, withoutCovered } from './program.js'
import { LONGEST_ROUND, stretchOf, withCountsMoved } from './stretch.js'
import { ANY_CHARACTER, sequence, type Term } from './syntax.js'

const STATE_BYTES = 350
const THREAD_BYTES = 120
const TRANSITION_BYTES = 16
/** Beyond this many threads, one that is covered gives way even to a thread that backtracking would try later. */
const MOST_ORDERED_THREADS = 64
/** An automaton that makes this many states of this many threads is read from the other end. */
const CROWD = 8
const MOST_CROWDED_STATES = 2000
const ANY_TEXT: Term = { kind: 'repeat', term: ANY_CHARACTER, min: 0, max: Infinity, isLazy: false }

class State {
  /** By symbol. */
  readonly next: (State | undefined)[] = []
  /** The same threads in other contexts. */
  siblings?: Map<number, State> = undefined
  private final?: boolean = undefined

  constructor(
    readonly threads: readonly Thread[],
    readonly context: number,
  ) {}

  get isFinal(): boolean {
    this.final ??= settle(this.threads, this.context).some(hasEnded)
    return this.final
  }
}

const DEAD = new State([], 0)

type Contexts = Uint8Array | Uint32Array

const widthOf = (code: number): number => (code > 0xffff ? 2 : 1)

function codePointBefore(text: string, at: number): number {
  const pair = at > 1 ? (text.codePointAt(at - 2) as number) : 0
  return pair > 0xffff ? pair : text.charCodeAt(at - 1)
}

export class Automaton implements Cache {
  private readonly program: Program
  private readonly lookarounds: readonly Automaton[]
  private states = new Map<string, State>()
  private first?: State = undefined
  private crowdedStates = 0
  /** `.*-.{36}` has billions of states from the start of a text, and 38 from its end. */
  private readonly reversed: () => Automaton

  constructor(term: Term, flags: string, isBackward = false) {
    this.program = new Program(term, flags, isBackward)
    this.reversed = lazy(() => new Automaton(term, flags, !isBackward))
    this.lookarounds = this.program.lookarounds.map(({ term: sought, isBehind }) =>
      isBehind
        ? new Automaton(sequence(ANY_TEXT, sought), flags)
        : new Automaton(sequence(sought, ANY_TEXT), flags, true),
    )
  }

  /** Whether the whole text matches. */
  test(text: string): boolean {
    if (this.lookarounds.length > 0) return this.scan(text)
    const { alphabet } = this.program
    const { ascii } = alphabet
    let state = this.start()
    for (let at = 0; at < text.length; ) {
      let code = text.charCodeAt(at)
      if (code >= 128) code = text.codePointAt(at) as number
      let next = state.next[code < 128 ? ascii[code] : alphabet.symbolOf(code)]
      if (next) at += widthOf(code)
      else if (state === DEAD) return false
      else if (this.isWorseThanReversed()) return this.reversed().scan(text)
      else [next, at] = this.pastRounds(state, text, at) ?? [this.follow(state, code), at + widthOf(code)]
      state = next
    }
    return state.isFinal
  }

  /** The text of each named group, as backtracking would find it; `undefined` unless the whole text matches. */
  captures(text: string): Record<string, string> | undefined {
    if (!this.test(text)) return undefined
    const contexts = this.contextsOf(text)
    let threads = [this.program.start]
    let at = 0
    for (const character of text) {
      threads = advance(settle(threads, contexts?.[at] ?? 0, at), character)
      if (threads.length > MOST_ORDERED_THREADS) threads = withoutCovered(threads)
      at += character.length
    }
    const ends = new Map<string, number>()
    const captures: Record<string, string> = Object.create(null)
    for (let mark = settle(threads, contexts?.[at] ?? 0, at).find(hasEnded)?.marks; mark; mark = mark.earlier) {
      if (ends.has(mark.name)) captures[mark.name] ??= text.slice(mark.at, ends.get(mark.name))
      else ends.set(mark.name, mark.at)
    }
    return captures
  }

  forget(): void {
    this.states = new Map()
    this.first = undefined
  }

  private isWorseThanReversed(): boolean {
    return this.crowdedStates > MOST_CROWDED_STATES && this.crowdedStates > this.reversed().crowdedStates
  }

  private start(): State {
    this.first ??= this.stateOf([this.program.start], 0)
    return this.first
  }

  private contextsOf(text: string): Contexts | undefined {
    const { lookarounds } = this
    if (lookarounds.length === 0) return undefined
    const contexts = new (lookarounds.length > 8 ? Uint32Array : Uint8Array)(text.length + 1)
    for (const [index, automaton] of lookarounds.entries()) automaton.scan(text, contexts, 1 << index)
    return contexts
  }

  /** Goes over the text in the program's direction, and sets `bit` in `found` wherever what it has read matches. */
  private scan(text: string, found?: Contexts, bit = 0): boolean {
    const { alphabet, isBackward } = this.program
    const contexts = this.contextsOf(text)
    const end = isBackward ? 0 : text.length
    let state = this.start()
    for (let at = text.length - end; state !== DEAD; ) {
      if (contexts?.[at]) state = this.inContext(state, contexts[at])
      if (found && state.isFinal) found[at] |= bit
      if (at === end) break
      const code = isBackward ? codePointBefore(text, at) : (text.codePointAt(at) as number)
      state = state.next[alphabet.symbolOf(code)] ?? this.follow(state, code)
      at += isBackward ? -widthOf(code) : widthOf(code)
    }
    return state.isFinal
  }

  private inContext(state: State, context: number): State {
    let sibling = state.siblings?.get(context)
    if (!sibling) {
      sibling = this.stateOf(state.threads, context)
      state.siblings ??= new Map()
      state.siblings.set(context, sibling)
    }
    return sibling
  }

  private follow(state: State, code: number): State {
    const { alphabet } = this.program
    const symbol = alphabet.symbolOf(code)
    reserve(this, TRANSITION_BYTES * Math.max(symbol + 1 - state.next.length, 0))
    const threads = withoutCovered(advance(settle(state.threads, state.context), alphabet.samples[symbol]))
    const next = threads.length > 0 ? this.stateOf(threads, 0) : DEAD
    state.next[symbol] = next
    return next
  }

  /**
   * Far into a counted repeat, a round leads from any count to the next in the same way. So rounds are followed between
   * the states of two low counts and counted here, and `(ab){1,99999}` needs no state for each count.
   */
  private pastRounds({ threads }: State, text: string, start: number): [State, number] | undefined {
    const stretch = stretchOf(threads)
    if (!stretch) return undefined
    const { alphabet } = this.program
    const moved = (by: number): State => this.stateOf(withCountsMoved(threads, stretch.loop, by), 0)
    const [before, after] = [moved(-stretch.behind), moved(1 - stretch.behind)]
    let [state, rounds, end] = [before, 0, start]
    for (let at = start; at < text.length && at - end < LONGEST_ROUND && rounds < stretch.ahead; ) {
      const code = text.codePointAt(at) as number
      state = state.next[alphabet.symbolOf(code)] ?? this.follow(state, code)
      at += widthOf(code)
      if (state !== after) continue
      state = before
      end = at
      rounds++
    }
    return rounds > 0 ? [moved(rounds), end] : undefined
  }

  private stateOf(threads: readonly Thread[], context: number): State {
    const key = [context, ...threads.map(keyOf).sort()].join()
    let state = this.states.get(key)
    if (!state) {
      reserve(this, STATE_BYTES + THREAD_BYTES * threads.length)
      if (threads.length >= CROWD) this.crowdedStates++
      // Marks would keep the history of every thread alive, and a state has no use for them.
      state = new State(
        threads.map(({ step, rounds }) => ({ step, rounds, marks: undefined })),
        context,
      )
      this.states.set(key, state)
    }
    return state
  }
}
