import { decodeDocument } from '../xml/charset.js'
import { parseMediaType } from './media-type.js'

/** The content of an HTTP message: its XML as text, and its attachments by content id. */
export interface Payload {
  readonly text: string
  readonly attachments?: ReadonlyMap<string, Buffer>
}

export function unpack(body: Buffer | string, contentType: string | undefined): Payload {
  if (typeof body === 'string') return { text: body }
  return { text: decodeDocument(body, parseMediaType(contentType).parameters.get('charset')) }
}
