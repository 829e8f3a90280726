import { type Fields, overLimit } from '../base/index.js'
import {
  type Codec,
  type CodecOptions,
  Reading,
  readElement,
  Slot,
  selfContained,
  Writing,
  writeElement,
} from '../codec/index.js'
import type { Part } from '../contract/index.js'
import { XSD_NS } from '../schema/index.js'
import { type BodyCodec, DIALECTS, Envelope, envelopeParts, joinParts, pack, unpack } from '../soap/index.js'
import { BodyTooLarge, readWhole } from '../transport/index.js'
import { ElementHandle, XmlReader } from '../xml/index.js'

/** How a value is written, and how it is read again. */
export interface RoundTripOptions {
  readonly codec: Codec
  readonly from: CodecOptions
  readonly to: CodecOptions
}

/**
 * The value of a message as its receiver would get it over SOAP. Going through XML costs time, but the two faces then
 * share every check and conversion, and cannot drift apart.
 */
export async function asReceived(
  message: BodyCodec,
  value: unknown,
  { codec, from, to }: RoundTripOptions,
): Promise<Fields> {
  const dialect = DIALECTS['1.1']
  const writing = new Writing(codec, from)
  const xml = joinParts(envelopeParts(dialect, '', message.write(writing, value)))
  const { contentType, body } = pack(xml, writing, { contentType: dialect.contentType, mtom: false })
  const whole = typeof body === 'string' ? body : await readStreamed(body, to)
  const envelope = new Envelope(unpack(whole, contentType), to)
  return message.read(envelope, new Reading(codec, to, envelope.root, envelope.payload.attachments))
}

function readStreamed(body: AsyncIterable<Buffer>, { limits }: CodecOptions): Promise<Buffer> {
  return readWhole(body, limits.replyBytes).catch((error: unknown) => {
    throw error instanceof BodyTooLarge ? new Error(overLimit('The size of the result', 'replyBytes', limits)) : error
  })
}

function documentOf(slot: Slot, value: unknown, writing: Writing): string {
  return `<?xml version="1.0" encoding="UTF-8"?>${selfContained(writing, slot, writeElement(writing, slot, value))}`
}

/** The same for the detail of a declared fault. */
export function detailAsReceived({ element }: Part, detail: unknown, { codec, from, to }: RoundTripOptions): unknown {
  const slot = codec.slotOf(element)
  const reader = XmlReader.open(documentOf(slot, detail, new Writing(codec, from)), {}, to.limits)
  return readElement(new Reading(codec, to, new ElementHandle(reader)), reader, slot)
}

/** A result as an XML document. Its root is named after its type, or else as in the SOAP reply. */
export function resultXml(message: BodyCodec, result: unknown, codec: Codec, options: CodecOptions): string {
  const { layout, resultKey, wrapper } = message
  const only = resultKey !== undefined && layout.members[0].max === 1 ? layout.members[0] : undefined
  const type = only?.element.type() ?? layout.type
  const { namespace, local } = only ?? wrapper ?? { namespace: '', local: 'result' }
  const name = type.kind === 'complex' && type.name && type.name.namespace !== XSD_NS ? type.name : { namespace, local }
  const element = { kind: 'element', name, type: () => type, nillable: true } as const
  const slot = new Slot(codec, element, only?.shape ?? { kind: 'record', type: layout.type, layout })
  return documentOf(slot, only ? result : message.bodyFor(result), new Writing(codec, options))
}
