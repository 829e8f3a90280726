import { unlessContractError } from '../base/index.js'
import { HeldStreams } from '../codec/index.js'
import type { SoapOperation } from '../soap/index.js'

/**
 * The streams among the values of one call, which are closed when it ends. The search for them costs time, so it is
 * left out where a request has been written at once and has turned out to hold none.
 */
export class CallStreams {
  /** A streamed request is on its way. */
  isSending = false
  private hasEnded = false
  private held?: HeldStreams

  hold(operation: SoapOperation | undefined, args: unknown, soapHeaders?: unknown): void {
    this.held ??= new HeldStreams(true)
    this.held.add(args, operation && unlessContractError(operation.input)?.slot).add(soapHeaders)
    if (this.hasEnded && !this.isSending) this.held.close()
  }

  sent(): void {
    this.isSending = false
    if (this.hasEnded) this.held?.close()
  }

  /** A service may answer before it has read all of the request. With `finishesSending`, the rest is still sent. */
  end(finishesSending = false): void {
    this.hasEnded = true
    if (!finishesSending || !this.isSending) this.held?.close()
  }
}

/** Runs a step that comes before a call has begun, and closes the streams among its arguments if that fails. */
export function closingOnFailure<Result>(args: unknown, step: () => Result): Result {
  try {
    return step()
  } catch (error) {
    new HeldStreams(true).add(args).close()
    throw error
  }
}
