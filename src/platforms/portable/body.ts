// Stands in for transport/body.ts, with async iterables and web streams in place of Node's.
import { asBuffer } from '../../base/index.js'
import { closeStream } from '../../codec/index.js'
import { type Body, BodyTooLarge, type Compression } from '../../transport/index.js'

const isWhole = (body: Body): body is Uint8Array | string => typeof body === 'string' || ArrayBuffer.isView(body)

/** Only its reader can cancel a web stream that is being read. */
const readers = new WeakMap<object, ReadableStreamDefaultReader>()

export async function* asStream(body: Body): AsyncGenerator<Buffer> {
  if (isWhole(body)) yield asBuffer(body)
  else if (!(body instanceof ReadableStream)) for await (const chunk of body) yield asBuffer(chunk)
  else {
    const reader = body.getReader()
    readers.set(body, reader)
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield asBuffer(read.value)
  }
}

/** `fetch` inflates by itself, so this is for what a user's transport gives. */
export function inflate(body: Body, compression: Compression | undefined): Body {
  if (!compression) return body
  const chunks = asStream(body)
  const source = new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) controller.close()
      else controller.enqueue(value)
    },
    cancel: () => discard(body),
  })
  return source.pipeThrough(new DecompressionStream(compression as 'gzip'))
}

export async function readWhole(body: Body, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  let length = 0
  for await (const chunk of asStream(body)) {
    length += chunk.length
    if (length > maxBytes) throw new BodyTooLarge()
    chunks.push(chunk)
  }
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)
}

export const readInflated = (body: Body, compression: Compression | undefined, maxBytes: number): Promise<Buffer> =>
  readWhole(inflate(body, compression), maxBytes)

export function discard(body: Body): void {
  if (isWhole(body)) return
  const reader = readers.get(body)
  if (reader) reader.cancel().catch(() => undefined)
  else closeStream(body)
}
