import { headerOf, TransportError, withDefaults } from '../base/index.js'
import type { Deadline } from './deadline.js'
import { neverConnected, wasReset } from './failures.js'
import { RETRY_OPTIONS, type RetryOptions } from './options.js'

const LONGEST_BACK_OFF = 30_000

const wasUnsent = (error: Error): boolean => error instanceof TransportError && neverConnected(error.cause)

/** The service has most likely not run the call. A proxy that gives up waiting for it may answer 503 too. */
export const wasTurnedAway = (error: Error): boolean =>
  wasUnsent(error) || (error instanceof TransportError && (error.status === 429 || error.status === 503))

/** For fetching a document, which does no harm if it happens twice. */
export const isTransient = (error: Error): boolean =>
  wasTurnedAway(error) ||
  (error instanceof TransportError && (error.status === 502 || error.status === 504 || wasReset(error.cause)))

function waitAskedBy(error: unknown): number {
  const asked = headerOf((error as TransportError)?.exchange?.response?.headers ?? {}, 'retry-after') ?? ''
  return (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0
}

function sleep(milliseconds: number, deadline: Deadline): Promise<void> {
  let timer: NodeJS.Timeout
  const waited = new Promise<void>((done) => {
    timer = setTimeout(done, milliseconds)
  })
  return deadline.race(waited).finally(() => clearTimeout(timer))
}

/** Runs `attempt` until it succeeds. If the next wait would outlast the deadline, the last failure is the outcome. */
export async function retrying<Result>(
  attempt: () => Promise<Result>,
  options: RetryOptions,
  byDefault: (error: Error) => boolean,
  deadline: Deadline,
): Promise<Result> {
  const { attempts, delay, when = byDefault } = withDefaults(RETRY_OPTIONS, options)
  const mayRetry = when === 'unsent' ? wasUnsent : when
  for (let made = 1; ; made++) {
    try {
      return await attempt()
    } catch (error) {
      if (made >= attempts || deadline.aborted || !(await mayRetry(error as Error, made))) throw error
      const backOff = Math.min(delay * 2 ** (made - 1), Math.max(delay, LONGEST_BACK_OFF))
      const wait = Math.max(backOff * (0.5 + Math.random() / 2), waitAskedBy(error))
      if (wait >= deadline.remaining) throw error
      await sleep(wait, deadline)
    }
  }
}
