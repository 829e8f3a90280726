import { TransportError } from '../base/index.js'
import { HTTP_OPTIONS, type HttpOptions } from './options.js'

export const LONGEST_TIMER = 2 ** 31 - 1

/**
 * Ends a call when its time is up or its caller aborts. It has the part of `AbortSignal` that axios uses, because a
 * real one for each call costs more than the SOAP in a small call does.
 */
export class Deadline {
  /** Why the call was ended. */
  reason?: TransportError

  private readonly listeners = new Set<() => void>()
  private readonly timer?: NodeJS.Timeout
  private readonly callerSignal?: AbortSignal
  private readonly endsAt: number
  private controller?: AbortController

  constructor({ timeout = HTTP_OPTIONS.timeout.default, signal }: HttpOptions) {
    const expire = (): void => {
      const cause = new DOMException('The operation timed out', 'TimeoutError')
      this.abort(
        new TransportError(`The call timed out: it exceeds the limit of ${timeout} ms (option timeout)`, {
          code: 'timeout',
          cause,
        }),
      )
    }
    this.timer = timeout <= LONGEST_TIMER ? setTimeout(expire, timeout) : undefined
    this.endsAt = performance.now() + timeout
    this.callerSignal = signal
    if (signal?.aborted) this.onCallerAbort()
    else signal?.addEventListener('abort', this.onCallerAbort)
  }

  get aborted(): boolean {
    return this.reason !== undefined
  }

  /** Milliseconds until the time is up, or as many as a timer can wait. */
  get remaining(): number {
    return Math.min(this.endsAt - performance.now(), LONGEST_TIMER)
  }

  /** A real signal, for a user's transport. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController()
    if (this.reason) this.controller.abort(this.reason)
    return this.controller.signal
  }

  addEventListener(_: 'abort', listener: () => void): void {
    this.listeners.add(listener)
  }

  removeEventListener(_: 'abort', listener: () => void): void {
    this.listeners.delete(listener)
  }

  /** Settles as `work` does, or rejects when the call is ended, even if `work` takes no notice. */
  race<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.listeners.add(() => reject(this.reason))
      work.then(resolve, (error) => reject(this.reason ?? error))
      if (this.reason) reject(this.reason)
    })
  }

  release(): void {
    clearTimeout(this.timer)
    // Node's objects for a request outlive it a little, and through the listeners they would keep its values alive too.
    this.listeners.clear()
    this.callerSignal?.removeEventListener('abort', this.onCallerAbort)
  }

  private readonly onCallerAbort = (): void =>
    this.abort(new TransportError('The call was aborted', { code: 'aborted', cause: this.callerSignal?.reason }))

  private abort(reason: TransportError): void {
    this.reason ??= reason
    this.controller?.abort(reason)
    for (const listener of this.listeners) listener()
  }
}
