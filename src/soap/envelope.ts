import { type CodecOptions, ENCODING_NS } from '../codec/index.js'
import { ElementHandle, isBlank, isTrueText, type Leniency, XmlError, XmlReader } from '../xml/index.js'
import type { Payload } from './mime/unpack.js'
import { type Dialect, dialectOf } from './version.js'

/** The document is XML, but no SOAP envelope. */
export class EnvelopeError extends XmlError {
  constructor(
    problem: string,
    /** Its root is an Envelope, but of a version that we do not know. */
    readonly isOtherVersion = false,
  ) {
    super(problem)
  }
}

export class HeaderBlock extends ElementHandle {
  /** Its role is one that we play. */
  readonly isOurs: boolean
  /** It is ours, and must be understood. */
  readonly isMandatory: boolean
  /** A step such as security has dealt with it, so it is no value. */
  isConsumed = false

  constructor(reader: XmlReader, { namespace, roleAttribute, ownRoles }: Dialect) {
    super(reader)
    this.isOurs = ownRoles.includes(this.attribute(roleAttribute, namespace)?.trim() ?? '')
    this.isMandatory = this.isOurs && isTrueText(this.attribute('mustUnderstand', namespace))
  }
}

export type EnvelopeOptions = Pick<CodecOptions, 'side' | 'limits'> & { readonly strict?: boolean }

export const leniencyFor = ({ side, strict }: EnvelopeOptions): Leniency => ({
  surrogateReferences: !strict,
  leadingSpace: !strict,
  controlReferences: !strict && side === 'client',
})

/** A message that has been read up to its Body's start tag. */
export class Envelope {
  readonly reader: XmlReader
  readonly dialect: Dialect
  readonly root: ElementHandle
  readonly header?: ElementHandle
  readonly body: ElementHandle
  readonly headers: HeaderBlock[] = []
  /** The sender claims an encoding, whatever the contract says. */
  claimsEncoding: boolean

  constructor(
    readonly payload: Payload,
    readonly options: EnvelopeOptions,
  ) {
    const reader = XmlReader.open(payload.text, leniencyFor(options), options.limits)
    const dialect = dialectOf(reader.namespace)
    if (reader.local !== 'Envelope') throw new EnvelopeError(`the root is <${reader.local}>, not a SOAP Envelope`)
    if (!dialect)
      throw new EnvelopeError(`the Envelope's namespace "${reader.namespace}" is not that of SOAP 1.1 or 1.2`, true)
    this.reader = reader
    this.dialect = dialect
    this.root = new ElementHandle(reader)
    this.claimsEncoding = this.hasEncodingStyle(reader)
    let hasChild = this.nextElement()
    if (hasChild && this.isAt('Header')) {
      this.header = new ElementHandle(reader)
      for (; this.nextElement(); reader.skip()) this.headers.push(new HeaderBlock(reader, dialect))
      hasChild = this.nextElement()
    }
    if (!hasChild) throw new EnvelopeError('the Envelope has no Body')
    if (!this.isAt('Body')) throw new EnvelopeError(`the Envelope holds <${reader.local}> where its Body belongs`)
    this.body = new ElementHandle(reader)
    this.claimsEncoding ||= this.hasEncodingStyle(reader)
  }

  /** A second reader on the Body's first element, the targets of references aside; `undefined` if it has none. */
  peekBody(): XmlReader | undefined {
    const body = this.body.open()
    while (body.nextChild()) {
      if (body.attribute(ENCODING_NS, 'root') === '0') body.skip()
      else {
        this.claimsEncoding ||= this.hasEncodingStyle(body)
        return body
      }
    }
    return undefined
  }

  /** Checks all that is left, once the Body has been read. */
  finish(): void {
    this.reader.skip(2)
    while (this.nextElement()) {
      const isAllowed = this.dialect.version === '1.1' && this.reader.namespace !== this.dialect.namespace
      if (!isAllowed) throw new EnvelopeError(`the Envelope holds <${this.reader.local}> after its Body`)
      this.reader.skip()
    }
    this.reader.finish()
  }

  nextElement(): boolean {
    const isChild = this.reader.nextChild()
    if (!isBlank(this.reader.text)) throw new EnvelopeError('the Envelope holds text outside its elements')
    return isChild
  }

  private isAt(local: string): boolean {
    return this.reader.local === local && this.reader.namespace === this.dialect.namespace
  }

  private hasEncodingStyle(reader: XmlReader): boolean {
    return Boolean(reader.attribute(this.dialect.namespace, 'encodingStyle'))
  }
}

/** An envelope that is being sent. The Body's content stands apart, so that a step can add headers and never touch it. */
export interface EnvelopeParts {
  /** Up to the end of the Body's start tag. */
  readonly head: string
  readonly content: string
  readonly tail: string
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

/** The prefix `soap` is the envelope's, for `headers` and `content` too. */
export function envelopeParts({ namespace }: Dialect, headers: string, content: string): EnvelopeParts {
  const header = headers && `<soap:Header>${headers}</soap:Header>`
  const head = `${XML_DECLARATION}<soap:Envelope xmlns:soap="${namespace}">${header}<soap:Body>`
  return { head, content, tail: '</soap:Body></soap:Envelope>' }
}

export const joinParts = ({ head, content, tail }: EnvelopeParts): string => head + content + tail

/** The parts of an envelope that was written elsewhere. */
export function splitEnvelope(text: string, options: EnvelopeOptions): EnvelopeParts {
  const { reader, root, body } = new Envelope({ text }, options)
  const { source } = reader
  const endTag = `</${reader.tagName.text}>`
  reader.skip()
  return {
    head: XML_DECLARATION + source.slice(root.start, body.tagEnd).replace(/\/>$/, '>'),
    content: source.slice(body.tagEnd, reader.tagStart),
    tail: endTag + source.slice(reader.position),
  }
}

export const encodingStyleAttribute = (encoding?: string): string =>
  encoding ? ` soap:encodingStyle="${encoding}"` : ''
