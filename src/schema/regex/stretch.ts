// A stretch is a range of counts in which a repeat behaves alike: well below its minimum, or between that and well
// below its maximum.
import { type Loop, type Rounds, roundsOf, type Thread } from './program.js'

/** In characters. A thread can begin no more rounds than that meanwhile, so it is the margin at both ends. */
export const LONGEST_ROUND = 100
const LOWEST_COUNT = 2 * LONGEST_ROUND

interface Stretch {
  readonly loop: Loop
  /** By how much the counts can go down and up without leaving the stretch. */
  readonly behind: number
  readonly ahead: number
}

function innermost(rounds: Rounds | undefined, fits: (rounds: Rounds) => boolean): Rounds | undefined {
  return !rounds || fits(rounds) ? rounds : innermost(rounds.outer, fits)
}

export function stretchOf(threads: readonly Thread[]): Stretch | undefined {
  const loop = innermost(threads[0].rounds, ({ count }) => count >= LOWEST_COUNT)?.loop
  if (!loop) return undefined
  const counts = threads.flatMap(({ rounds }) => innermost(rounds, (one) => one.loop === loop)?.count ?? [])
  const low = counts.reduce((least, count) => Math.min(least, count))
  const high = counts.reduce((most, count) => Math.max(most, count))
  const [first, last] = low < loop.min ? [0, loop.min] : [loop.min, loop.max]
  const behind = low - Math.max(first, LOWEST_COUNT)
  const ahead = last - LONGEST_ROUND - 2 - high
  return behind >= 0 && ahead > 0 ? { loop, behind, ahead } : undefined
}

export function withCountsMoved(threads: readonly Thread[], loop: Loop, by: number): Thread[] {
  const moved = (rounds: Rounds | undefined): Rounds | undefined =>
    rounds && roundsOf(rounds.loop, rounds.count + (rounds.loop === loop ? by : 0), moved(rounds.outer))
  return threads.map(({ step, rounds }) => ({ step, rounds: moved(rounds) }))
}
