import { Readable } from 'node:stream'
import { Mismatch } from './mismatch.js'

const used = new WeakSet<object>()

export const isStream = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value

/** Checks a user's stream now, and gives its items later. A second sending would silently send nothing. */
export function claim(stream: AsyncIterable<unknown>): AsyncIterable<unknown> {
  if (used.has(stream) || (stream instanceof Readable && stream.readableEnded)) {
    throw new Mismatch('is a stream that has been read already, so it cannot be sent again')
  }
  // Until it is read nothing listens for its error, which would end the process. Reading it throws that error.
  if (stream instanceof Readable) stream.on('error', () => undefined)
  return {
    [Symbol.asyncIterator]() {
      used.add(stream)
      return stream[Symbol.asyncIterator]()
    },
  }
}
