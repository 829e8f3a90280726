import { asBuffer, type Budget, type Warnings } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { decodeDocument } from '../../xml/index.js'
import { type MediaType, parseMediaType } from './media-type.js'
import { MimeError, type MimePart, splitMime } from './split.js'
import { decodeTransfer } from './transfer-encoding.js'

/** The content of an HTTP message: its XML as text, and its attachments by content id. */
export interface Payload {
  readonly text: string
  readonly attachments?: ReadonlyMap<string, Buffer>
}

export interface Unpacking {
  /** It overrules the labels. */
  readonly charset?: string
  /** Given where what is not lawful may be read, and told of it. */
  readonly repairs?: Warnings
  readonly budget?: Budget
  /** It is given the size in UTF-8 of a package's XML, and throws to refuse it. */
  readonly checkSize?: (bytes: number) => void
}

/** The first line of a MIME body, followed by a header of its first part or by the blank line. */
const FIRST_DELIMITER = /^\s*--([!-~](?:[ -~]{0,198}[!-~])?)[ \t]*\r?\n(?:[\w-]+[ \t]*:|\r?\n)/

/** The boundary that a body starts with, if it is MIME. */
const boundaryShownBy = (body: Buffer): string | undefined =>
  body[0] === 0x3c ? undefined : FIRST_DELIMITER.exec(body.toString('latin1', 0, 400))?.[1]

/** Throws an `XmlError` if the bytes cannot be decoded, or their MIME is broken. */
export function unpack(
  body: Buffer | string,
  contentType: string | undefined,
  unpacking: Unpacking = {},
): Payload & { readonly action?: string } {
  const { charset, repairs, budget } = unpacking
  const { essence, parameters } = parseMediaType(contentType)
  const isLabelled = essence.startsWith('multipart/')
  if (typeof body === 'string' && !isLabelled && body.startsWith('<')) return { text: body }
  const bytes = typeof body === 'string' ? asBuffer(body) : body
  const named = isLabelled ? parameters.get('boundary') : undefined
  const shown = repairs && boundaryShownBy(bytes)
  if (shown && shown !== named && !(named && bytes.includes(`\n--${named}`))) {
    repairs.add('mime', 'the content type does not name the boundary of its MIME')
    return unpackParts([...splitMime(bytes, shown, repairs, budget)], parameters, unpacking)
  }
  if (named) return unpackParts([...splitMime(bytes, named, repairs, budget)], parameters, unpacking)
  if (isLabelled) throw new MimeError('the content type names no boundary')
  return {
    text:
      typeof body === 'string'
        ? body
        : decodeDocument(body, charset ?? parameters.get('charset'), charset ? undefined : repairs),
  }
}

/** A comment may follow the angle brackets. */
const bareId = (id = ''): string => /^\s*<([^>]*)>\s*(\(|$)/.exec(id)?.[1] ?? id.trim()
const idOfPart = ({ headers }: MimePart): string => bareId(headers.get('content-id') ?? headers.get('content-location'))

function unpackParts(
  parts: MimePart[],
  parameters: MediaType['parameters'],
  { charset, repairs, checkSize }: Unpacking,
): ReturnType<typeof unpack> {
  const start = bareId(parameters.get('start'))
  const root = start ? parts.find((part) => idOfPart(part) === start) : parts[0]
  if (!root)
    throw new MimeError(start ? `no part has the content id ${shorten(start)}, which is the start` : 'it has no parts')
  const attachments = new Map<string, Buffer>()
  for (const [index, part] of parts.entries()) {
    if (part === root) continue
    const id = idOfPart(part) || `part-${index}`
    if (attachments.has(id)) throw new MimeError(`two parts have the content id ${shorten(id)}`)
    attachments.set(id, decodeTransfer(part))
  }
  const own = parseMediaType(root.headers.get('content-type')).parameters
  // With MTOM, the type of the envelope itself is a parameter of these two.
  const inner = [parameters.get('start-info'), own.get('type')].map((type) => parseMediaType(type).parameters)
  const xml = decodeTransfer(root)
  // No charset in use takes more than twice the bytes of UTF-8, so what is far too large is never decoded.
  checkSize?.(xml.length / 2)
  const text = decodeDocument(xml, charset ?? own.get('charset'), charset ? undefined : repairs)
  checkSize?.(Buffer.byteLength(text))
  return {
    text,
    attachments,
    action: [...inner, own].find((one) => one.has('action'))?.get('action'),
  }
}
