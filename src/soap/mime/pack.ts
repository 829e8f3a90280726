import { type Attachment, HOLE, type Writing } from '../../codec/index.js'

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

/** The XML with the parts that `writing` put off. */
async function* filled(xml: string, { deferred }: Writing): AsyncIterable<Buffer> {
  for (const [index, text] of xml.split(HOLE).entries()) {
    yield Buffer.from(text)
    for await (const part of deferred[index] ?? []) yield Buffer.from(part)
  }
}

export async function wholeOf(body: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = []
  for await (const chunk of body) chunks.push(chunk)
  return Buffer.concat(chunks)
}

/** The XML with every stream in it read to its end. */
export async function withStreamsRead(xml: string, writing: Writing): Promise<string> {
  const whole = String(await wholeOf(filled(xml, writing)))
  writing.deferred.length = 0
  return whole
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

/** Whether any of the message comes from a stream. If none does, it is sent whole, with its length. */
export const isStreamed = ({ deferred, attachments }: Writing): boolean =>
  deferred.length > 0 || attachments.some(({ content }) => !Buffer.isBuffer(content))
