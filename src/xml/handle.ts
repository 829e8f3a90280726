import { type Budget, TextBuilder } from '../base/index.js'
import type { Attribute } from './attributes.js'
import type { QName, Scope } from './names.js'
import type { Mark, XmlReader } from './reader.js'

const UNITS_PER_HANDLE = 0.25

/** Consumes an element and gives all text in it. */
export function textIn(reader: XmlReader): string {
  const text = new TextBuilder()
  for (const { depth } = reader; reader.depth >= depth; ) {
    reader.nextChild()
    if (reader.text) text.add(reader.text)
  }
  return text.toString()
}

/** An element of a document that is still there as text. Its content is read again whenever it is asked for. */
export class ElementHandle implements QName {
  readonly namespace: string
  readonly local: string
  readonly attributes: readonly Attribute[]
  readonly scope: Scope
  readonly mark: Mark
  /** Where the start tag begins and ends in the document's source. */
  readonly start: number
  readonly tagEnd: number

  /** `reader` stands on the element, and does not move. */
  constructor(private readonly reader: XmlReader) {
    this.namespace = reader.namespace
    this.local = reader.local
    this.attributes = reader.attributes
    this.scope = reader.scope
    this.mark = reader.mark()
    this.start = reader.tagStart
    this.tagEnd = reader.position
  }

  get budget(): Budget {
    return this.reader.budget
  }

  /** A new reader, which stands on the element. */
  open(): XmlReader {
    return this.reader.fork(this.mark)
  }

  /** All text inside, the children's too. */
  get text(): string {
    return textIn(this.open())
  }

  /** Where its end tag ends in the document's source. */
  get end(): number {
    const reader = this.open()
    reader.skip()
    return reader.position
  }

  is(namespace: string, local: string): boolean {
    return this.local === local && this.namespace === namespace
  }

  attribute(local: string, namespace = ''): string | undefined {
    return this.attributes.find((attribute) => attribute.local === local && attribute.namespace === namespace)?.value
  }

  *elements(): Generator<ElementHandle> {
    for (const reader = this.open(); reader.nextChild(); reader.skip()) {
      reader.budget.spend(UNITS_PER_HANDLE)
      yield new ElementHandle(reader)
    }
  }
}
