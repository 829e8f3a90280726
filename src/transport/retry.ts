import { setTimeout as sleep } from 'node:timers/promises'
import { headerOf, TransportError, withDefaults } from '../base/index.js'
import type { Deadline } from './deadline.js'
import { neverConnected, wasReset } from './failures.js'
import { RETRY_OPTIONS, type RetryOptions } from './options.js'

const LONGEST_BACK_OFF = 30_000

/** The service cannot have run the call, and may do so later. */
export const wasNotRun = (error: Error): boolean =>
  error instanceof TransportError && (error.status === 429 || error.status === 503 || neverConnected(error.cause))

/** For fetching a document, which does no harm if it happens twice. */
export const isTransient = (error: Error): boolean =>
  wasNotRun(error) ||
  (error instanceof TransportError && (error.status === 502 || error.status === 504 || wasReset(error.cause)))

function waitAskedBy(error: unknown): number {
  const asked = headerOf((error as TransportError)?.exchange?.response?.headers ?? {}, 'retry-after') ?? ''
  return (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0
}

/** Runs `attempt` until it succeeds. If the next wait would outlast the deadline, the last failure is the outcome. */
export async function retrying<Result>(
  attempt: () => Promise<Result>,
  options: RetryOptions,
  byDefault: (error: Error) => boolean,
  deadline: Deadline,
): Promise<Result> {
  const { attempts, delay, when } = withDefaults(RETRY_OPTIONS, options)
  for (let made = 1; ; made++) {
    try {
      return await attempt()
    } catch (error) {
      if (made >= attempts || deadline.aborted || !(await (when ?? byDefault)(error as Error, made))) throw error
      const backOff = Math.min(delay * 2 ** (made - 1), Math.max(delay, LONGEST_BACK_OFF))
      const wait = Math.max(backOff * (0.5 + Math.random() / 2), waitAskedBy(error))
      if (wait >= deadline.remaining) throw error
      await deadline.race(sleep(wait, undefined, { signal: deadline.signal }))
    }
  }
}
