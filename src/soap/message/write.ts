// The one way out, for requests, replies and faults:
// values → header blocks and Body → security → MIME
import type { Fields, HttpHeaders } from '../../base/index.js'
import { type Codec, type CodecOptions, HOLE, Writing, wholeOf, withStreamsRead } from '../../codec/index.js'
import type { Part } from '../../contract/index.js'
import { type Addressing, withAddressing } from '../addressing/headers.js'
import { envelopeParts, joinParts, splitEnvelope } from '../envelope.js'
import { writeHeaders, writeUndeclaredHeaders } from '../headers.js'
import { pack } from '../mime/pack.js'
import { type MessageSecurity, type Proof, protectingStepOf } from '../security.js'
import { actionHeaders, type Dialect } from '../version.js'

export interface OutgoingMessage {
  readonly codec: Codec
  readonly options: CodecOptions
  readonly dialect: Dialect
  /** The headers that the contract declares, and their values. */
  readonly headerParts: readonly Part[]
  readonly soapHeaders: Fields
  /** Where the other values go: into a namespace, unless the binding declares their name for another operation. */
  readonly undeclaredHeaders?: { readonly declared: ReadonlySet<string>; readonly namespace: string }
  writeBody(writing: Writing): string
  readonly addressing?: Addressing
  /** The SOAP action of a request. */
  readonly action?: string
  /** `optional` packs the message as MTOM only if it has a binary value. */
  readonly mtom: boolean | 'optional'
  readonly security?: MessageSecurity
  /** What the request has proven, for its reply. */
  readonly proof?: Proof
}

export interface WrittenMessage {
  /** The content type, and the action of a request. */
  readonly headers: HttpHeaders
  /** It is a stream only if a value is one. */
  readonly body: string | Buffer | AsyncIterable<Buffer>
  readonly messageId?: string
}

/** Throws a mismatch if a value does not fit. */
export async function writeMessage(message: OutgoingMessage): Promise<WrittenMessage> {
  const { options, dialect, soapHeaders, undeclaredHeaders: undeclared, addressing, action, mtom, security } = message
  const writing = new Writing(message.codec, options)
  writing.usesXop = mtom !== false && !security?.coversBody
  let headerXml = writeHeaders(writing, message.headerParts, soapHeaders)
  if (undeclared) headerXml += writeUndeclaredHeaders(writing, soapHeaders, undeclared.declared, undeclared.namespace)
  const addressed = addressing && withAddressing(headerXml, addressing)
  let parts = envelopeParts(dialect, addressed?.xml ?? headerXml, message.writeBody(writing))
  if (security) {
    const step = protectingStepOf(security)
    if (writing.deferred.length > 0 && (step.needsBody || parts.head.includes(HOLE)))
      parts = splitEnvelope(await withStreamsRead(joinParts(parts), writing), options)
    parts = await step.protect(parts, { side: options.side, limits: options.limits, proof: message.proof })
  }
  // HTTP names the same action as the message, or none.
  const http =
    action === undefined
      ? { 'content-type': dialect.contentType }
      : actionHeaders(dialect, action && (addressed?.values.Action ?? action))
  const isMtom = mtom === 'optional' ? writing.usesXop && writing.attachments.length > 0 : mtom
  const { contentType, body } = pack(joinParts(parts), writing, { contentType: http['content-type'], mtom: isMtom })
  return {
    headers: { ...http, 'content-type': contentType },
    body: typeof body === 'string' || writing.isStreamed ? body : await wholeOf(body),
    messageId: addressed?.values.MessageID,
  }
}
