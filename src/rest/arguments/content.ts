import { asBuffer, isPlainObject, type Limits, overLimit, TooLarge } from '../../base/index.js'
import { parseJson } from '../../codec/index.js'
import type { MediaType } from '../../soap/index.js'
import { decodeDocument } from '../../xml/index.js'
import type { BodyFormat } from '../routes.js'
import { type Form, parseMultipartForm, parseUrlEncoded } from './form.js'

/** The body of a request, read as far as it can be without a schema. */
export type RequestContent =
  | { format: 'json'; json: unknown; mayBeRounded?: boolean }
  | { format: 'xml'; text: string }
  | { format: 'form'; form: Form }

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
  return { format, form: parseMultipartForm(asBuffer(body), mediaType.parameters.get('boundary'), decodeField, limits) }
}

/** JSON or a flat form, as a host's body parser has made it. */
export function parsedContent(parsed: unknown, mediaType: MediaType): RequestContent | undefined {
  if (parsed === undefined) return undefined
  if (formatOf(mediaType) === 'json') return { format: 'json', json: parsed, mayBeRounded: true }
  if (mediaType.essence !== MEDIA_TYPES.form[0] || !isPlainObject(parsed)) return undefined
  const form = new Map(Object.entries(parsed).map(([name, texts]) => [name, [texts].flat()]))
  return [...form.values()].flat().every((text) => typeof text === 'string')
    ? { format: 'form', form: form as Form }
    : undefined
}
