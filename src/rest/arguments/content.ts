import { asBuffer } from '../../base/body.js'
import { type Limits, overLimit } from '../../base/limits.js'
import { parseJson } from '../../codec/json/parse.js'
import type { MediaType } from '../../soap/mime/media-type.js'
import { decodeDocument } from '../../xml/charset.js'
import type { BodyFormat } from '../routes.js'
import { TooLarge } from '../too-large.js'
import { type Form, parseMultipartForm, parseUrlEncoded } from './form.js'

/** The body of a request, read as far as it can be without a schema. */
export type RequestContent =
  { format: 'json'; json: unknown } | { format: 'xml'; text: string } | { format: 'form'; form: Form }

export const MEDIA_TYPES: Record<BodyFormat, readonly string[]> = {
  json: ['application/json'],
  xml: ['application/xml', 'text/xml'],
  form: ['application/x-www-form-urlencoded', 'multipart/form-data'],
}

export function formatOf({ essence }: MediaType): BodyFormat | undefined {
  if (/^application\/.+\+json$/.test(essence)) return 'json'
  return (Object.keys(MEDIA_TYPES) as BodyFormat[]).find((format) => MEDIA_TYPES[format].includes(essence))
}

/** Throws a mismatch, an `XmlError` or `TooLarge`. */
export function parseContent(
  body: Buffer | string,
  mediaType: MediaType,
  format: BodyFormat,
  limits: Limits,
): RequestContent {
  const charset = mediaType.parameters.get('charset') ?? (format === 'xml' ? undefined : 'utf-8')
  const decode = (bytes: Buffer | string): string =>
    typeof bytes === 'string' ? bytes : decodeDocument(bytes, charset)
  if (format === 'json') return { format, json: parseJson(decode(body), limits) }
  if (format === 'xml') return { format, text: decode(body) }
  if (mediaType.essence !== 'multipart/form-data') return { format, form: parseUrlEncoded(decode(body), limits) }
  let textBytes = 0
  const decodeField = (bytes: Buffer): string => {
    textBytes += bytes.length
    // The larger limit is for files, not for the text beside them.
    if (textBytes > limits.requestBytes)
      throw new TooLarge(overLimit("The size of the form's text", 'requestBytes', limits))
    return decode(bytes)
  }
  return { format, form: parseMultipartForm(asBuffer(body), mediaType.parameters.get('boundary'), decodeField) }
}
