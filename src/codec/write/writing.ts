import { Budget, isBytes, type Limits, overLimit } from '../../base/index.js'
import { ANY_TYPE, type Type, XSI_NS } from '../../schema/index.js'
import {
  Declarations,
  describeCharacter,
  escapeAttribute,
  escapeText,
  indexOfForbidden,
  indexOfNoCharacter,
  isVerbatim,
  type Leniency,
  type QName,
  Sink,
  withControlReferences,
  withoutForbidden,
  withoutInheritedDefault,
  XmlError,
} from '../../xml/index.js'
import type { Attachment } from '../attachments.js'
import { Mismatch } from '../mismatch.js'
import type { Codec } from '../model/codec.js'
import { sentAs } from '../model/shape.js'
import type { CodecOptions } from '../options.js'
import { requireNameable } from '../scalars/scalar.js'

/** Cycles are looked for only below this depth, so that ordinary values do not pay for it. */
const SHALLOW = 12
const UNITS_PER_PARSE = 20

export const XSI_TYPE: QName = { namespace: XSI_NS, local: 'type' }
export const XSI_NIL: QName = { namespace: XSI_NS, local: 'nil' }

/** Stands in the XML for a part that is written later. No XML can hold this character. */
export const HOLE = '\0'

/** The state of writing one message. */
export class Writing {
  readonly sink = new Sink()
  /** With `use="encoded"`: the namespace of the encoding. */
  encoding?: string = undefined

  /** A value that has come in a request pays for being checked: for arranging its children, and for parsing XML in it. */
  budget = Budget.NONE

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

  /** Reads XML that is part of a value. Throws a mismatch unless it is well-formed. */
  parse<Result>(
    xml: string,
    read: (xml: string, limits: Limits, leniency: Leniency, budget: Budget) => Result,
  ): Result {
    this.budget.spend(UNITS_PER_PARSE)
    this.budget.spendOnText(xml.length)
    return wellFormed(() => read(xml, this.options.limits, this.leniency, this.budget))
  }

  /** Whether values get an `xsi:type` that their place does not need. */
  get addsTypes(): boolean {
    return this.encoding !== undefined || this.options.wire.xsiType === 'always'
  }

  /** Facets and bounds must hold. */
  get checked(): boolean {
    return this.options.validate
  }

  /** Required values must be there. The SOAP encoding lets a client send any as nil, or leave it out. */
  get needsValues(): boolean {
    const { validate, allowsMissing, side } = this.options
    return validate && !allowsMissing && !(this.encoding && side === 'client')
  }

  /** The `xmlns` attributes for an element that stands directly in a Body, Header or detail. */
  declarations(): string {
    return this.names.take()
  }

  /** What to let pass in XML that the user gives. */
  get leniency(): Leniency {
    return { controlReferences: this.options.wire.forbiddenCharacters === 'reference' }
  }

  /** XML that the user gave, which must mean here what it means alone. */
  embed(xml: string): string {
    return this.names.defaultNamespace ? withoutInheritedDefault(xml) : xml
  }

  /** The qualified form of a name from the schema. */
  qualify(name: QName): string {
    this.names.use(name.namespace)
    return this.codec.prefixes.qualify(name)
  }

  typeAttribute(name: QName): string {
    return ` ${this.qualify(XSI_TYPE)}="${this.qualify(requireNameable(name, this.names))}"`
  }

  /** The `xsi:type` that the encoding puts on every value; for literal use, '' unless the option `wire.xsiType` wants it. */
  encodedType(type: Type | undefined, evenIfLiteral = false): string {
    if (!(this.encoding || evenIfLiteral) || !type)
      return this.options.wire.xsiType === 'always' && type?.name && type !== ANY_TYPE
        ? this.typeAttribute(type.name)
        : ''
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

/** The text as its receiver will get it, by the option `wire.forbiddenCharacters`. */
export function carriable({ options }: Writing, text: string): string {
  let at = indexOfForbidden(text)
  if (at < 0) return text
  const { forbiddenCharacters } = options.wire
  if (forbiddenCharacters === 'replace') return withoutForbidden(text)
  if (forbiddenCharacters === 'reference') at = indexOfNoCharacter(text)
  if (at < 0) return text
  throw new Mismatch(`holds ${describeCharacter(text, at)}, which XML cannot carry`).of('character')
}

export const textXml = (writing: Writing, text: string): string =>
  isVerbatim(text) ? text : withControlReferences(escapeText(carriable(writing, text)))

export const attributeXml = (writing: Writing, name: string, text: string): string =>
  ` ${name}="${withControlReferences(escapeAttribute(carriable(writing, text)))}"`

/** Runs a check of XML that a user gave. */
export function wellFormed<Result>(check: () => Result): Result {
  try {
    return check()
  } catch (error) {
    throw error instanceof XmlError ? new Mismatch(`is not well-formed XML: ${error.problem}`) : error
  }
}
