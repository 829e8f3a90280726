import { type Attachment, filled, type Writing } from '../../codec/index.js'

/** The content of an HTTP message, whole or as it is made. */
export interface Packed {
  readonly contentType: string
  readonly body: string | AsyncIterable<Buffer>
}

export interface Packing {
  /** That of the envelope alone. */
  readonly contentType: string
  readonly mtom: boolean
}

export function pack(xml: string, writing: Writing, { contentType, mtom }: Packing): Packed {
  const envelope = writing.deferred.length > 0 ? filled(xml, writing) : xml
  if (!mtom && writing.attachments.length === 0) return { contentType, body: envelope }
  const [boundary, rootId] = [`uuid-${crypto.randomUUID()}`, `root.${crypto.randomUUID()}@castile`]
  const [mediaType] = contentType.split(';')
  const action = /; action=.*/.exec(contentType)?.[0] ?? ''
  const info = JSON.stringify(mediaType + action)
  const root: Attachment = {
    id: rootId,
    contentType: mtom ? `application/xop+xml; charset=utf-8; type=${info}` : contentType,
    content: typeof envelope === 'string' ? Buffer.from(envelope) : envelope,
  }
  const type = mtom ? `"application/xop+xml"; start-info=${info}` : `"${mediaType}"`
  return {
    contentType: `multipart/related; type=${type}; start="<${rootId}>"; boundary="${boundary}"${action}`,
    body: multipart([root, ...writing.attachments], boundary),
  }
}

async function* multipart(parts: Attachment[], boundary: string): AsyncIterable<Buffer> {
  for (const [index, { id, contentType, content }] of parts.entries()) {
    const headers = `Content-Type: ${contentType}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}>`
    yield Buffer.from(`${index > 0 ? '\r\n' : ''}--${boundary}\r\n${headers}\r\n\r\n`)
    yield* Buffer.isBuffer(content) ? [content] : content
  }
  yield Buffer.from(`\r\n--${boundary}--\r\n`)
}
