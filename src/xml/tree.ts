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

/** These, and a schema's declarations, are only checked at first: a call needs few of a large contract's. */
const PUT_OFF = new Set(['schema', 'message', 'operation'])
/** The depth of a declaration in a WSDL. Each element that is put off is scanned once more, so deeper ones are not. */
const DEEPEST_PUT_OFF = 4

/** An element of a WSDL or a schema. Messages are never read into a tree. */
export class XmlElement extends ElementHandle {
  private readonly read: XmlElement[] = []
  /** Where the content ends, for as long as some of it is not read. */
  private unreadEnd?: number
  /** It stands after the last child that was read. */
  private rest?: XmlReader

  constructor(
    reader: XmlReader,
    readonly document: XmlDocument,
    private readonly depth = 1,
    isDeclaration = false,
  ) {
    super(reader)
    if (depth <= DEEPEST_PUT_OFF && (isDeclaration || PUT_OFF.has(this.local))) {
      reader.skipInBulk()
      this.unreadEnd = reader.position
    } else while (reader.nextChild()) this.readChild(reader)
  }

  get children(): XmlElement[] {
    return this.childrenUpTo(Infinity)
  }

  /** The children with one of these local names, in any namespace. It reads no further than the last tag of such a name. */
  childrenAmong(locals: readonly string[]): XmlElement[] {
    let last = -1
    for (const { index } of this.unread.matchAll(new RegExp(`[<:](?:${locals.join('|')})[\\s/>]`, 'g'))) last = index
    return this.childrenUpTo(this.start + last).filter(({ local }) => locals.includes(local))
  }

  /** False only where no attribute of this name lies in the element. It reads nothing. */
  mayHoldAttribute(name: string): boolean {
    return this.unreadEnd === undefined || this.unread.includes(name)
  }

  private get unread(): string {
    return this.document.source.slice(this.start, this.unreadEnd ?? this.start)
  }

  private childrenUpTo(offset: number): XmlElement[] {
    while (this.unreadEnd !== undefined && (this.rest?.position ?? this.start) <= offset) {
      this.rest ??= this.open()
      if (this.rest.nextChild()) this.readChild(this.rest)
      else this.unreadEnd = this.rest = undefined
    }
    return this.read
  }

  private readChild(reader: XmlReader): void {
    this.read.push(new XmlElement(reader, this.document, this.depth + 1, this.local === 'schema'))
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
