import { type Limits, memoize, type Place } from '../base/index.js'
import { ElementHandle } from './handle.js'
import { XmlReader } from './reader.js'
import type { Leniency } from './scanner.js'
import { countBelow } from './text.js'

export interface XmlDocument {
  /** A path or a URL; for text that was given directly, a label. */
  readonly location: string
  /** With line ends normalised. */
  readonly source: string
}

const lineEndsOf = memoize(({ source }: Pick<XmlDocument, 'source'>): number[] => {
  const ends: number[] = []
  for (let at = source.indexOf('\n'); at >= 0; at = source.indexOf('\n', at + 1)) ends.push(at)
  return ends
})

/** By halving, since a document may have a finding on each of its lines. */
export const lineIn = (document: Pick<XmlDocument, 'source'>, offset: number): number =>
  countBelow(lineEndsOf(document), offset) + 1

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
    return { file: this.document.location, line: lineIn(this.document, this.start) }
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
