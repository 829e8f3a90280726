import type { Limits, Place } from '../base/index.js'
import { ElementHandle } from './handle.js'
import { XmlReader } from './reader.js'
import { type Leniency, lineAt } from './scanner.js'

export interface XmlDocument {
  /** A path or a URL; for text that was given directly, a label. */
  readonly location: string
  /** With line ends normalised. */
  readonly source: string
}

/** An element of a WSDL or a schema. Messages are never read into a tree. */
export class XmlElement extends ElementHandle {
  private parsed?: XmlElement[]

  constructor(
    reader: XmlReader,
    readonly document: XmlDocument,
    isPutOff = false,
  ) {
    super(reader)
    if (isPutOff) reader.skip()
    else this.parsed = this.readChildren(reader)
  }

  /** Those of a schema's top-level declaration are read when first asked for: a call needs few of a large contract's. */
  get children(): XmlElement[] {
    this.parsed ??= this.readChildren(this.open())
    return this.parsed
  }

  private readChildren(reader: XmlReader): XmlElement[] {
    const children: XmlElement[] = []
    while (reader.nextChild()) children.push(new XmlElement(reader, this.document, this.local === 'schema'))
    return children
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

const LENIENCY: Leniency = { leadingSpace: true, lateDeclaration: true, doctype: true, surrogateReferences: true }

export function parseTree(
  text: string,
  location: string,
  limits: Limits,
  usualPrefixes?: Leniency['usualPrefixes'],
): XmlElement {
  const reader = XmlReader.open(text, { ...LENIENCY, usualPrefixes }, limits)
  const root = new XmlElement(reader, { location, source: reader.source })
  reader.finish()
  return root
}
