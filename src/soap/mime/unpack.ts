import { asBuffer } from '../../base/index.js'
import { multipartParser } from '../../base/libraries.cjs'
import { shorten } from '../../codec/index.js'
import { decodeDocument, XmlError } from '../../xml/index.js'
import { type MediaType, parseMediaType } from './media-type.js'

/** The content of an HTTP message: its XML as text, and its attachments by content id. */
export interface Payload {
  readonly text: string
  readonly attachments?: ReadonlyMap<string, Buffer>
}

interface MimePart {
  readonly id: string
  readonly contentType?: string
  readonly bytes: Buffer
}

/** Throws an `XmlError` if the bytes cannot be decoded, or their MIME is broken. */
export function unpack(body: Buffer | string, contentType: string | undefined): Payload {
  const mediaType = parseMediaType(contentType)
  if (mediaType.essence.startsWith('multipart/')) return unpackMultipart(asBuffer(body), mediaType)
  return { text: typeof body === 'string' ? body : decodeDocument(body, mediaType.parameters.get('charset')) }
}

const bareId = (id = ''): string => id.trim().replace(/^<(.*)>$/, '$1')
const brokenMime = (problem: string): XmlError => new XmlError(`its MIME is broken: ${problem}`)

function unpackMultipart(body: Buffer, { parameters }: MediaType): Payload {
  const parts = splitParts(body, parameters.get('boundary'))
  const start = bareId(parameters.get('start'))
  const root = start ? parts.find(({ id }) => id === start) : parts[0]
  if (!root)
    throw brokenMime(start ? `no part has the content id ${shorten(start)}, which is the start` : 'it has no parts')
  const attachments = new Map<string, Buffer>()
  for (const part of parts.filter((one) => one !== root)) {
    const id = part.id || `part-${parts.indexOf(part)}`
    if (attachments.has(id)) throw brokenMime(`two parts have the content id ${shorten(id)}`)
    attachments.set(id, part.bytes)
  }
  return { text: decodeDocument(root.bytes, parseMediaType(root.contentType).parameters.get('charset')), attachments }
}

function splitParts(body: Buffer, boundary: string | undefined): MimePart[] {
  if (!boundary) throw brokenMime('the content type names no boundary')
  const { MultipartParseError, parseMultipart } = multipartParser()
  try {
    // The whole body has been held to its limit already.
    const parts = parseMultipart(body, { boundary, maxFileSize: Infinity, maxTotalSize: Infinity })
    return Array.from(parts, ({ headers, content }) => ({
      id: bareId(headers['content-id'] ?? headers['content-location']),
      contentType: headers['content-type'],
      bytes: decodeTransfer(
        content.length === 1 ? asBuffer(content[0]) : Buffer.concat(content),
        headers['content-transfer-encoding'],
      ),
    }))
  } catch (error) {
    throw error instanceof MultipartParseError ? brokenMime(error.message) : error
  }
}

function decodeTransfer(bytes: Buffer, encoding = 'binary'): Buffer {
  if (/^(binary|7bit|8bit)$/i.test(encoding)) return bytes
  const text = bytes.toString('latin1')
  if (/^base64$/i.test(encoding)) return Buffer.from(text, 'base64')
  if (!/^quoted-printable$/i.test(encoding)) throw brokenMime(`the transfer encoding ${shorten(encoding)} is not known`)
  const unquote = (_: string, hex?: string): string => (hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '')
  return Buffer.from(text.replace(/=(?:\r?\n|([\da-f]{2}))/gi, unquote), 'latin1')
}
