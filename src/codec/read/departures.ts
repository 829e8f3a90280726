import { type Fields, isSameValue } from '../../base/index.js'
import { admits } from '../../schema/index.js'
import type { QName, XmlReader } from '../../xml/index.js'
import { Mismatch, unlessMismatch } from '../mismatch.js'
import { type Layout, Member } from '../model/layout.js'
import { wrongNamespace } from './content.js'
import { readElement } from './element.js'
import { ItemNames } from './item-names.js'
import type { Reading } from './reading.js'
import type { ResultWatch } from './result.js'
import { takeUnknown, tolerateUnknown } from './unknown.js'

/** The member that has an element's name. The SOAP encoding gives a struct's members no namespace, whatever the schema says. */
export function exactMember(reading: Reading, layout: Layout, name: QName): Member | undefined {
  const member = layout.memberNamed(name)
  if (member || !reading.isEncoded || name.namespace !== '') return member
  const namesake = layout.onlyMemberNamed(name.local)
  return namesake?.isAccessor ? namesake : undefined
}

/** What to make of those children of one record that its content model does not expect. */
export class Departures {
  /** A warning has said why the children left the content model. */
  explainsOrder = false
  /** For validation: the first member that the content model did not allow, and where it starts. */
  misplaced?: { member: Member; at: number } = undefined
  private readonly itemNames?: ItemNames
  /** For each member that came again: the copy that was held back because it is identical, if one was. */
  private repeated?: Map<Member, ReturnType<typeof takeUnknown> | undefined> = undefined

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
    private readonly fields: Fields,
    private readonly result?: ResultWatch,
  ) {
    reading.budget.spendOnServer(0.5)
    this.itemNames = layout.listItem && new ItemNames(reading, layout.listItem)
  }

  /** `undefined` if the element goes to `$any`. Once `isLost`, the content model expects nothing any more. */
  memberFor(reader: XmlReader, isLost: boolean): Member | undefined {
    const { reading, layout, fields } = this
    const { local, namespace } = reader
    const exact = exactMember(reading, layout, reader)
    if (exact) return exact
    const namesake = layout.onlyMemberNamed(local)
    if (namesake) {
      if (reading.options.strict || reading.isFirst('wrong-namespace', namesake))
        reading.tolerate('wrong-namespace', wrongNamespace(namesake.namespace, namespace).within(namesake.key))
      return namesake
    }
    // PHP names a part that has an element after the part.
    const part = layout.byKey.get(local)
    if (part instanceof Member && part.local !== local) {
      reading.tolerate(
        'wrong-name',
        new Mismatch(`is named after its part, not after its element ${part.local}`).within(local),
      )
      return part
    }
    const { listItem } = layout
    if (listItem && this.itemNames?.takes(reader, Object.hasOwn(fields, listItem.key))) return listItem
    const renamed = this.result?.renamed(reader, fields)
    const isForWildcard = isLost && layout.wildcards.some((wildcard) => admits(wildcard, namespace))
    if (!renamed && !isForWildcard) tolerateUnknown(reading, reader, layout)
    return renamed
  }

  /** For a member that the content model does not allow after `last`. */
  noteMisplaced(reader: XmlReader, member: Member, last: Member | undefined): void {
    const { reading } = this
    const isEarly = last !== undefined && member.index < last.index
    const isAgain = member.max === 1 && Object.hasOwn(this.fields, member.key)
    // Validation waits for the end of the content, which tells these causes apart.
    if (reading.findings) this.misplaced ??= { member, at: reader.tagStart }
    else if (reading.options.strict && (isEarly || isAgain || !reading.options.allowsMissing))
      reading.tolerate(
        'wrong-order',
        new Mismatch('is out of order, repeated, or after a required element that is missing').within(member.key),
      )
    if (!isEarly || isAgain || this.layout.isOrdered) return
    if (reading.findings || reading.isFirst('wrong-order', member))
      reading.tolerate('wrong-order', new Mismatch(`comes after ${last.key}, but belongs before it`).within(member.key))
    this.explainsOrder = true
  }

  /** Consumes one more copy of a single element, and gives the number of copies that have gone to `$any` by that. */
  takeRepeated(reader: XmlReader, member: Member): number {
    this.repeated ??= new Map()
    const { reading, layout, fields, repeated } = this
    this.explainsOrder = true
    if (reading.checked) {
      reading.refuse(new Mismatch('is given twice').within(member.key))
      const { count } = reading.warnings
      readElement(reading, reader, member)
      reading.warnings.within(count, member.key)
      return 0
    }
    this.result?.noteRepeated(reader)
    // Salesforce repeats Id among other fields. The only child of a type, or one that comes thrice, is an item of a list.
    const mayMerge = !repeated.has(member) && layout.members.length + layout.wildcards.length > 1
    const again = mayMerge && unlessMismatch(() => readElement(reading, reader.fork(reader.mark()), member))
    const isMerged = mayMerge && isSameValue(again, fields[member.key])
    const copy = takeUnknown(reading, reader)
    const kept = isMerged ? [] : [repeated.get(member) ?? [], copy].flat()
    repeated.set(member, isMerged ? copy : undefined)
    for (const keep of kept) keep(fields)
    const fate = isMerged ? 'with the same value' : 'and the further copies are in $any'
    reading.warn('repeated-element', new Mismatch(`is given more than once, ${fate}`).within(member.key))
    return kept.length
  }
}
