import { type Fields, getOwn, isSameValue, setOwn, suggestion } from '../../base/index.js'
import { admits } from '../../schema/index.js'
import {
  type Attribute,
  expandedName,
  gatherUntyped,
  innerXml,
  isBlank,
  readUntyped,
  takeElement,
  type XmlReader,
} from '../../xml/index.js'
import { expected, Mismatch, shorten, unlessMismatch, within } from '../mismatch.js'
import { checkCounts, missing } from '../model/arrange.js'
import { LOST, type State } from '../model/content-model.js'
import { ANY_KEY, type AttributeMember, type Layout, type Member } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { ENCODING_NS, RPC_12_NS } from '../namespaces.js'
import { readElement } from './element.js'
import { isProtocolAttribute, type Markers } from './markers.js'
import type { Reading } from './reading.js'
import { idOf } from './references.js'
import { parseText, readText } from './text.js'

/** Consumes an element of a complex type that maps to an object. */
export function readRecord(
  reading: Reading,
  reader: XmlReader,
  slot: Slot,
  layout: Layout,
  markers: Readonly<Markers>,
  label?: string,
): Fields {
  const fields: Fields = reading.created({})
  if (label) fields.$type = label
  if (reading.checked && layout.type.abstract) throw new Mismatch(`needs an xsi:type, since ${layout.name} is abstract`)
  if (reader.attributes.length > 0 || layout.attributes.length > 0) {
    readAttributes(reading, reader, layout, markers, fields)
  }
  if (layout.text) {
    fields.$value = readText(reading, reader, layout.text, slot)
    if (fields.$value === null && reading.checked && !slot.nillable) throw missing('$value')
    return fields
  }
  const { tagStart, scope, depth } = reader
  if (readChildren(reading, reader, layout, fields)) return fields
  if (!layout.isMixed && reading.options.values.invalid !== 'text') throw expected('elements', reader.text.trim())
  reader.skip(depth)
  for (const key of [...layout.members.map((member) => member.key), ANY_KEY]) delete fields[key]
  fields.$xml = innerXml(reader, { start: tagStart, outerScope: scope })
  return fields
}

function attributeMember(reading: Reading, layout: Layout, attribute: Attribute): AttributeMember | undefined {
  const namesakes = layout.attributes.filter(({ use }) => use.name.local === attribute.local)
  const exact = namesakes.find(({ use }) => use.name.namespace === attribute.namespace)
  const isForWildcard = layout.anyAttribute && admits(layout.anyAttribute, attribute.namespace)
  return exact ?? (namesakes.length === 1 && !isForWildcard && !reading.options.strict ? namesakes[0] : undefined)
}

/** Adds the attributes that are data to `fields`, and gives their number. */
export function readAttributes(
  reading: Reading,
  reader: XmlReader,
  layout: Layout | undefined,
  markers: Readonly<Markers>,
  fields: Fields,
): number {
  let count = 0
  for (const attribute of reader.attributes) {
    const { namespace, local, value } = attribute
    if (isProtocolAttribute(attribute)) continue
    let member = layout && attributeMember(reading, layout, attribute)
    const declaredIn = member?.use.name.namespace ?? namespace
    if (declaredIn !== namespace && reader.attribute(declaredIn, local) !== undefined) member = undefined
    if (!member && namespace === '' && (local === 'id' || local === 'href') && markers[local] !== undefined) continue
    count++
    if (member) {
      const parsed = readAttribute(reading, reader, member, value)
      if (parsed !== null || !reading.checked) setOwn(fields, member.key, parsed)
      continue
    }
    if (reading.options.strict && layout && !(layout.anyAttribute && admits(layout.anyAttribute, namespace))) {
      throw new Mismatch(`has the attribute ${shorten(expandedName(attribute))}, which the schema does not allow`)
    }
    fields.$attributes ??= {}
    setOwn(fields.$attributes as Fields, expandedName(attribute), value)
  }
  if (reading.checked && layout && !(markers.isNil && count === 0)) {
    for (const { key, use } of layout.attributes) if (use.required && !Object.hasOwn(fields, key)) throw missing(key)
  }
  return count
}

function readAttribute(reading: Reading, reader: XmlReader, member: AttributeMember, text: string): unknown {
  if (!member.scalar.takesEmpty && isBlank(text) && !reading.options.strict) return null
  try {
    return parseText(reading, member.scalar, text, reader.scope, member.use.fixed)
  } catch (error) {
    throw within(error, member.key)
  }
}

/** Reads the open element's children into `fields`. Stops and gives false at the first text that is not blank. */
export function readChildren(reading: Reading, reader: XmlReader, layout: Layout, fields: Fields): boolean {
  const model = layout.model()
  const order: string[] | undefined = layout.isOrdered ? [] : undefined
  let anyNamespaces: string[] | undefined
  let state: State = model.start
  /** So far the automaton alone vouches for the children. */
  let isProven = model.isExact
  let hasForbiddenNull = false
  while (reader.nextChild()) {
    if (!isBlank(reader.text)) return false
    let step = state.likely
    if (step?.member?.local !== reader.local || step.member.namespace !== reader.namespace) {
      step = model.step(state, layout.memberNamed(reader), reader.namespace)
    }
    let member = step?.member
    if (!step && isBookkeeping(reading, reader, layout)) {
      reader.skip()
      continue
    }
    if (!step) {
      member = tolerate(reading, reader, layout)
      step = member && model.step(state, member, member.namespace)
      if (step?.member !== member) step = undefined
      if (!step) isProven = false
    }
    state = step?.next ?? (member ? LOST : state)
    if (member && !isProven && member.max === 1 && Object.hasOwn(fields, member.key)) {
      if (isSameAgain(reading, reader, member, fields)) continue
      member = undefined
    }
    if (member) {
      const value = readMember(reading, reader, member, fields)
      if (value === null && !member.nillable && reading.checked) hasForbiddenNull = true
    } else {
      anyNamespaces ??= []
      anyNamespaces.push(reader.namespace)
      keepUnknown(reading, reader, fields)
    }
    order?.push(member?.key ?? ANY_KEY)
  }
  if (!isBlank(reader.text)) return false
  if (hasForbiddenNull) dropForbiddenNulls(reading, layout, fields, order)
  if (reading.checked && (!isProven || !state.isFinal || hasForbiddenNull)) {
    checkPresence(layout, fields, anyNamespaces ?? [], state.isFinal && !hasForbiddenNull)
    if (reading.options.strict && !state.isFinal) throw new Mismatch('ends before its content is complete')
  }
  if (layout.arrays.length > 0) addEmptyArrays(layout, fields)
  if (order) fields.$order = order
  return true
}

function addEmptyArrays(layout: Layout, fields: Fields): void {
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
  if (renamedResult?.layout === layout && renamedResult.local === reader.local) return layout.members[0]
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

/** Consumes a second copy of a single element if it has the same value, and says whether it did. */
function isSameAgain(reading: Reading, reader: XmlReader, member: Member, fields: Fields): boolean {
  if (reading.checked) throw new Mismatch('is given twice').within(member.key)
  const again = unlessMismatch(() => readElement(reading, reader.fork(reader.mark()), member))
  if (!isSameValue(again, fields[member.key])) return false
  reader.skip()
  return true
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
    if (reading.options.strict) throw new Mismatch('is nil, but not nillable').within(key)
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

function checkPresence(layout: Layout, fields: Fields, anyNamespaces: string[], isInOrder: boolean): void {
  const counts = new Map<string, number>()
  for (const { key, max } of layout.members) {
    const value = getOwn(fields, key)
    if (value !== undefined) counts.set(key, max > 1 ? (value as unknown[]).length : 1)
  }
  checkCounts(layout, { counts, anyNamespaces }, isInOrder)
}
