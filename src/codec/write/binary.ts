import { asBuffer, ValidationError } from '../../base/index.js'
import { type Attachment, DATA_HANDLER, SWA_REF } from '../attachments.js'
import { expected } from '../mismatch.js'
import type { Slot } from '../model/slot.js'
import { XOP_NS } from '../namespaces.js'
import { bytesOf } from '../scalars/primitives.js'
import type { Scalar } from '../scalars/scalar.js'
import { writeText, writeWhole, writeWithText } from './element.js'
import { claim, isStream, requireOpen, type UserStream } from './user-stream.js'
import type { Writing } from './writing.js'

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(;[\x20-\x7E]*)?$/

function chunksOf(stream: UserStream): AsyncIterable<Buffer> {
  const chunks = claim(stream)
  async function* checked(): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      if (!(chunk instanceof Uint8Array) && typeof chunk !== 'string')
        throw new ValidationError('A stream for a binary value must give bytes')
      yield asBuffer(chunk)
    }
    requireOpen(stream)
  }
  return checked()
}

function contentOf(value: unknown): Attachment['content'] {
  const content = isStream(value) ? chunksOf(value) : bytesOf(value)
  if (!content) throw expected('bytes, a stream of them, or base64 text', value)
  return content
}

/** Adds an attachment, and gives its `cid:` URL. WS-I wants the id of a MIME part to start with the part's name. */
export function attach(writing: Writing, value: unknown, mediaType: unknown, partName?: string): string {
  const id = `${partName ? `${encodeURIComponent(partName)}=` : ''}${crypto.randomUUID()}@castile`
  addAttachment(writing, id, value, mediaType)
  return `cid:${id}`
}

export function addAttachment(writing: Writing, id: string, value: unknown, mediaType: unknown): void {
  const contentType =
    typeof mediaType === 'string' && MEDIA_TYPE.test(mediaType) ? mediaType : 'application/octet-stream'
  writing.attachments.push({ id, contentType, content: contentOf(value) })
}

async function* base64Of(chunks: AsyncIterable<Buffer>): AsyncIterable<string> {
  let rest: Buffer = Buffer.alloc(0)
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk
    const whole = bytes.length - (bytes.length % 3)
    yield bytes.toString('base64', 0, whole)
    rest = bytes.subarray(whole)
  }
  yield rest.toString('base64')
}

/** An element with simple content. Binary content may leave as an attachment, or come from a stream. */
export function writeSimple(
  writing: Writing,
  slot: Slot,
  scalar: Scalar,
  value: unknown,
  attributes: string,
  mediaType?: unknown,
): undefined {
  if (scalar.family !== 'base64Binary' || slot.fixed)
    return writeWithText(writing, slot, attributes, writeText(writing, scalar, value, slot.fixed))
  const { type } = scalar
  if (type === SWA_REF) return writeWhole(writing, slot, attributes, attach(writing, value, mediaType))
  if (type === DATA_HANDLER)
    return writeWhole(writing, slot, `${attributes} href="${attach(writing, value, mediaType)}"`, '')
  if (!writing.usesXop) {
    return isStream(value)
      ? writeWhole(writing, slot, attributes, writing.defer(base64Of(chunksOf(value))))
      : writeWithText(writing, slot, attributes, writeText(writing, scalar, value))
  }
  // Only a restricted type has facets, and checking them costs the base64 that XOP is there to avoid.
  if (type.base && !isStream(value)) writeText(writing, scalar, value)
  writeWhole(
    writing,
    slot,
    attributes,
    `<xop:Include xmlns:xop="${XOP_NS}" href="${attach(writing, value, mediaType)}"/>`,
  )
}
