// The one way out, for requests, replies and faults:
// values → header blocks and Body → editOutgoing → security → charset and MIME
import { type Fields, type HttpHeaders, isBytes, NO_LIMITS } from '../../base/index.js'
import {
  addAttachment,
  type Codec,
  type CodecOptions,
  HOLE,
  type Writing,
  wellFormed,
  wholeOf,
  withinKey,
  withStreamsRead,
} from '../../codec/index.js'
import type { Part } from '../../contract/index.js'
import { isWritableCharset, type QName, sameName, splitElements, withDeclaredEncoding } from '../../xml/index.js'
import { type Addressing, withAddressing } from '../addressing/headers.js'
import type { Envelope } from '../envelope/envelope.js'
import { type EnvelopeParts, joinParts, splitEnvelope, withHeaderBlocks } from '../envelope/parts.js'
import { MessageWriting } from '../envelope/writing.js'
import { writeHeaders, writeUndeclaredHeaders } from '../headers.js'
import { parseMediaType } from '../mime/media-type.js'
import { pack } from '../mime/pack.js'
import { type MessageSecurity, type Proof, protectingStepOf, type SecuredExchange } from '../security.js'
import { actionHeaders, type Dialect } from '../version.js'
import { withSendingAdvice } from './advice.js'
import { editCannotStream, editedOutgoing, type MessageOptions } from './edits.js'

export interface OutgoingMessage {
  readonly codec: Codec
  readonly options: CodecOptions
  readonly dialect: Dialect
  /** The headers that the contract declares, and their values. */
  readonly headerParts: readonly Part[]
  readonly soapHeaders: Fields
  /** Where the other values go: into a namespace, unless the binding declares their name for another operation. */
  readonly undeclaredHeaders?: { readonly declared: ReadonlySet<string>; readonly namespace: string }
  /** Header blocks of the protocol's own. */
  writeBlocks?(writing: MessageWriting): string
  /** Writes the Body's content into the sink; or it is a whole envelope, which only gets the headers that it lacks. */
  readonly body: ((writing: MessageWriting) => void) | Envelope
  readonly attachments?: readonly { id: string; content: unknown; contentType?: string }[]
  readonly addressing?: Addressing
  /** The SOAP action of a request. */
  readonly action?: string
  /** `optional` packs the message as MTOM only if it has a binary value. */
  readonly mtom: boolean | 'optional'
  readonly security?: MessageSecurity
  /** What the request has proven, for its reply. */
  readonly proof?: Proof
  readonly exchange?: SecuredExchange
  readonly operation?: string
  readonly edit?: MessageOptions['editOutgoing']
  /** A content type of the user's own, which replaces ours. The bytes must be in its charset. */
  readonly contentType?: string
  /** XML in UTF-8 is given as a string. Otherwise it is, if at all, only where a step has made one. */
  readonly asText?: boolean
}

export interface WrittenMessage {
  /** The content type, and the action of a request. */
  readonly headers: HttpHeaders
  /** It is a stream only if a value is one. */
  readonly body: string | Buffer | AsyncIterable<Buffer>
  readonly messageId?: string
}

function charsetOf({ contentType, options }: OutgoingMessage): string {
  const label = contentType && parseMediaType(contentType).parameters.get('charset')
  if (!label) return options.wire.encoding === 'UTF-8' ? 'utf-8' : options.wire.encoding
  if (isWritableCharset(label)) return label
  throw new TypeError(`The header Content-Type names the charset ${JSON.stringify(label)}, which cannot be written`)
}

function writeHeaderBlocks(
  writing: MessageWriting,
  message: OutgoingMessage,
  ready?: Envelope,
): ReturnType<typeof withAddressing> {
  const { soapHeaders, undeclaredHeaders: undeclared, addressing } = message
  let xml = (message.writeBlocks?.(writing) ?? '') + writeHeaders(writing, message.headerParts, soapHeaders)
  if (undeclared) xml += writeUndeclaredHeaders(writing, soapHeaders, undeclared.declared, undeclared.namespace)
  if (ready && xml) {
    const isLacking = (block: QName): boolean => !ready.headers.some((given) => sameName(given, block))
    xml = splitElements(xml, NO_LIMITS, writing.leniency)
      .flatMap((block) => (isLacking(block) ? block.xml : []))
      .join('')
  }
  return addressing ? withAddressing(writing, xml, addressing, ready) : { xml, values: {} }
}

/** The envelope's text, once it is edited and protected. */
async function finished(written: EnvelopeParts | string, writing: Writing, message: OutgoingMessage): Promise<string> {
  const { options, edit, security, operation, proof, exchange } = message
  const textOf = (envelope: EnvelopeParts | string): string =>
    typeof envelope === 'string' ? envelope : joinParts(envelope)
  if (edit && writing.deferred.length > 0)
    throw editCannotStream('editOutgoing', 'give an array or bytes in place of the stream')
  let envelope = edit ? await editedOutgoing(textOf(written), edit, { operation }) : written
  if (!security) return textOf(envelope)
  const step = protectingStepOf(security)
  if (writing.deferred.length > 0 && (step.needsBody || (envelope as EnvelopeParts).head.includes(HOLE)))
    envelope = await withStreamsRead(textOf(envelope), writing)
  const parts =
    typeof envelope === 'string'
      ? withinKey('envelope', () => wellFormed(() => splitEnvelope(envelope as string)))
      : envelope
  const call = { side: options.side, limits: options.limits, proof, exchange }
  return joinParts(await step.protect(parts, writing.attachments.length > 0 ? { ...call, hasAttachments: true } : call))
}

/** Throws a mismatch if a value does not fit. */
export async function writeMessage(message: OutgoingMessage): Promise<WrittenMessage> {
  const { options, body: content, action, mtom, security, edit } = message
  const ready = typeof content === 'function' ? undefined : content
  const dialect = ready?.dialect ?? message.dialect
  const writing = new MessageWriting(message.codec, options, dialect, ready)
  writing.usesXop = mtom !== false && !security?.coversBody
  const charset = charsetOf(message)
  try {
    const { xml: blocks, values } = writeHeaderBlocks(writing, message, ready)
    if (typeof content === 'function') content(writing)
    for (const { id, content: bytes, contentType } of message.attachments ?? [])
      withinKey('attachments', () => withinKey(id, () => addAttachment(writing, id, bytes, contentType)))
    let xml: string | Buffer
    if (ready) xml = await finished(blocks ? withHeaderBlocks(ready, blocks) : ready.payload.text, writing, message)
    else {
      const { head, tail } = writing.envelope(blocks, charset)
      const { sink } = writing
      const needsText = edit || security || message.asText
      xml = needsText
        ? await finished({ head, content: sink.takeText(), tail }, writing, message)
        : sink.takeBytes(head, tail)
    }
    const ownType = charset === 'utf-8' ? dialect.contentType : `${dialect.mediaType}; charset=${charset}`
    // HTTP names the same action as the message, or none.
    const http =
      action === undefined
        ? { 'content-type': ownType }
        : actionHeaders(dialect, ownType, action && (values.Action ?? action))
    const isMtom = mtom === 'optional' ? writing.usesXop && writing.attachments.length > 0 : mtom
    const packing = { contentType: http['content-type'], charset, mtom: isMtom }
    const { contentType, body } = pack(
      edit || ready ? withDeclaredEncoding(String(xml), charset) : xml,
      writing,
      packing,
    )
    http['content-type'] = contentType
    return {
      headers: http,
      body: typeof body === 'string' || isBytes(body) || writing.isStreamed ? body : await wholeOf(body),
      messageId: values.MessageID,
    }
  } catch (error) {
    throw withSendingAdvice(error, options)
  }
}
