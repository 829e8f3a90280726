// Reads and inflates bodies with Node's streams. The portable build has another file in its place.
import { finished, Readable, type Transform } from 'node:stream'
import { createBrotliDecompress, createInflateRaw, createUnzip } from 'node:zlib'
import { asBuffer, bufferToFill } from '../base/index.js'
import { closeStream } from '../codec/index.js'
import { BodyTooLarge, type Compression } from './compression.js'

export type Body = Uint8Array | string | AsyncIterable<Uint8Array>

/** Up to here, inflated bytes are kept before the whole size is known. */
const TRUSTED_BYTES = 8 * 1024 * 1024

const INFLATERS: Record<Compression, () => Transform> = {
  gzip: createUnzip,
  deflate: createUnzip,
  'deflate-raw': createInflateRaw,
  brotli: createBrotliDecompress,
}

const isWhole = (body: Body): body is Uint8Array | string => typeof body === 'string' || ArrayBuffer.isView(body)

/** The Node stream that is reading a body of another kind. */
const readers = new WeakMap<object, Readable>()

export function asStream(body: Body): Readable {
  if (body instanceof Readable) return body
  if (isWhole(body)) return Readable.from([asBuffer(body)], { objectMode: false })
  const reader = Readable.from(body, { objectMode: false })
  readers.set(body, reader)
  return reader
}

/** The body without its content encoding. */
export function inflate(body: Body, compression: Compression | undefined): Body {
  if (!compression) return body
  const inflater = INFLATERS[compression]()
  // Not a pipeline, which would destroy a request's socket before the error response has been sent on it.
  const source = asStream(body)
  finished(source, { writable: false }, (error) => error && inflater.destroy(error))
  return source.pipe(inflater)
}

function joined(chunks: Buffer[], length: number): Buffer {
  const whole = bufferToFill(length)
  let at = 0
  for (const chunk of chunks) {
    whole.set(chunk, at)
    at += chunk.length
  }
  return whole
}

/**
 * Reads a body whole. `onBytes` hears of each chunk's length, and may throw. Then, and past `maxBytes`, it rejects and
 * stops reading; the caller ends or drains the source.
 */
export function readWhole(body: Body, maxBytes: number, onBytes?: (length: number) => void): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let length = 0
    const count = (chunk: Buffer): Buffer => {
      length += chunk.length
      if (length > maxBytes) throw new BodyTooLarge()
      onBytes?.(chunk.length)
      return chunk
    }
    if (isWhole(body)) return resolve(count(asBuffer(body)))
    const stream = asStream(body)
    const chunks: Buffer[] = []
    const take = (chunk: Buffer): void => {
      try {
        chunks.push(count(chunk))
      } catch (error) {
        stream.off('data', take).pause()
        chunks.length = 0
        reject(error)
      }
    }
    const onClose = (): unknown => stream.readableEnded || reject(stream.errored ?? new Error('the body broke off'))
    stream.on('data', take)
    // The listeners live as long as the stream, and must not keep a second copy of the body.
    stream.on('end', () => resolve(chunks.length === 1 ? chunks[0] : joined(chunks.splice(0), length)))
    stream.on('error', reject)
    // A stream that is closed already will send no event.
    if (stream.destroyed) onClose()
    else stream.on('close', onClose)
  })
}

/**
 * Like `readWhole` of `inflate`, but a bomb holds little memory: a large body is first only measured, and is inflated
 * again once it is known to fit.
 */
export function readInflated(body: Body, compression: Compression | undefined, maxBytes: number): Promise<Buffer> {
  return compression ? measureThenRead(asStream(body), compression, maxBytes) : readWhole(body, maxBytes)
}

async function measureThenRead(source: Readable, compression: Compression, maxBytes: number): Promise<Buffer> {
  const inflated = asStream(inflate(source, compression))
  const packed = readWhole(source, maxBytes)
  packed.catch((error) => inflated.destroy(error))
  const chunks: Buffer[] = []
  let length = 0
  for await (const chunk of inflated) {
    length += chunk.length
    if (length > maxBytes) throw new BodyTooLarge()
    if (length <= TRUSTED_BYTES) chunks.push(chunk)
  }
  return length <= TRUSTED_BYTES
    ? Buffer.concat(chunks, length)
    : readWhole(inflate(await packed, compression), maxBytes)
}

/** Ends a body that will not be read, and with it its connection. */
export function discard(body: Body): void {
  if (isWhole(body)) return
  const reader = body instanceof Readable ? body : readers.get(body)
  if (reader) reader.on('error', () => undefined).destroy()
  else closeStream(body)
}
