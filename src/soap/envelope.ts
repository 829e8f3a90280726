import { type Codec, type CodecOptions, ENCODING_NS, Reading } from '../codec/index.js'
import { isBlank, isTrueText, type Mark, type QName, XmlError, XmlReader } from '../xml/index.js'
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

export interface HeaderBlock extends QName {
  readonly mark: Mark
  /** Its role is one that we play. */
  readonly isOurs: boolean
  /** It is ours, and must be understood. */
  readonly isMandatory: boolean
}

/** A message that has been read up to its Body's start tag. */
export class Envelope {
  readonly reader: XmlReader
  readonly reading: Reading
  readonly dialect: Dialect
  readonly headers: HeaderBlock[] = []
  /** The sender claims an encoding, whatever the contract says. */
  claimsEncoding: boolean

  constructor({ text, attachments }: Payload, codec: Codec, options: CodecOptions) {
    const isTolerant = !options.strict
    const leniency = {
      surrogateReferences: isTolerant,
      leadingSpace: isTolerant,
      controlReferences: isTolerant && options.side === 'client',
    }
    const reader = XmlReader.open(text, leniency, options.limits)
    const dialect = dialectOf(reader.namespace)
    if (reader.local !== 'Envelope') throw new EnvelopeError(`the root is <${reader.local}>, not a SOAP Envelope`)
    if (!dialect)
      throw new EnvelopeError(`the Envelope's namespace "${reader.namespace}" is not that of SOAP 1.1 or 1.2`, true)
    this.reader = reader
    this.dialect = dialect
    this.reading = new Reading(codec, options, reader, attachments)
    this.claimsEncoding = this.hasEncodingStyle(reader)
    let hasChild = this.nextElement()
    if (hasChild && this.isAt('Header')) {
      while (this.nextElement()) this.noteHeader()
      hasChild = this.nextElement()
    }
    if (!hasChild) throw new EnvelopeError('the Envelope has no Body')
    if (!this.isAt('Body')) throw new EnvelopeError(`the Envelope holds <${reader.local}> where its Body belongs`)
    this.claimsEncoding ||= this.hasEncodingStyle(reader)
  }

  /** A second reader on the Body's first element, the targets of references aside; `undefined` if it has none. */
  peekBody(): XmlReader | undefined {
    const body = this.reader.fork(this.reader.mark())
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

  private noteHeader(): void {
    const { reader, dialect } = this
    const isOurs = dialect.ownRoles.includes(reader.attribute(dialect.namespace, dialect.roleAttribute)?.trim() ?? '')
    const isMandatory = isOurs && isTrueText(reader.attribute(dialect.namespace, 'mustUnderstand'))
    this.headers.push({ namespace: reader.namespace, local: reader.local, mark: reader.mark(), isOurs, isMandatory })
    reader.skip()
  }
}

/** The prefix `soap` is the envelope's, for `headers` and `body` too. */
export function envelopeXml({ namespace }: Dialect, headers: string, body: string): string {
  const header = headers && `<soap:Header>${headers}</soap:Header>`
  return `<?xml version="1.0" encoding="UTF-8"?><soap:Envelope xmlns:soap="${namespace}">${header}<soap:Body>${body}</soap:Body></soap:Envelope>`
}

export const encodingStyleAttribute = (encoding?: string): string =>
  encoding ? ` soap:encodingStyle="${encoding}"` : ''
