import type { Limits, Place } from '../base/index.js'
import type { QName, Scope } from './names.js'
import { type Attribute, type Mark, textIn, XmlReader } from './reader.js'
import { lineAt } from './scanner.js'

export interface XmlDocument {
  /** A path or a URL; for text that was given directly, a label. */
  readonly location: string
  /** With line ends normalised. */
  readonly source: string
}

/** An element of a WSDL or a schema. Messages are never read into a tree. */
export class XmlElement implements QName {
  readonly namespace: string
  readonly local: string
  readonly attributes: readonly Attribute[]
  readonly scope: Scope
  /** Where the start tag begins and ends in the document's source. */
  readonly start: number
  readonly tagEnd: number

  private readonly mark: Mark
  private parsed?: XmlElement[]

  constructor(
    private readonly reader: XmlReader,
    readonly document: XmlDocument,
    isPutOff = false,
  ) {
    this.namespace = reader.namespace
    this.local = reader.local
    this.attributes = reader.attributes
    this.scope = reader.scope
    this.start = reader.tagStart
    this.tagEnd = reader.position
    this.mark = reader.mark()
    if (isPutOff) reader.skip()
    else this.parsed = this.readChildren(reader)
  }

  /** Those of a schema's top-level declaration are read when first asked for: a call needs few of a large contract's. */
  get children(): XmlElement[] {
    this.parsed ??= this.readChildren(this.reader.fork(this.mark))
    return this.parsed
  }

  /** All text inside, the children's too. */
  get text(): string {
    return textIn(this.reader.fork(this.mark))
  }

  private readChildren(reader: XmlReader): XmlElement[] {
    const children: XmlElement[] = []
    while (reader.nextChild()) children.push(new XmlElement(reader, this.document, this.local === 'schema'))
    return children
  }

  attribute(local: string, namespace = ''): string | undefined {
    return this.attributes.find((attribute) => attribute.local === local && attribute.namespace === namespace)?.value
  }

  /** The children of a local name; in this element's own namespace unless another is given. */
  childrenNamed(local: string, namespace = this.namespace): XmlElement[] {
    return this.children.filter((child) => child.local === local && child.namespace === namespace)
  }

  child(local: string, namespace = this.namespace): XmlElement | undefined {
    return this.children.find((child) => child.local === local && child.namespace === namespace)
  }

  get place(): Place {
    return { file: this.document.location, line: lineAt(this.document.source, this.start) }
  }
}

export function parseTree(text: string, location: string, limits: Limits): XmlElement {
  const reader = XmlReader.open(text, { leadingSpace: true, doctype: true, surrogateReferences: true }, limits)
  const root = new XmlElement(reader, { location, source: reader.source })
  reader.finish()
  return root
}
