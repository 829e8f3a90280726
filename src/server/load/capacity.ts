import { type Limits, overLimit } from '../../base/index.js'
import { CLOSE, unavailable } from '../messages.js'

/** The calls that an app is running, and the bytes of their requests. Beyond its limits it refuses, and queues nothing. */
export class Capacity {
  calls = 0
  bytes = 0

  constructor(readonly limits: Limits) {}

  /** Throws an `HttpError`. */
  admit(): Share {
    const { limits } = this
    if (this.calls >= (limits.concurrentCalls ?? Infinity))
      throw unavailable(overLimit('The number of running calls', 'concurrentCalls', limits))
    this.calls++
    return new Share(this)
  }
}

/** What one call holds of the capacity. */
export class Share {
  private bytes = 0

  constructor(private readonly capacity: Capacity) {}

  /** Throws an `HttpError` if so many more bytes do not fit. They always do while no other request holds any. */
  requireRoom(length: number): void {
    const { bytes, limits } = this.capacity
    if (!(bytes + length > limits.bytesInFlight) || bytes === this.bytes) return
    // Given back at once, so that requests which grow side by side are not all refused together.
    this.releaseBytes()
    throw unavailable(overLimit('The size of the requests in flight', 'bytesInFlight', limits), CLOSE)
  }

  readonly addBytes = (length: number): void => {
    this.requireRoom(length)
    this.bytes += length
    this.capacity.bytes += length
  }

  release(): void {
    this.releaseBytes()
    this.capacity.calls--
  }

  private releaseBytes(): void {
    this.capacity.bytes -= this.bytes
    this.bytes = 0
  }
}
