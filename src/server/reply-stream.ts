import { AsyncResource } from 'node:async_hooks'
import { Readable } from 'node:stream'
import { asError } from '../base/index.js'

/** The most that is written at once. Node tells only when a write is done, so a larger one would hide a reader's progress. */
export const SLICE_BYTES = 256 * 1024

/**
 * The body of a reply that is sent as it is made. Unlike a stream from `Readable.from`, it closes without waiting for
 * its source, so that the call can give back what it holds.
 */
export class ReplyStream extends Readable {
  /** Sees each chunk without starting the flow, as a listener for `data` would. */
  onChunk?: (chunk: Buffer) => void

  private readonly source: AsyncIterator<Buffer> | Iterator<Buffer>
  /** A method's generator goes on in the async context of its call, whoever reads the reply. */
  private readonly scope = new AsyncResource('castile.reply')
  private rest: Buffer = Buffer.alloc(0)

  constructor(chunks: AsyncIterable<Buffer> | Iterable<Buffer>) {
    super()
    this.source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]()
    // A reader that comes later finds the error in `errored`.
    this.on('error', () => undefined)
  }

  override _read(): void {
    this.pushSlice().catch((error: unknown) => this.destroy(asError(error)))
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.scope.runInAsyncScope(async () => this.source.return?.()).catch(() => undefined)
    done(error)
  }

  private async pushSlice(): Promise<void> {
    while (this.rest.length === 0) {
      const { done, value } = await this.scope.runInAsyncScope(() => this.source.next())
      if (this.destroyed) return
      if (done) return void this.push(null)
      this.onChunk?.(value)
      this.rest = value
    }
    const slice = this.rest.subarray(0, SLICE_BYTES)
    this.rest = this.rest.subarray(SLICE_BYTES)
    this.push(slice)
  }
}
