// The engine collects its whole heap after each eight megabytes of new buffers, which took a third of the time of
// calls with 500 rows. So the buffer of a message serves again, once its owner knows that nobody else has seen it.

const FEWEST_BYTES = 16 * 1024
const MOST_BYTES = 1024 * 1024
const MOST_SPARES = 4

/** Only these can be recycled, and each only once. */
const owned = new WeakSet<Uint8Array>()
const spares: ArrayBufferLike[] = []

/** A buffer that the caller must fill. It is an ordinary one, which need not be recycled. */
export function bufferToFill(size: number): Buffer {
  if (size < FEWEST_BYTES || size > MOST_BYTES) return Buffer.allocUnsafe(size)
  const at = spares.findIndex(({ byteLength }) => byteLength >= size && byteLength <= 2 * size)
  const bytes = at < 0 ? Buffer.allocUnsafeSlow(size) : Buffer.from(spares.splice(at, 1)[0], 0, size)
  owned.add(bytes)
  return bytes
}

/** Lets a later message overwrite a buffer from `bufferToFill`. With any other, it does nothing. */
export function recycle(bytes: Uint8Array): void {
  if (bytes.length >= FEWEST_BYTES && owned.delete(bytes) && spares.unshift(bytes.buffer) > MOST_SPARES) spares.pop()
}

/** For a buffer that a socket may still be sending. */
export const neverRecycle = (bytes: Uint8Array): boolean => owned.delete(bytes)
