import { append, asSpaces, Budget, type Limits, replaceInSlices, tooManyValues } from '../../base/index.js'
import { Mismatch, shorten } from '../../codec/index.js'
import { MimeError, parseMediaType, parseParameters, splitMime } from '../../soap/index.js'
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
  for (const [pair] of replaceInSlices(text, /\++/g, asSpaces).matchAll(/[^&]+/g)) {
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
  limits: Limits,
): Form {
  if (!boundary) throw new Mismatch("The form's content type names no boundary")
  const form: Form = new Map()
  try {
    for (const { headers, bytes } of splitMime(body, boundary, undefined, new Budget(limits, 'server'))) {
      // Browsers write names in UTF-8.
      const disposition = parseParameters(Buffer.from(headers.get('content-disposition') ?? '', 'latin1').toString())
      const fileName = disposition.get('filename') ?? disposition.get('filename*')
      // A browser sends this for a file that was not chosen.
      if (fileName === '' && bytes.length === 0) continue
      const isFile =
        fileName !== undefined || parseMediaType(headers.get('content-type')).essence === 'application/octet-stream'
      append(form, disposition.get('name') ?? '', isFile ? { bytes, toString: () => decode(bytes) } : decode(bytes))
    }
  } catch (error) {
    throw error instanceof MimeError ? new Mismatch(`The form cannot be read: ${error.reason}`) : error
  }
  return form
}
