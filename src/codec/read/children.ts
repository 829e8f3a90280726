// Reads the child elements of a complex type into an object. Children that come as the content model says take the
// short way. Any other child is placed by its name, with a warning or an error.
import { type Fields, getOwn, setOwn } from '../../base/index.js'
import { isBlank, type TagName, type XmlReader } from '../../xml/index.js'
import { Mismatch, within } from '../mismatch.js'
import { checkCounts, missing, wrongCount } from '../model/arrange.js'
import { type ContentModel, type LeafStep, LOST, type State } from '../model/content-model.js'
import { ANY_KEY, type Layout, type Member } from '../model/layout.js'
import { type ContentReader, forbiddenNil, requireNoText } from './content.js'
import { Departures, exactMember } from './departures.js'
import { readElement, readLeaf } from './element.js'
import type { Findings } from './findings.js'
import type { Reading } from './reading.js'
import type { ResultWatch } from './result.js'
import { CHARACTERS_PER_VALUE } from './text.js'
import { isBookkeeping, keepUnknown } from './unknown.js'
import { inspectAny } from './validity.js'

/** No byte of a message stands for these, so a client counts them too. */
const UNITS_PER_EMPTY_ARRAY = 1.25
const UNITS_PER_CHECK = 8
const INCOMPLETE = 'ends before its content is complete'

/** Reads the open element's children into `fields`. Stops and gives false at the first text that is not blank. */
export function readChildren(reading: Reading, reader: XmlReader, layout: Layout, fields: Fields): boolean {
  const children = new RecordReader(reading, layout, fields)
  while (reader.nextElement(children.takeLeaves(reader))) {
    if (!isBlank(reader.text) && !passesOverText(reading, reader, layout)) return false
    children.take(reader, children.match(reader))
  }
  if (!isBlank(reader.text) && !passesOverText(reading, reader, layout)) return false
  children.finish()
  return true
}

/** Validation goes on to the children that follow a text. */
function passesOverText(reading: Reading, reader: XmlReader, layout: Layout): boolean {
  if (reading.findings && !layout.isMixed) requireNoText(reading, reader)
  return reading.findings !== undefined
}

/** Holds the children of a record to its content model. */
export class RecordReader implements ContentReader {
  private readonly model: ContentModel
  private state: State
  private readonly order?: string[]
  private readonly result?: ResultWatch
  private last?: Member = undefined
  private anyNamespaces?: string[] = undefined
  /** How many items of each repeating member have gone elsewhere. */
  private passed?: Map<string, number> = undefined
  private departures?: Departures = undefined
  /** So far the automaton alone vouches for the children. */
  private isProven: boolean
  private isAtBookkeeping = false
  private hasForbiddenNull = false
  /** How many members that do not repeat have come. */
  private singles = 0

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
    private readonly fields: Fields,
  ) {
    this.model = layout.model()
    this.state = this.model.start
    this.isProven = this.model.isExact
    this.order = layout.isOrdered ? [] : undefined
    this.result = reading.result?.layout === layout && !reading.findings ? reading.result : undefined
    if (this.result) reading.result = undefined
  }

  /** Consumes children for as long as they are texts that have come here before. Gives names that may come next. */
  takeLeaves(reader: XmlReader): readonly TagName[] {
    let { state } = this
    if (!state.likelyLeaf || !reader.takesLeaves || this.reading.findings) return state.tags
    const { reading, fields, isProven, order } = this
    const { checked, options } = reading
    let count = 0
    let characters = 0
    for (;;) {
      let leaf: LeafStep | undefined = state.likelyLeaf
      while (leaf && !((isProven || leaf.repeats || !Object.hasOwn(fields, leaf.key)) && reader.nextLeaf(leaf)))
        leaf = leaf.rival
      if (!leaf) break
      const { member, key, glance } = leaf
      state = leaf.next
      this.last = member
      const value = glance && !(checked && leaf.hasFacets) ? glance(reader, options) : undefined
      if (value === undefined) {
        this.keep(member, readMember(reading, reader, member, fields, reader.leafText))
        continue
      }
      fields[key] = value
      order?.push(key)
      count++
      characters += reader.leafEnd - reader.leafStart
    }
    this.state = state
    this.singles += count
    reading.size += count + ((characters / CHARACTERS_PER_VALUE) | 0)
    reading.budget.spendOnServer(count)
    return state.tags
  }

  private keep(member: Member, value: unknown): void {
    if (value === null && !member.nillable && this.reading.checked) this.hasForbiddenNull = true
    if (member.max === 1) this.singles++
    this.order?.push(member.key)
  }

  match(reader: XmlReader): Member | undefined {
    const { reading, layout, model, state } = this
    let step = state.likely
    if (step?.member?.local !== reader.local || step.member.namespace !== reader.namespace) {
      step = model.step(state, exactMember(reading, layout, reader), reader.namespace)
      if (step?.member?.namespace === reader.namespace) state.expect(step, reader.tagName)
    } else if (state.likelyLeaf) state.expect(step, reader.tagName)
    let member = step?.member
    this.isAtBookkeeping = !step && isBookkeeping(reading, reader, layout)
    if (!step && !this.isAtBookkeeping) {
      this.departures ??= new Departures(reading, layout, this.fields, this.result)
      member = this.departures.memberFor(reader, state === LOST)
      step = member && model.step(state, member, member.namespace)
      if (step?.member !== member) step = undefined
      if (!step) this.isProven = false
      if (member && !step) this.departures.noteMisplaced(reader, member, this.last)
    }
    this.state = step?.next ?? (member ? LOST : state)
    this.last = member ?? this.last
    return member
  }

  take(reader: XmlReader, member: Member | undefined): void {
    const { reading, fields } = this
    if (member && (this.isProven || member.max > 1 || !Object.hasOwn(fields, member.key))) {
      this.keep(member, readMember(reading, reader, member, fields))
    } else if (member) {
      this.departures ??= new Departures(reading, this.layout, fields, this.result)
      for (let kept = this.departures.takeRepeated(reader, member); kept > 0; kept--) this.order?.push(ANY_KEY)
    } else if (this.isAtBookkeeping) reader.skip()
    else if (reading.findings) {
      this.anyNamespaces ??= []
      const { namespace } = reader
      if (inspectAny(reading, reader, this.layout, this.anyNamespaces.length)) this.anyNamespaces.push(namespace)
    } else {
      this.anyNamespaces ??= []
      this.anyNamespaces.push(reader.namespace)
      this.result?.noteUnknown(reader)
      keepUnknown(reading, reader, fields)
      this.order?.push(ANY_KEY)
    }
  }

  passOver({ key, max }: Member): void {
    this.passed ??= new Map()
    this.passed.set(key, (this.passed.get(key) ?? 0) + 1)
    if (max === 1 || !Object.hasOwn(this.fields, key)) setOwn(this.fields, key, max === 1 ? undefined : [])
  }

  finish(): Fields {
    const { reading, layout, fields, order, state, hasForbiddenNull } = this
    this.result?.finish(fields)
    if (hasForbiddenNull) dropForbiddenNulls(reading, layout, fields, order)
    const isInDoubt = !this.isProven || !state.isFinal || hasForbiddenNull
    if (isInDoubt && reading.findings) this.reportContent(reading.findings)
    else if (isInDoubt && reading.isFirst(layout, this.summary())) {
      reading.budget.spendOnServer(UNITS_PER_CHECK + layout.members.length / 2)
      if (reading.checked) this.checkContent()
      if (!reading.needsValues) this.warnOfContent()
    }
    if (layout.arrays.length + layout.nulls.length > 0) addEmptyArrays(reading, layout, fields)
    if (order) fields.$order = order
    layout.objects.note(fields, this.singles + layout.arrays.length + layout.attributes.length)
    return fields
  }

  /** All that the checks of the content depend on. They are slow, and most rows of a message are alike in this. */
  private summary(): string | object {
    const { fields, state } = this
    // What is rare is not worth a summary, and is like nothing else.
    if (this.passed || this.anyNamespaces) return {}
    let summary = `${state === LOST ? 2 : +state.isFinal}${+this.hasForbiddenNull}${+!this.departures?.explainsOrder}`
    for (const key in fields) {
      const value = fields[key]
      summary += Array.isArray(value) ? `,${key} ${value.length}` : `,${key}`
    }
    return summary
  }

  private countOf({ key, max }: Member): number {
    const value = getOwn(this.fields, key)
    return (this.passed?.get(key) ?? 0) + (value === undefined ? 0 : max > 1 ? (value as unknown[]).length : 1)
  }

  private checkCounts(needsValues: boolean, report?: (mismatch: Mismatch) => void): void {
    const { layout, state, anyNamespaces = [] } = this
    const counts = new Map(layout.members.map((member) => [member.key, this.countOf(member)]))
    checkCounts(layout, { counts, anyNamespaces }, state.isFinal && !this.hasForbiddenNull, needsValues, report)
  }

  private checkContent(needsValues = this.reading.needsValues): void {
    const { state } = this
    this.checkCounts(needsValues)
    if (needsValues && !state.isFinal && !this.departures?.explainsOrder)
      this.reading.tolerate('wrong-order', new Mismatch(state === LOST ? 'has its children out of order' : INCOMPLETE))
  }

  /** Reports once each member that is missing or too often there. Only if none is, the order is to blame. */
  private reportContent(findings: Findings): void {
    const { misplaced, explainsOrder } = this.departures ?? {}
    const reported = new Set<unknown>()
    this.checkCounts(true, (mismatch) => {
      const subject = mismatch.path[0] ?? mismatch.problem
      if (!reported.has(subject)) findings.report(mismatch, mismatch.kind === 'missing' ? undefined : misplaced?.at)
      reported.add(subject)
    })
    if (this.state.isFinal || explainsOrder || reported.size > 0) return
    const mismatch = misplaced && new Mismatch('is not allowed at this place').within(misplaced.member.key)
    findings.report(mismatch ?? new Mismatch(INCOMPLETE), misplaced?.at)
  }

  /** Counting is quick. The search for a more exact reason is not, so it runs only if nothing else explains the content. */
  private warnOfContent(): void {
    const { reading } = this
    let isExplained = this.state.isFinal || this.departures?.explainsOrder
    for (const member of this.layout.members) {
      const count = member.min > 0 || member.max > 1 ? this.countOf(member) : 0
      if (count >= member.min && count <= member.max) continue
      const code = count > member.max ? 'repeated-element' : 'missing-value'
      reading.warn(code, count === 0 ? missing(member.key) : wrongCount(member, count))
      isExplained = true
    }
    try {
      if (!isExplained) this.checkContent(true)
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error
      reading.warn(error.kind === 'missing' ? 'missing-value' : 'wrong-order', error)
    }
  }
}

/** Adds the values that no element stands for: empty arrays, and a class's nulls. */
export function addEmptyArrays({ budget }: Reading, layout: Layout, fields: Fields): void {
  for (const { key } of layout.nulls) {
    if (Object.hasOwn(fields, key)) continue
    budget.spend(UNITS_PER_EMPTY_ARRAY)
    setOwn(fields, key, null)
  }
  for (const { key, branch } of layout.arrays) {
    if (Object.hasOwn(fields, key)) continue
    if (branch && ![...branch].some((other) => Object.hasOwn(fields, other))) continue
    budget.spend(UNITS_PER_EMPTY_ARRAY)
    setOwn(fields, key, [])
  }
}

/** With `text`, the reader has consumed the element already. */
function readMember(reading: Reading, reader: XmlReader, member: Member, fields: Fields, text?: string): unknown {
  const { key } = member
  const { warnings } = reading
  const { count } = warnings
  const repeats = member.max > 1
  const items = (repeats ? (member.isShadowed ? getOwn(fields, key) : fields[key]) : undefined) as unknown[] | undefined
  try {
    const value =
      text === undefined ? readElement(reading, reader, member) : readLeaf(reading, member, text, reader.scope)
    if (warnings.count > count) warnings.within(count, key, ...(repeats ? [items?.length ?? 0] : []))
    // An array that is pushed to takes room for seventeen items, so the first item makes it.
    if (items) items.push(value)
    else if (member.isShadowed) setOwn(fields, key, repeats ? [value] : value)
    else fields[key] = repeats ? [value] : value
    return value
  } catch (error) {
    throw within(repeats ? within(error, items?.length ?? 0) : error, key)
  }
}

function dropForbiddenNulls(reading: Reading, layout: Layout, fields: Fields, order?: string[]): void {
  for (const { key, nillable, min, max } of layout.members) {
    const value = getOwn(fields, key)
    const items = max > 1 ? ((value ?? []) as unknown[]) : [value]
    if (nillable || !items.includes(null) || (reading.options.allowsMissing && min > 0 && max === 1)) continue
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
