import { append, asBuffer, type Limits, tooManyValues } from '../../base/index.js'
import { multipartParser } from '../../base/libraries.cjs'
import { Mismatch, shorten } from '../../codec/index.js'
import type { FormValue } from './text-values.js'

/** The texts of each name, in order. */
export type Form = Map<string, FormValue[]>

/** `URLSearchParams` would put U+FFFD in place of what it cannot decode. */
export function decodePercents(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw new Mismatch('expected percent-encoded UTF-8')
  }
}

/** Reads a query, or a body of `application/x-www-form-urlencoded`. */
export function parseUrlEncoded(text: string, limits: Limits): Form {
  const form: Form = new Map()
  let count = 0
  for (const [pair] of text.replaceAll('+', ' ').matchAll(/[^&]+/g)) {
    if (++count > limits.jsonValues) throw tooManyValues(limits)
    const cut = pair.includes('=') ? pair.indexOf('=') : pair.length
    try {
      append(form, decodePercents(pair.slice(0, cut)), decodePercents(pair.slice(cut + 1)))
    } catch (error) {
      throw (error as Mismatch).within(shorten(pair.slice(0, cut)))
    }
  }
  return form
}

/** Reads a body of `multipart/form-data`. */
export function parseMultipartForm(
  body: Buffer,
  boundary: string | undefined,
  decode: (bytes: Buffer) => string,
): Form {
  if (!boundary) throw new Mismatch("The form's content type names no boundary")
  const { MultipartParseError, parseMultipart } = multipartParser()
  const form: Form = new Map()
  try {
    // The whole body has been held to its limit already.
    for (const part of parseMultipart(body, { boundary, maxFileSize: Infinity, maxTotalSize: Infinity })) {
      const bytes = asBuffer(part.bytes)
      // The parser's own reading of a file's name prints warnings.
      const fileName = /;\s*filename\*?=(.*)/i.exec(part.headers['content-disposition'] ?? '')?.[1]
      // A browser sends this for a file that was not chosen.
      if (fileName === '""' && bytes.length === 0) continue
      const isFile = fileName !== undefined || part.mediaType === 'application/octet-stream'
      append(form, part.name ?? '', isFile ? { bytes, toString: () => decode(bytes) } : decode(bytes))
    }
  } catch (error) {
    throw error instanceof MultipartParseError ? new Mismatch(`The form cannot be read: ${error.message}`) : error
  }
  return form
}
