import { type Budget, unlessThrown, type Warnings } from '../../base/index.js'
import {
  type CodecOptions,
  ENCODING_NS,
  ENVELOPE_12_NS,
  ENVELOPE_NS,
  type WireOptions,
  withOtherSlash,
} from '../../codec/index.js'
import { type SoapVersion, USUAL_PREFIXES } from '../../contract/index.js'
import {
  ElementHandle,
  isBlank,
  type Leniency,
  type QName,
  UNDECLARED_NS,
  XmlError,
  XmlReader,
} from '../../xml/index.js'
import type { Payload } from '../mime/unpack.js'
import { type Dialect, dialectOf } from '../version.js'
import { HeaderBlock } from './header-block.js'

/** The document is XML, but no SOAP envelope. */
export class EnvelopeError extends XmlError {
  constructor(
    problem: string,
    /** Its root is an Envelope, but of this version, which the receiver does not speak. */
    readonly otherVersion?: SoapVersion | 'unknown',
  ) {
    super(problem)
  }
}

export interface EnvelopeOptions extends Pick<CodecOptions, 'side' | 'limits'> {
  readonly strict?: boolean
  readonly wire?: Pick<WireOptions, 'forbiddenCharacters'>
  readonly warnings?: Warnings
  readonly budget?: Budget
  /** What is not well-formed may be read where only one reading is possible. */
  readonly repairs?: boolean
  /** Whether we play a role that is no standard one. */
  readonly playsRole?: (role: string) => boolean
}

export const leniencyFor = ({ side, strict, wire, repairs, warnings }: EnvelopeOptions): Leniency => ({
  surrogateReferences: !strict,
  leadingSpace: !strict,
  controlReferences: !strict && (side === 'client' || wire?.forbiddenCharacters === 'reference'),
  repairs,
  usualPrefixes: repairs ? USUAL_PREFIXES : undefined,
  warnings,
})

/** SOAP 1.2's way to say that there is none. */
export const NO_ENCODING = `${ENVELOPE_12_NS}/encoding/none`

const ENVELOPE_TAG = /<(?:[\w.-]{1,60}:)?Envelope[\s>]/

/** Where an envelope starts, after such as a script's warnings; -1 if there is none, or a page only quotes one. */
export function startOfEnvelope(text: string): number {
  const start = text.search(ENVELOPE_TAG)
  return start > 0 && /<!doctype|<html|<body/i.test(text.slice(0, start)) ? -1 : start
}

function openEnvelope(text: string, options: EnvelopeOptions): XmlReader {
  const open = (xml: string): XmlReader => XmlReader.open(xml, leniencyFor(options), options.limits, options.budget)
  if (!options.repairs) return open(text)
  const reader = unlessThrown(XmlError, () => open(text))
  if (reader?.local === 'Envelope') return reader
  const start = startOfEnvelope(text)
  if (start <= 0) return open(text)
  options.warnings?.add('text-around-envelope', 'text stands before the envelope')
  return open(text.slice(start))
}

/** A dialect in the namespace that the message really has. */
function repairedDialect({ namespace }: QName, { repairs, warnings }: EnvelopeOptions): Dialect | undefined {
  const meant = namespace.startsWith(UNDECLARED_NS) ? ENVELOPE_NS : withOtherSlash(namespace)
  const dialect = repairs && meant ? dialectOf(meant) : undefined
  if (dialect) warnings?.add('wrong-namespace', `the Envelope is not in the namespace "${meant}"`)
  return dialect && { ...dialect, namespace }
}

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
    const reader = openEnvelope(payload.text, options)
    const dialect = dialectOf(reader.namespace) ?? repairedDialect(reader, options)
    if (reader.local !== 'Envelope') throw new EnvelopeError(`the root is <${reader.local}>, not a SOAP Envelope`)
    if (!dialect)
      throw new EnvelopeError(
        `the Envelope's namespace "${reader.namespace}" is not that of SOAP 1.1 or 1.2`,
        'unknown',
      )
    this.reader = reader
    this.dialect = dialect
    this.root = new ElementHandle(reader)
    this.claimsEncoding = this.hasEncodingStyle(reader)
    let hasChild = this.nextElement()
    if (hasChild && this.isAt('Header')) {
      this.header = new ElementHandle(reader)
      for (; this.nextElement(); reader.skip()) this.headers.push(new HeaderBlock(reader, dialect, options.playsRole))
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
    const { reader, dialect, options } = this
    if (reader.local !== local) return false
    return reader.namespace === dialect.namespace || repairedDialect(reader, options) !== undefined
  }

  private hasEncodingStyle(reader: XmlReader): boolean {
    const style = reader.attribute(this.dialect.namespace, 'encodingStyle')
    return Boolean(style) && style !== NO_ENCODING
  }
}
