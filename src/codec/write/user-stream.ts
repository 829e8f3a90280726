// A stream that a user gives as a value: a Node stream, a web stream, a generator or any other async iterable.
// Ending the loop that reads it is not enough to close it. The loop may never start, or may be waiting for an item.
import type { IncomingMessage } from 'node:http'
import { Mismatch } from '../mismatch.js'

export type UserStream = AsyncIterable<unknown>

/** What one kind of stream or another has. */
type Controls = Partial<
  Pick<IncomingMessage, 'readableEnded' | 'on' | 'destroy' | 'httpVersion' | 'method'> &
    Pick<ReadableStream, 'getReader' | 'cancel'> &
    Pick<AsyncIterator<unknown>, 'return'>
>

/** Of a stream that is being read, or that has been closed. */
interface Use {
  iterator?: AsyncIterator<unknown>
  isClosed?: boolean
  /** Closes the streams within the item that is being sent. */
  closeItem?: () => void
}

const uses = new WeakMap<object, Use>()
const watched = new WeakSet<object>()

const ignore = (): void => undefined

export const isStream = (value: unknown): value is UserStream =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value

/** Until a Node stream is read nothing listens for its error, which would end the process. Reading it throws that error. */
export function catchErrorsOf(stream: UserStream & Controls): void {
  if (stream.readableEnded === undefined || watched.has(stream)) return
  watched.add(stream)
  stream.on?.('error', ignore)
}

/** A web stream's own iterator cannot cancel it while a read is waiting, but its reader can. */
function iteratorOf(stream: UserStream & Controls): AsyncIterator<unknown> {
  const reader = (stream as Partial<ReadableStream>).getReader?.()
  if (!reader) return stream[Symbol.asyncIterator]()
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  }
}

/** Checks a user's stream now, and gives its items later. A second sending would silently send nothing. */
export function claim(stream: UserStream & Controls): UserStream {
  if (uses.has(stream) || stream.readableEnded)
    throw new Mismatch('is a stream that has been read already, so it cannot be sent again')
  catchErrorsOf(stream)
  return {
    [Symbol.asyncIterator]() {
      requireOpen(stream)
      const iterator = iteratorOf(stream)
      uses.set(stream, { iterator })
      return iterator
    },
  }
}

/** A generator that is closed ends as if it were complete, so its reader must ask. */
export function requireOpen(stream: UserStream): void {
  if (uses.get(stream)?.isClosed) throw new Error('The stream was closed before its end')
}

/** Has `closeItem` run when the stream is closed, or when its next item with streams comes. */
export function closeWith(stream: UserStream, closeItem: () => void): void {
  const use = uses.get(stream)
  use?.closeItem?.()
  if (use && !use.isClosed) use.closeItem = closeItem
  else closeItem()
}

/** Never throws, and does not wait: a generator that is waiting for its next item ends only when that comes. */
export function closeStream(stream: UserStream & Controls): void {
  const { iterator, isClosed, closeItem } = uses.get(stream) ?? {}
  // An iterable that only makes iterators has opened nothing yet, and stays usable.
  if (isClosed || !(iterator || stream.destroy || stream.cancel || stream.return)) return
  uses.set(stream, { isClosed: true })
  closeItem?.()
  const quietly = async (close: () => unknown): Promise<unknown> => close()
  quietly(() => (iterator ?? stream).return?.()).catch(ignore)
  // Destroying a request that a server has received would end the connection that its answer needs.
  if (!(stream.httpVersion && stream.method)) quietly(() => stream.destroy?.() ?? stream.cancel?.()).catch(ignore)
}
