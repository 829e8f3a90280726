// What a reply's Content-Encoding really means.
import { type HttpHeaders, headerOf, type Warnings } from '../base/index.js'
import { isCharset } from '../xml/index.js'
import { asStream, type Body } from './body.js'
import { type Compression, compressionOf, isCompression } from './compression.js'
import type { OpenResponse } from './send.js'

const namesIn = (headers: HttpHeaders): string[] =>
  (headerOf(headers, 'content-encoding') ?? '').split(',').map((name) => name.trim())

/** The charset that a server has put into Content-Encoding by mistake. */
export const misplacedCharset = (headers: HttpHeaders): string | undefined =>
  headers['content-encoding'] ? namesIn(headers).find((name) => !isCompression(name) && isCharset(name)) : undefined

/** The first two bytes of a body, and the whole body again. */
async function peek(body: Body): Promise<[start: Buffer, whole: Body]> {
  const chunks: AsyncIterator<Buffer> = asStream(body)[Symbol.asyncIterator]()
  let start: Buffer = Buffer.alloc(0)
  while (start.length < 2) {
    const { done, value } = await chunks.next()
    if (done) return [start, start]
    start = start.length > 0 ? Buffer.concat([start, value]) : value
  }
  async function* whole(): AsyncIterable<Buffer> {
    yield start
    yield* { [Symbol.asyncIterator]: () => chunks }
  }
  return [start, whole()]
}

const hasZlibOrGzipHeader = ([first, second]: Buffer): boolean =>
  ((first & 0x0f) === 8 && (first * 256 + second) % 31 === 0) || (first === 0x1f && second === 0x8b)

/** A reply's body, and how to inflate it. With `repairs`, raw deflate and a name that is no compression are let pass. */
export async function packingOf(
  { headers, body }: OpenResponse,
  repairs?: Warnings,
): Promise<[Body, Compression | undefined]> {
  const [start, whole] = await peek(body)
  if (start.length === 0) return [start, undefined]
  const stray =
    repairs && (misplacedCharset(headers) ?? namesIn(headers).find((name) => /^(none|binary|[78]bit)$/i.test(name)))
  if (stray) repairs.add('content-encoding', `Content-Encoding names ${stray}, which is no compression`)
  const encoding = namesIn(headers)
    .filter((name) => name !== stray)
    .join(', ')
  if (!repairs || !/^deflate$/i.test(encoding) || hasZlibOrGzipHeader(start)) return [whole, compressionOf(encoding)]
  repairs.add('content-encoding', 'the body is raw deflate, with no zlib header')
  return [whole, 'deflate-raw']
}
