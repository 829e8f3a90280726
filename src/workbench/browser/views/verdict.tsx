import type { Call } from '../state/calls.js'

/** What the page calls each state of a call. */
export const STATE_WORDS: Record<Call['state'], string> = {
  running: 'Waiting',
  result: 'Result',
  fault: 'Fault',
  error: 'Error',
  cancelled: 'Cancelled',
  unknown: 'No answer seen',
}

/** Such as `46 ms` or `1.4 s`. */
export const durationText = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`

/** How a call has ended, in a word. */
export const Verdict = ({ state }: Pick<Call, 'state'>) => <span class={`pill ${state}`}>{STATE_WORDS[state]}</span>
