import { type Fields, getOwn, isSameValue, setOwn, suggestion } from '../../base/index.js'
import { gatherUntyped, isBlank, readUntyped, takeElement, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten, unlessMismatch, within } from '../mismatch.js'
import { checkCounts } from '../model/arrange.js'
import { type ContentModel, LOST, type State } from '../model/content-model.js'
import { ANY_KEY, type Layout, type Member } from '../model/layout.js'
import { ENCODING_NS, RPC_12_NS } from '../namespaces.js'
import { type ContentReader, forbiddenNil } from './content.js'
import { readElement } from './element.js'
import type { Reading } from './reading.js'
import { idOf } from './references.js'

/** Reads the open element's children into `fields`. Stops and gives false at the first text that is not blank. */
export function readChildren(reading: Reading, reader: XmlReader, layout: Layout, fields: Fields): boolean {
  const children = new RecordReader(reading, layout, fields)
  while (reader.nextChild()) {
    if (!isBlank(reader.text)) return false
    children.take(reader, children.match(reader))
  }
  if (!isBlank(reader.text)) return false
  children.finish()
  return true
}

/** Holds the children of a record to its content model. */
export class RecordReader implements ContentReader {
  private readonly model: ContentModel
  private state: State
  private readonly order?: string[]
  private anyNamespaces?: string[] = undefined
  /** How many items of each repeating member have gone elsewhere. */
  private passed?: Map<string, number> = undefined
  /** So far the automaton alone vouches for the children. */
  private isProven: boolean
  private isAtBookkeeping = false
  private hasForbiddenNull = false

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
    private readonly fields: Fields,
  ) {
    this.model = layout.model()
    this.state = this.model.start
    this.isProven = this.model.isExact
    this.order = layout.isOrdered ? [] : undefined
  }

  match(reader: XmlReader): Member | undefined {
    const { reading, layout, model, state } = this
    let step = state.likely
    if (step?.member?.local !== reader.local || step.member.namespace !== reader.namespace) {
      step = model.step(state, layout.memberNamed(reader), reader.namespace)
    }
    let member = step?.member
    this.isAtBookkeeping = !step && isBookkeeping(reading, reader, layout)
    if (!step && !this.isAtBookkeeping) {
      member = tolerate(reading, reader, layout)
      step = member && model.step(state, member, member.namespace)
      if (step?.member !== member) step = undefined
      if (!step) this.isProven = false
    }
    this.state = step?.next ?? (member ? LOST : state)
    return member
  }

  take(reader: XmlReader, matched: Member | undefined): void {
    const { reading, fields } = this
    const isRepeated = matched && !this.isProven && matched.max === 1 && Object.hasOwn(fields, matched.key)
    const member = isRepeated ? undefined : matched
    if (member) {
      const value = readMember(reading, reader, member, fields)
      if (value === null && !member.nillable && reading.checked) this.hasForbiddenNull = true
    } else if (matched ? isSameAgain(reading, reader, matched, fields) : this.isAtBookkeeping) return void reader.skip()
    else {
      this.anyNamespaces ??= []
      this.anyNamespaces.push(reader.namespace)
      keepUnknown(reading, reader, fields)
    }
    this.order?.push(member?.key ?? ANY_KEY)
  }

  passOver({ key, max }: Member): void {
    this.passed ??= new Map()
    this.passed.set(key, (this.passed.get(key) ?? 0) + 1)
    if (max === 1) setOwn(this.fields, key, undefined)
  }

  finish(): Fields {
    const { reading, layout, fields, order, state, hasForbiddenNull } = this
    if (hasForbiddenNull) dropForbiddenNulls(reading, layout, fields, order)
    if (reading.checked && (!this.isProven || !state.isFinal || hasForbiddenNull)) {
      const counts = new Map(this.passed)
      for (const { key, max } of layout.members) {
        const value = getOwn(fields, key)
        if (value !== undefined) counts.set(key, max > 1 ? (value as unknown[]).length : 1)
      }
      checkCounts(layout, { counts, anyNamespaces: this.anyNamespaces ?? [] }, state.isFinal && !hasForbiddenNull)
      if (reading.options.strict && !state.isFinal) throw new Mismatch('ends before its content is complete')
    }
    if (layout.arrays.length > 0) addEmptyArrays(layout, fields)
    if (order) fields.$order = order
    return fields
  }
}

export function addEmptyArrays(layout: Layout, fields: Fields): void {
  for (const { key, branch } of layout.arrays) {
    if (Object.hasOwn(fields, key)) continue
    if (!branch || [...branch].some((other) => Object.hasOwn(fields, other))) setOwn(fields, key, [])
  }
}

function readMember(reading: Reading, reader: XmlReader, member: Member, fields: Fields): unknown {
  const { key } = member
  let items: unknown[] | undefined
  if (member.max > 1) {
    items = (member.isShadowed ? getOwn(fields, key) : fields[key]) as unknown[] | undefined
    if (!items) {
      items = []
      setOwn(fields, key, items)
    }
  }
  try {
    const value = readElement(reading, reader, member)
    if (items) items.push(value)
    else if (member.isShadowed) setOwn(fields, key, value)
    else fields[key] = value
    return value
  } catch (error) {
    throw within(items ? within(error, items.length) : error, key)
  }
}

/** An element that is no child of its own: the target of references, or SOAP 1.2's pointer to an rpc result. */
export function isBookkeeping(reading: Reading, reader: XmlReader, layout?: Layout): boolean {
  if (reader.namespace === RPC_12_NS) return true
  const id = idOf(reader)
  if (id === undefined || layout?.onlyMemberNamed(reader.local)) return false
  return reader.attribute(ENCODING_NS, 'root') === '0' || reading.references.isReferredTo(id)
}

/** The member for an element that the content model does not expect here; `undefined` if it goes to `$any`. */
function tolerate(reading: Reading, reader: XmlReader, layout: Layout): Member | undefined {
  const { strict, side, keepUnknown } = reading.options
  const { renamedResult } = reading
  if (renamedResult?.layout === layout && !layout.onlyMemberNamed(reader.local)) {
    renamedResult.local ??= reader.local
    if (renamedResult.local === reader.local) return layout.members[0]
  }
  const exact = layout.memberNamed(reader)
  const member = exact ?? layout.onlyMemberNamed(reader.local)
  if (member && !strict) return member
  if (exact)
    throw new Mismatch('is out of order, repeated, or after a required element that is missing').within(exact.key)
  if (member) throw expected(`the namespace "${member.namespace}"`, reader.namespace).within(member.key)
  const hasWildcard = layout.wildcards.length > 0
  if (!strict && (side === 'client' || keepUnknown || hasWildcard)) return undefined
  const hint = suggestion(reader.local, layout.byKey.keys())
  throw new Mismatch(`is not an element that the schema allows here${hint}`).within(shorten(reader.local))
}

/** Whether a second copy of a single element has the same value. */
function isSameAgain(reading: Reading, reader: XmlReader, member: Member, fields: Fields): boolean {
  if (reading.checked) throw new Mismatch('is given twice').within(member.key)
  const again = unlessMismatch(() => readElement(reading, reader.fork(reader.mark()), member))
  return isSameValue(again, fields[member.key])
}

/** Consumes an element into `$any`. */
export function keepUnknown(reading: Reading, reader: XmlReader, holder: { $any?: unknown }): void {
  if (reading.options.values.any === 'object') {
    holder.$any ??= {}
    gatherUntyped(holder.$any as Fields, reader.local, readUntyped(reader))
    return
  }
  holder.$any ??= []
  const fragments = holder.$any as string[]
  fragments.push(takeElement(reader))
}

function dropForbiddenNulls(reading: Reading, layout: Layout, fields: Fields, order?: string[]): void {
  for (const { key, nillable, max } of layout.members) {
    const value = getOwn(fields, key)
    const items = max > 1 ? ((value ?? []) as unknown[]) : [value]
    if (nillable || !items.includes(null)) continue
    if (reading.options.strict) throw forbiddenNil().within(key)
    let index = 0
    for (const one of order?.splice(0) ?? []) if (one !== key || items[index++] !== null) order?.push(one)
    if (max > 1)
      setOwn(
        fields,
        key,
        items.filter((item) => item !== null),
      )
    else delete fields[key]
  }
}
