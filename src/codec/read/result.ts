// A call gives the one child of a reply's wrapper, and so drops all else in there. This makes sure that nothing which
// may be the result is dropped so.
import { type Fields, lazy } from '../../base/index.js'
import type { XmlReader } from '../../xml/index.js'
import { Mismatch, shorten } from '../mismatch.js'
import type { Layout, Member } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import type { Reading } from './reading.js'

const RESULT_NAME = /(result|return)s?$|^(fault(code|string)?|item|out)$/i

/** In lower case: the names of the elements inside a value, and inside its items. */
function innerNamesOf({ shape }: Slot, depth = 2): string[] {
  if (shape.kind === 'record') return shape.layout.members.map(({ local }) => local.toLowerCase())
  if (shape.kind === 'simple' || shape.kind === 'any') return []
  const item = shape.kind === 'map' ? shape.entry : shape.item
  return [item.local.toLowerCase(), ...(depth > 0 ? innerNamesOf(item, depth - 1) : [])]
}

export class ResultWatch {
  private readonly member: Member
  private readonly innerNames = lazy(() => new Set(innerNamesOf(this.member)))
  private seen?: Set<string>
  /** The name that stands for the result's own; `null` once it is clear that none does. */
  private otherName?: string | null
  private lookalike?: string

  constructor(
    private readonly reading: Reading,
    /** Its first member is the result. */
    readonly layout: Layout,
    /** The call gives that member alone. */
    private readonly isTakenOut: boolean,
    /** Whether the result may come under this name. */
    private readonly mayBeNamed: (local: string) => boolean,
  ) {
    this.member = layout.members[0]
  }

  /** The result's member, if this element of an unknown name stands for it. */
  renamed(reader: XmlReader, fields: Fields): Member | undefined {
    const { reading, member } = this
    if (reading.options.strict || !this.mayBeNamed(reader.local)) return undefined
    if (this.otherName === undefined) {
      const isThere = Object.hasOwn(fields, member.key) || (reader.depth > 1 && reader.isFollowedBy(member.local))
      this.otherName = isThere || this.isInner(reader) ? null : reader.local
    }
    if (this.otherName !== reader.local) return undefined
    reading.warn('wrong-name', new Mismatch(`came under the name ${shorten(reader.local)}`).within(member.key))
    return member
  }

  noteRepeated(reader: XmlReader): void {
    if (!this.isTakenOut) return
    const problem = `is given several times as <${shorten(reader.local)}>, but the contract allows one`
    throw new Mismatch(problem).of('structure').within(this.member.key)
  }

  /** For an element that goes to `$any`. */
  noteUnknown(reader: XmlReader): void {
    if (this.isTakenOut && !this.lookalike && this.looksLikeResult(reader)) this.lookalike = reader.local
  }

  finish(fields: Fields): void {
    const { member, lookalike } = this
    if (!lookalike || Object.hasOwn(fields, member.key)) return
    const problem = `is missing, but the reply holds <${shorten(lookalike)}>, which looks like it or a part of it`
    throw new Mismatch(problem).of('structure').within(member.key)
  }

  /** Whether an element belongs inside the result, and does not itself hold what the result does. */
  private isInner(reader: XmlReader): boolean {
    if (!this.innerNames().has(reader.local.toLowerCase()) || this.member.shape.kind !== 'record') return false
    const content = reader.fork(reader.mark())
    return content.nextChildSoFar() !== true || !this.innerNames().has(content.local.toLowerCase())
  }

  private looksLikeResult(reader: XmlReader): boolean {
    const { member } = this
    const { shape } = member
    const isKnown = (local: string): boolean =>
      this.innerNames().has(local.toLowerCase()) || local.toLowerCase() === member.local.toLowerCase()
    const isList = member.max > 1 || shape.kind === 'list' || shape.kind === 'array'
    // Such as entry0 and entry1.
    const stem = reader.local.replace(/(?<!\d)\d+$/, '')
    this.seen ??= new Set()
    if (isKnown(reader.local) || RESULT_NAME.test(reader.local) || (isList && this.seen.has(stem))) return true
    this.seen.add(stem)
    const content = reader.fork(reader.mark())
    const children = new Set<string>()
    while (content.depth > 0) {
      if (!content.nextChild()) continue
      const isChild = content.depth === 2
      if (isKnown(content.local) || (isList && isChild && (content.local === 'item' || children.has(content.local))))
        return true
      if (isChild) children.add(content.local)
    }
    // A reply that lacks its required text, and holds one of another name.
    return member.min > 0 && !isList && (shape.kind === 'any' || (shape.kind === 'simple' && children.size === 0))
  }
}
