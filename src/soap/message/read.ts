// The one way in, for requests, replies and captured messages:
// MIME and charset → envelope → security → mustUnderstand → route → values

import { Budget, type Fields, overLimit, TooLarge, type Warnings } from '../../base/index.js'
import { type Codec, type CodecOptions, Mismatch, Reading } from '../../codec/index.js'
import type { DeclaredFault, Part } from '../../contract/index.js'
import { payingForPatterns } from '../../schema/index.js'
import { XmlError, type XmlReader } from '../../xml/index.js'
import type { BodyCodec } from '../body.js'
import { Envelope, type EnvelopeOptions } from '../envelope/envelope.js'
import type { HeaderBlock } from '../envelope/header-block.js'
import { readFault } from '../fault/read.js'
import { salvagedFault } from '../fault/salvage.js'
import { readHeaders } from '../headers.js'
import { unpack } from '../mime/unpack.js'
import { type MessageSecurity, openingStepOf, type Proof, type SecuredExchange } from '../security.js'
import { withReadingAdvice } from './advice.js'
import { checkHeaderBlocks, requireUnderstanding } from './understanding.js'

/** What the reader of a message decides for itself. */
export interface Receiver {
  readonly codec: Codec
  readonly options: CodecOptions
  readonly security?: MessageSecurity
  readonly exchange?: SecuredExchange
  /** On a server: chooses the security for a request that has not been opened, in place of `security`. */
  securityFor?(received: Envelope): MessageSecurity | undefined
  /** On a server: is told what security has proven. */
  identify?(proof: Proof): Promise<void> | void
  readonly warnings: Warnings
  /** Whether we play a role that is no standard one. */
  readonly playsRole?: (role: string) => boolean
  /** On a server: sees the message once security has passed, and gives the headers that any operation declares. */
  admit?(message: OpenMessage): () => readonly Part[]
  /**
   * Gives the Body that the message must have, or `undefined` to leave it unread. It throws to refuse the message.
   * `first` stands on the Body's first element.
   */
  route(message: OpenMessage, first: XmlReader | undefined): BodyCodec | undefined
  /** For a header that must be understood, and that the contract does not declare. */
  readonly understands?: (block: HeaderBlock) => boolean
}

export interface OpenMessage {
  readonly envelope: Envelope
  readonly reading: Reading
  readonly proof?: Proof
  /** The action that a MIME package names inside. */
  readonly action?: string
}

export interface MessageValues {
  readonly body: Fields | undefined
  /** By part name, or by local name where the contract does not declare them. */
  readonly soapHeaders: Fields
  readonly attachments?: ReadonlyMap<string, Buffer>
}

/** Only a client repairs what is not well-formed, and never before a signature is verified. */
export const repairsOf = ({
  options,
  security,
  warnings,
}: Pick<Receiver, 'options' | 'security' | 'warnings'>): Warnings | undefined =>
  options.side === 'client' && !options.strict && !(security && openingStepOf(security).needsBody)
    ? warnings
    : undefined

export function envelopeOptionsOf(receiver: Receiver, budget?: Budget): EnvelopeOptions {
  const { side, limits, strict, wire } = receiver.options
  const { warnings, playsRole } = receiver
  return { side, limits, strict, wire, warnings, budget, repairs: repairsOf(receiver) !== undefined, playsRole }
}

function unpackWithinLimits(
  content: Buffer | string,
  contentType: string | undefined,
  receiver: Receiver,
  budget: Budget,
): ReturnType<typeof unpack> {
  const { side, limits, wire } = receiver.options
  // The larger limit is for attachments, not for the XML beside them.
  const checkSize = (bytes: number): void => {
    if (side === 'server' && bytes > limits.requestBytes)
      throw new TooLarge(overLimit('The size of the envelope', 'requestBytes', limits))
  }
  const repairs = repairsOf(receiver)
  return unpack(content, contentType, { charset: wire.readEncoding, repairs, budget, checkSize })
}

/** Takes a message along the road up to its Body's values. A stream has no budget, and its text may end after the Body's first start tag. */
export async function openMessage(
  payload: ReturnType<typeof unpack>,
  receiver: Receiver,
  budget?: Budget,
): Promise<OpenMessage & { bodyCodec?: BodyCodec; soapHeaders: Fields }> {
  const { codec, options, warnings, understands } = receiver
  const envelopeOptions = envelopeOptionsOf(receiver, budget)
  const security = receiver.securityFor
    ? receiver.securityFor(new Envelope(payload, envelopeOptions))
    : receiver.security
  const { envelope, proof } = security
    ? await openingStepOf(security).open(payload, envelopeOptions, receiver.exchange)
    : { envelope: new Envelope(payload, envelopeOptions), proof: undefined }
  if (proof) await receiver.identify?.(proof)
  const reading = new Reading(codec, options, budget && envelope.root, envelope.payload.attachments, warnings)
  const message = { envelope, reading, proof, action: payload.action }
  const hasHeaders = envelope.headers.length > 0
  const ofAnyOperation = receiver.admit?.(message)
  if (hasHeaders) checkHeaderBlocks(envelope, reading)
  if (hasHeaders && ofAnyOperation) requireUnderstanding(envelope, reading, ofAnyOperation, understands)
  const bodyCodec = receiver.route(message, envelope.peekBody())
  const declared = bodyCodec?.headers ?? []
  if (hasHeaders) requireUnderstanding(envelope, reading, () => declared, understands)
  const soapHeaders = hasHeaders
    ? payingForPatterns(reading.budget, () => readHeaders(envelope, reading, declared))
    : {}
  return { envelope, reading, proof, bodyCodec, soapHeaders }
}

/** Throws an `XmlError`, a mismatch or `TooLarge`, a `SoapFault` from security, or whatever `route` throws. */
export async function readMessage(
  content: Buffer | string,
  contentType: string | undefined,
  receiver: Receiver,
): Promise<MessageValues> {
  const budget = new Budget(receiver.options.limits, receiver.options.side, content.length)
  try {
    return valuesOf(await openMessage(unpackWithinLimits(content, contentType, receiver, budget), receiver, budget))
  } catch (error) {
    const fault =
      error instanceof XmlError && repairsOf(receiver) && salvagedFault(content, envelopeOptionsOf(receiver, budget))
    if (fault) await openMessage(fault, receiver, budget)
    throw withReadingAdvice(error, receiver.options)
  }
}

function valuesOf({
  envelope,
  reading,
  bodyCodec,
  soapHeaders,
}: Awaited<ReturnType<typeof openMessage>>): MessageValues {
  try {
    const body = payingForPatterns(reading.budget, () => bodyCodec?.read(envelope, reading))
    envelope.finish()
    return { body, soapHeaders, attachments: reading.attachments }
  } catch (error) {
    // A value that does not fit may only be a symptom of broken XML further on, which is then the error to report.
    if (error instanceof Mismatch && reading.options.side === 'client') envelope.root.open().skip()
    throw error
  }
}

/** Throws the fault that `fault` stands on. */
export function throwFault(
  { envelope, reading }: OpenMessage,
  fault: XmlReader,
  declared: readonly DeclaredFault[],
  status: number,
): never {
  const error = readFault(reading, fault, declared, status)
  envelope.finish()
  throw error
}
