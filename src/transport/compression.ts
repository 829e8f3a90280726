/** A body is longer than its reader allows. */
export class BodyTooLarge extends Error {}

/** A body's content encoding is unknown, or its bytes are not in that encoding. */
export class BodyEncodingError extends Error {}

/** How a body is packed, by the names that `DecompressionStream` has for that. */
export type Compression = 'gzip' | 'deflate' | 'deflate-raw' | 'brotli'

const COMPRESSIONS = new Map<string, Compression>([
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'deflate'],
  ['br', 'brotli'],
])

/** `undefined` where there is nothing to inflate. */
export function compressionOf(contentEncoding = ''): Compression | undefined {
  const encoding = contentEncoding.trim().toLowerCase()
  if (encoding === '' || encoding === 'identity') return undefined
  const compression = COMPRESSIONS.get(encoding)
  if (!compression) throw new BodyEncodingError(`the content encoding ${JSON.stringify(encoding)} is not supported`)
  return compression
}

export const isCompression = (name: string): boolean =>
  /^(identity)?$/i.test(name) || COMPRESSIONS.has(name.toLowerCase())
