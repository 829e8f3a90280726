// The one way in, for requests, replies and captured messages:
// MIME and charset → envelope → security → route → mustUnderstand → values
import { type Fields, overLimit, SoapFault, TooLarge } from '../../base/index.js'
import { type Codec, type CodecOptions, Mismatch, Reading, shorten } from '../../codec/index.js'
import type { DeclaredFault, Part } from '../../contract/index.js'
import { expandedName, type XmlReader } from '../../xml/index.js'
import { addressingVersionOf } from '../addressing/headers.js'
import type { BodyCodec } from '../body.js'
import { Envelope, type HeaderBlock } from '../envelope.js'
import { isFault, readFault } from '../fault/read.js'
import { partFor, readHeaders } from '../headers.js'
import { type Payload, unpack } from '../mime/unpack.js'
import { type MessageSecurity, openingStepOf, type Proof } from '../security.js'

/** What the reader of a message decides for itself. */
export interface Receiver {
  readonly codec: Codec
  readonly options: CodecOptions
  readonly security?: MessageSecurity
  /**
   * Gives the Body that the message must have, or `undefined` to leave it unread. It is asked once security has passed,
   * and throws to refuse the message. `first` stands on the Body's first element.
   */
  route(message: OpenMessage, first: XmlReader | undefined): BodyCodec | undefined
  /** Without it, a header that must be understood is read like any other. */
  understands?(block: HeaderBlock): boolean
}

export interface OpenMessage {
  readonly envelope: Envelope
  readonly reading: Reading
  readonly proof?: Proof
}

export interface MessageValues {
  readonly body: Fields | undefined
  /** By part name, or by local name where the contract does not declare them. */
  readonly soapHeaders: Fields
  readonly attachments?: ReadonlyMap<string, Buffer>
}

function unpackWithinLimits(
  content: Buffer | string,
  contentType: string | undefined,
  { side, limits }: CodecOptions,
): Payload {
  const payload = unpack(content, contentType)
  // The larger limit is for attachments, not for the XML beside them.
  if (side === 'server' && payload.attachments && Buffer.byteLength(payload.text) > limits.requestBytes)
    throw new TooLarge(overLimit('The size of the envelope', 'requestBytes', limits))
  return payload
}

function requireUnderstanding({ headers }: Envelope, declared: readonly Part[], receiver: Receiver): void {
  for (const block of headers) {
    if (!block.isMandatory || block.isConsumed || addressingVersionOf(block) || partFor(block, declared, false))
      continue
    if (receiver.understands?.(block) ?? true) continue
    const shown = expandedName({ namespace: shorten(block.namespace), local: shorten(block.local) })
    throw new SoapFault(`The header ${shown} is not understood`, { code: 'MustUnderstand' })
  }
}

/** Takes a message along the road up to its Body's values. Unless `isWhole`, the text may end after the Body's first start tag. */
export async function openMessage(
  payload: Payload,
  receiver: Receiver,
  isWhole = true,
): Promise<OpenMessage & { bodyCodec?: BodyCodec; soapHeaders: Fields }> {
  const { codec, options, security } = receiver
  const { envelope, proof } = security
    ? await openingStepOf(security).open(payload, options)
    : { envelope: new Envelope(payload, options), proof: undefined }
  const reading = new Reading(codec, options, isWhole ? envelope.root : undefined, envelope.payload.attachments)
  const bodyCodec = receiver.route({ envelope, reading, proof }, envelope.peekBody())
  const declared = bodyCodec?.headers ?? []
  requireUnderstanding(envelope, declared, receiver)
  return { envelope, reading, proof, bodyCodec, soapHeaders: readHeaders(envelope, reading, declared) }
}

/** Throws an `XmlError`, a mismatch or `TooLarge`, a `SoapFault` from security, or whatever `route` throws. */
export async function readMessage(
  content: Buffer | string,
  contentType: string | undefined,
  receiver: Receiver,
): Promise<MessageValues> {
  const payload = unpackWithinLimits(content, contentType, receiver.options)
  const { envelope, reading, bodyCodec, soapHeaders } = await openMessage(payload, receiver)
  try {
    const body = bodyCodec?.read(envelope, reading)
    envelope.finish()
    return { body, soapHeaders, attachments: reading.attachments }
  } catch (error) {
    // A value that does not fit may only be a symptom of broken XML further on, which is then the error to report.
    if (error instanceof Mismatch && receiver.options.side === 'client') envelope.root.open().skip()
    throw error
  }
}

/** Throws the fault that a message holds, if it is one. */
export function throwIfFault(
  { envelope, reading }: OpenMessage,
  first: XmlReader | undefined,
  faults: () => readonly DeclaredFault[],
  status: number,
): void {
  if (!first || !isFault(envelope, first)) return
  const fault = readFault(reading, first, faults(), status)
  envelope.finish()
  throw fault
}
