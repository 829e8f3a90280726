import { isBytes, NO_LIMITS, unlessThrown, ValidationError } from '../base/index.js'
import { dialectOf, Envelope, type OutgoingMessage, OWN_MESSAGE } from '../soap/index.js'
import { checkContent, decodeDocument, innerXml, withoutDeclaration, XmlError, XmlReader } from '../xml/index.js'

/** A request whose XML the user has written. */
export interface ReadyMessage {
  /** The content of the Body, the Body, or a whole envelope. */
  readonly xml: unknown
  /** In place of the operation's own. */
  readonly action?: string
  readonly attachments?: OutgoingMessage['attachments']
  /** Sees the reply, where no contract says what its Body holds. */
  onReply?(envelope: Envelope): void
}

function checkedBody(text: string): OutgoingMessage['body'] {
  const leniency = { controlReferences: true, leadingSpace: true }
  const root = unlessThrown(XmlError, () => XmlReader.open(text, leniency, NO_LIMITS))
  if (root?.local === 'Envelope' && dialectOf(root.namespace)) {
    const envelope = new Envelope({ text }, OWN_MESSAGE)
    envelope.finish()
    return envelope
  }
  const isBody = root?.local === 'Body' && dialectOf(root.namespace) !== undefined
  const content = withoutDeclaration(text)
  checkContent(content, NO_LIMITS, leniency)
  const xml = isBody ? innerXml(root, root.mark()) : content
  return (writing) => writing.sink.add(writing.embed(xml))
}

/** Throws a `ValidationError` unless it is well-formed. */
export function readyBody(xml: unknown): OutgoingMessage['body'] {
  if (typeof xml !== 'string' && !isBytes(xml))
    throw new ValidationError('The message to send must be XML, as a string or bytes')
  try {
    return checkedBody(typeof xml === 'string' ? xml : decodeDocument(xml))
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    const place = error.line ? ` at line ${error.line}` : ''
    throw new ValidationError(
      `The message to send cannot be used: ${error.problem}${place}; the option editOutgoing can send any text`,
    )
  }
}
