import { isBytes, overLimit } from '../../base/index.js'
import { type Type, XSI_NS } from '../../schema/index.js'
import {
  Declarations,
  describeCharacter,
  escapeAttribute,
  escapeText,
  indexOfForbidden,
  isVerbatim,
  type QName,
  XmlError,
} from '../../xml/index.js'
import type { Attachment } from '../attachments.js'
import { Mismatch } from '../mismatch.js'
import type { Codec } from '../model/codec.js'
import { sentAs } from '../model/shape.js'
import type { CodecOptions } from '../options.js'

/** Cycles are looked for only below this depth, so that ordinary values do not pay for it. */
const SHALLOW = 12

/** Stands in the XML for a part that is written later. No XML can hold this character. */
export const HOLE = '\0'

/** The state of writing one message. */
export class Writing {
  /** With `use="encoded"`: the namespace of the encoding. */
  encoding?: string = undefined

  /** Binary values leave as XOP attachments. */
  usesXop = false
  readonly attachments: Attachment[] = []
  /** What fills each hole, in order. */
  readonly deferred: AsyncIterable<string>[] = []

  private readonly open: object[] = []

  constructor(
    readonly codec: Codec,
    readonly options: CodecOptions,
    readonly names = new Declarations(codec.prefixes),
  ) {}

  /** Whether any of the message comes from a stream. If none does, it is sent whole, with its length. */
  get isStreamed(): boolean {
    return this.deferred.length > 0 || this.attachments.some(({ content }) => !isBytes(content))
  }

  /** The qualified form of a name from the schema. */
  qualify(name: QName): string {
    this.names.use(name.namespace)
    return this.codec.prefixes.qualify(name)
  }

  typeAttribute(name: QName): string {
    this.names.use(XSI_NS)
    return ` xsi:type="${this.qualify(name)}"`
  }

  /** The `xsi:type` that the encoding puts on every value; '' for literal use. */
  encodedType(type: Type | undefined, evenIfLiteral = false): string {
    if (!(this.encoding || evenIfLiteral) || !type) return ''
    return type.name ? this.typeAttribute(sentAs(type) ?? type.name) : this.encodedType(type.base, evenIfLiteral)
  }

  defer(xml: AsyncIterable<string>): string {
    this.deferred.push(xml)
    return HOLE
  }

  enter(container: object): void {
    const { open } = this
    if (open.length > SHALLOW) {
      if (open.includes(container)) throw new Mismatch('contains itself, and a cycle cannot be sent')
      const { limits } = this.options
      if (open.length >= limits.depth) throw new Mismatch(overLimit('the nesting of values', 'depth', limits))
    }
    open.push(container)
  }

  leave(): void {
    this.open.pop()
  }
}

export function carriable(text: string): string {
  const at = indexOfForbidden(text)
  if (at >= 0) throw new Mismatch(`holds ${describeCharacter(text, at)}, which XML cannot carry`)
  return text
}

export const textXml = (text: string): string => (isVerbatim(text) ? text : escapeText(carriable(text)))

export const attributeXml = (name: string, text: string): string => ` ${name}="${escapeAttribute(carriable(text))}"`

/** Runs a check of XML that a user gave. */
export function wellFormed<Result>(check: () => Result): Result {
  try {
    return check()
  } catch (error) {
    throw error instanceof XmlError ? new Mismatch(`is not well-formed XML: ${error.problem}`) : error
  }
}
