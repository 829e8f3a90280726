import { type HttpHeaders, headerOf, NO_LIMITS, unlessThrown } from '../../base/index.js'
import { type Attachment, filled, Mismatch, type Writing } from '../../codec/index.js'
import { charsetName, textIn, XmlEncoder, XmlError, XmlReader } from '../../xml/index.js'

/** The content of an HTTP message, whole or as it is made. */
export interface Packed {
  readonly contentType: string
  readonly body: string | Buffer | AsyncIterable<Buffer>
}

export interface Packing {
  /** That of the envelope alone. */
  readonly contentType: string
  readonly charset: string
  readonly mtom: boolean
}

const isWellFormed = (xml: string): boolean =>
  unlessThrown(XmlError, () => textIn(XmlReader.open(xml, { repairs: true, controlReferences: true }, NO_LIMITS))) !==
  undefined

function encoded(written: string | Buffer, writing: Writing, charset: string): Packed['body'] {
  const isStreamed = writing.deferred.length > 0
  if (charsetName(charset) === 'utf-8') return isStreamed ? filled(String(written), writing) : written
  const xml = String(written)
  const encoder = new XmlEncoder(charsetName(charset))
  const carried = encoder.withReferences(xml)
  if (carried !== xml && !isWellFormed(carried) && isWellFormed(xml))
    throw new Mismatch(`The name of an element or attribute has a character that the charset ${charset} lacks`)
  return isStreamed
    ? filled(carried, writing, (text) => encoder.encode(encoder.withReferences(text)))
    : encoder.encode(carried)
}

/** Bytes are in UTF-8. */
export function pack(xml: string | Buffer, writing: Writing, { contentType, charset, mtom }: Packing): Packed {
  const envelope = encoded(xml, writing, charset)
  if (!mtom && writing.attachments.length === 0) return { contentType, body: envelope }
  const [boundary, rootId] = [`uuid-${crypto.randomUUID()}`, `root.${crypto.randomUUID()}@castile`]
  const [mediaType] = contentType.split(';')
  const action = /; action=.*/.exec(contentType)?.[0] ?? ''
  const info = JSON.stringify(mediaType + action)
  const root: Attachment = {
    id: rootId,
    contentType: mtom ? `application/xop+xml; charset=${charset}; type=${info}` : contentType,
    content: typeof envelope === 'string' ? Buffer.from(envelope) : envelope,
  }
  const type = mtom ? `"application/xop+xml"; start-info=${info}` : `"${mediaType}"`
  return {
    contentType: `multipart/related; type=${type}; start="<${rootId}>"; boundary="${boundary}"${action}`,
    body: multipart([root, ...writing.attachments], boundary),
  }
}

/** A user's headers over those of a written message. A multipart message keeps its type, which names its boundary. */
export function withOwnHeaders(written: HttpHeaders, own: HttpHeaders | undefined): HttpHeaders {
  // Several times as quick as two spreads.
  const headers = Object.assign({}, written, own)
  if (headerOf(written, 'content-type')?.startsWith('multipart/')) headers['content-type'] = written['content-type']
  return headers
}

async function* multipart(parts: Attachment[], boundary: string): AsyncIterable<Buffer> {
  for (const [index, { id, contentType, content }] of parts.entries()) {
    const headers = `Content-Type: ${contentType}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}>`
    yield Buffer.from(`${index > 0 ? '\r\n' : ''}--${boundary}\r\n${headers}\r\n\r\n`)
    yield* Buffer.isBuffer(content) ? [content] : content
  }
  yield Buffer.from(`\r\n--${boundary}--\r\n`)
}
