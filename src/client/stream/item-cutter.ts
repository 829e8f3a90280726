import { type Limits, overLimit, TransportError } from '../../base/index.js'
import { isBlank } from '../../xml/index.js'
import type { StreamPath } from './path.js'

const TAG = /<[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,10000}>/y
const NAME = /^<([^\s/>]*)/
const REFERENCE = /\shref\s*=\s*["']#|:ref\s*=\s*["']/
const SPARSE = /:(?:position\s*=\s*["']\[|offset\s*=\s*["']\[(?!0\]))/
const SECTIONS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
]

export const cannotStream = (cause: string): TransportError =>
  new TransportError(`The reply ${cause}, so streaming cannot work; call the operation without $stream`)

/** The end of the markup that starts at `at`, or -1 if it has not all come. */
function markupEnd(text: string, at: number): number {
  const second = text[at + 1]
  const section = (second === '!' || second === '?') && SECTIONS.find(([start]) => text.startsWith(start, at))
  if (section) {
    const end = text.indexOf(section[1], at + section[0].length)
    return end < 0 ? -1 : end + section[1].length
  }
  TAG.lastIndex = at
  return TAG.test(text) ? TAG.lastIndex : -1
}

/** Cuts the items out of a reply as it arrives. It only finds boundaries: the XML reader checks every piece. */
export class ItemCutter {
  /** The reply without its items, but for as many as the schema requires. */
  private rest = ''
  private unscanned = ''
  private item = ''
  private batch = ''
  private count = 0
  private depth = 0
  /** The open elements that lie on the path. */
  private readonly ancestors: { tag: string; name: string }[] = []
  private isInItem = false
  private documents: string[] = []

  constructor(
    private readonly path: StreamPath,
    private readonly limits: Limits,
  ) {}

  /** Gives documents that hold the items that are now complete, within their ancestors and nothing else. */
  take(chunk: string): string[] {
    this.unscanned += chunk
    if (chunk.includes('>')) this.scan()
    this.checkSize(this.unscanned.length + (this.isInItem ? this.item : this.rest).length)
    this.closeBatch()
    return this.documents.splice(0)
  }

  /** All that was not given as an item. */
  remainder(): string {
    return this.rest + this.item + this.unscanned
  }

  private scan(): void {
    const text = this.unscanned
    let kept = 0
    let at = 0
    for (let start = text.indexOf('<'); start >= 0; start = text.indexOf('<', at)) {
      const end = markupEnd(text, start)
      if (end < 0) break
      at = end
      const second = text[start + 1]
      if (second === '!' || second === '?') continue
      if (second !== '/') {
        if (this.isInItem) {
          if (this.path.isEncoded) this.refuseReference(text.slice(start, end))
        } else if (this.opensItem(text.slice(start, end))) {
          const between = text.slice(kept, start)
          if (!isBlank(between)) this.rest += between
          kept = start
          this.isInItem = true
        }
        this.depth++
        if (text[end - 2] !== '/') continue
      }
      this.depth--
      if (this.depth < this.ancestors.length) {
        this.closeBatch()
        this.ancestors.pop()
      } else if (this.isInItem && this.depth === this.ancestors.length) {
        this.closeItem(this.item + text.slice(kept, end))
        kept = end
      }
    }
    if (this.isInItem) this.item += text.slice(kept, at)
    else this.rest += text.slice(kept, at)
    this.unscanned = text.slice(at)
  }

  /** Also notes an element that leads to the items. */
  private opensItem(tag: string): boolean {
    const { depth, ancestors, path } = this
    if (depth !== ancestors.length) return false
    const name = NAME.exec(tag)?.[1] ?? ''
    if (!path.steps[depth](name.slice(name.indexOf(':') + 1))) return false
    if (path.isEncoded) this.refuseReference(tag)
    if (depth === path.steps.length - 1) return true
    ancestors.push({ tag, name })
    return false
  }

  private refuseReference(tag: string): void {
    if (REFERENCE.test(tag)) throw cannotStream('holds references (multiRef)')
    if (SPARSE.test(tag)) throw cannotStream('holds a sparse array')
  }

  private closeItem(xml: string): void {
    this.checkSize(xml.length)
    if (this.count++ < this.path.min) this.rest += xml
    this.batch += xml
    this.item = ''
    this.isInItem = false
  }

  private closeBatch(): void {
    if (this.batch === '') return
    this.documents.push(this.ancestors.reduceRight((xml, { tag, name }) => `${tag}${xml}</${name}>`, this.batch))
    this.batch = ''
  }

  private checkSize(characters: number): void {
    if (characters <= this.limits.replyBytes) return
    const what = this.isInItem ? 'one item of the reply' : 'the reply around its items'
    throw new TransportError(overLimit(`The size of ${what}`, 'replyBytes', this.limits))
  }
}
