// Writes an object as the attributes and children of a complex type. The schema decides their order, and not the
// object's keys.
import { type Fields, getOwn, isFields, suggestion } from '../../base/index.js'
import { checkContent, isWritable, parseExpandedName, XMLNS_NS } from '../../xml/index.js'
import { expected, Mismatch, shorten, within } from '../mismatch.js'
import { arrange, checkCounts, type Holdings, isMiscounted, missing, wrongCount } from '../model/arrange.js'
import { ANY_KEY, type AttributeMember, type Layout, Member } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { type Fragment, fragmentsOf } from './any.js'
import { writeSimple } from './binary.js'
import { closeElement, openElement, writeElement, writeNil, writeText, writeWhole } from './element.js'
import { deferItems, placeStreams } from './stream.js'
import { isStream } from './user-stream.js'
import { attributeXml, type Writing } from './writing.js'

const UNITS_PER_ARRANGEMENT = 4
const NO_ITEMS: readonly unknown[] = []
const RESERVED_KEYS = new Set(['$type', '$attributes', ANY_KEY, '$order', '$value', '$xml'])

export function writeRecord(
  writing: Writing,
  slot: Slot,
  layout: Layout,
  value: unknown,
  typeAttribute: string,
): undefined {
  const fields = fieldsOf(layout, value)
  const hasReservedKeys = checkKeys(writing, layout, fields)
  let attributes = typeAttribute
  if (layout.attributes.length > 0) attributes += writeDeclaredAttributes(writing, layout, fields)
  if (hasReservedKeys) {
    attributes += writeOtherAttributes(writing, fields.$attributes, layout)
    if (fields.$value === null) return writeNil(writing, slot, attributes)
    if (fields.$value !== undefined && !layout.text) throw new Mismatch('is only for simple content').within('$value')
    if (fields.$xml !== undefined) return writeWhole(writing, slot, attributes, writeMixed(writing, layout, fields))
  }
  if (!layout.text) {
    const contentStart = openElement(writing, slot, attributes)
    writeChildren(writing, layout, fields, hasReservedKeys)
    return closeElement(writing, slot, contentStart)
  }
  if (fields.$value === undefined && !slot.fixed) {
    if (slot.nillable) return writeNil(writing, slot, attributes)
    if (writing.needsValues) throw missing('$value')
    return writeWhole(writing, slot, attributes, '')
  }
  return writeSimple(writing, slot, layout.text, fields.$value, attributes, fields.contentType)
}

/** Simple content may be given bare, and so may the items of an `ArrayOf…` that `values.arrays` keeps wrapped. */
export function fieldsOf({ text, listItem }: Layout, value: unknown): Fields {
  if (isFields(value) && !((text || listItem) && isStream(value))) return value
  if (text) return { $value: value }
  if (listItem && listItem.max > 1 && (Array.isArray(value) || isStream(value))) return { [listItem.key]: value }
  throw expected('an object', value)
}

/** Refuses a key that the type lacks, except on a server, which passes over it. Says if any starts with `$`. */
export function checkKeys(writing: Writing, layout: Layout, fields: Fields): boolean {
  let hasReservedKeys = false
  let count = 0
  for (const key in fields) {
    // Keys mostly come in the schema's order, which spares looking them up.
    if (count < layout.members.length && key === layout.members[count++].key) continue
    if (key.charCodeAt(0) === 36 && RESERVED_KEYS.has(key)) hasReservedKeys = true
    else if (writing.options.side === 'client' && !layout.byKey.has(key) && fields[key] !== undefined) {
      throw new Mismatch(`is not a name that the schema has here${hintFor(key, layout)}`).within(shorten(key))
    }
  }
  return hasReservedKeys
}

function hintFor(key: string, layout: Layout): string {
  const keys = [...layout.byKey.keys(), ...(layout.text ? ['$value'] : [])]
  return suggestion(key, keys) || (keys.length > 0 && keys.length <= 12 ? `; it has ${keys.join(', ')}` : '')
}

const writeAttribute = (writing: Writing, { use }: AttributeMember, text: string): string =>
  attributeXml(writing, writing.qualify(use.name), text)

export function writeDeclaredAttributes(
  writing: Writing,
  layout: Layout,
  fields: Fields,
  render = writeAttribute,
): string {
  let xml = ''
  for (const attribute of layout.attributes) {
    const { key, use, scalar } = attribute
    const value = (key in Object.prototype ? getOwn(fields, key) : fields[key]) ?? undefined
    if (value === undefined && !(use.required && use.fixed)) {
      if (use.required && writing.needsValues) throw missing(key)
      continue
    }
    try {
      xml += render(writing, attribute, writeText(writing, scalar, value, use.fixed))
    } catch (error) {
      throw within(error, key)
    }
  }
  return xml
}

export function writeOtherAttributes(writing: Writing, attributes: unknown, layout?: Layout): string {
  if (attributes === undefined) return ''
  if (!isFields(attributes)) throw expected('an object', attributes).within('$attributes')
  const taken = new Set(layout?.attributes.map(({ use }) => `{${use.name.namespace}}${use.name.local}`))
  let xml = ''
  for (const [key, text] of Object.entries(attributes)) {
    try {
      const name = parseExpandedName(key)
      const expanded = `{${name.namespace}}${name.local}`
      if (!isWritable(name) || name.local === 'xmlns' || name.namespace === XMLNS_NS) {
        throw new Mismatch('is not the name of an attribute, such as {namespace}local')
      }
      if (taken.has(expanded)) throw new Mismatch('is an attribute that has a key of its own')
      if (typeof text !== 'string') throw expected('a string', text)
      taken.add(expanded)
      xml += attributeXml(writing, writing.names.qualify(name), text)
    } catch (error) {
      throw within(within(error, shorten(key)), '$attributes')
    }
  }
  return xml
}

/** Unless `standsAlone`, the XML is meant to take the default namespace of the element that holds it. */
export function checkedXml(writing: Writing, xml: unknown, standsAlone = true): string {
  try {
    if (typeof xml !== 'string') throw expected('XML as a string', xml)
    writing.parse(xml, checkContent)
    return standsAlone ? writing.embed(xml) : xml
  } catch (error) {
    throw within(error, '$xml')
  }
}

function writeMixed(writing: Writing, layout: Layout, fields: Fields): string {
  const { validate, values } = writing.options
  if (!layout.isMixed && (validate || values.invalid !== 'text')) {
    throw new Mismatch('is only for mixed content and anyType; raw() stands in for other content').within('$xml')
  }
  const rival = [...layout.members.map(({ key }) => key), ANY_KEY].find((key) => getOwn(fields, key) !== undefined)
  if (rival) throw new Mismatch('cannot go with $xml, which is the whole content').within(rival)
  return checkedXml(writing, fields.$xml)
}

/** A member's value, where `null` counts as absent if the element is optional and cannot be nil. */
function givenValue(member: Member, fields: Fields): unknown {
  const value = member.isShadowed ? getOwn(fields, member.key) : fields[member.key]
  return value === null && member.min === 0 && (!member.nillable || member.max > 1 || member.omitsNull)
    ? undefined
    : value
}

function itemsOf(member: Member, value: unknown): readonly unknown[] {
  if (value === undefined) return NO_ITEMS
  if (member.max === 1) return [value]
  if (Array.isArray(value)) return value
  const wanted = isStream(value) ? 'an array, since streaming cannot work in a choice or a group' : 'an array'
  throw expected(wanted, value).within(member.key)
}

export function writeMember(writing: Writing, member: Member, value: unknown, index: number): undefined {
  try {
    const holes = writing.deferred.length
    writeElement(writing, member, value)
    if (writing.deferred.length > holes) placeStreams(writing, holes, ...(member.max > 1 ? [index] : []), member.key)
  } catch (error) {
    throw within(member.max > 1 ? within(error, index) : error, member.key)
  }
}

/** For a required member that has no value, and would be filled in. */
const isOmitted = ({ options }: Writing, { fixed }: Member): boolean => options.wire.omitNil && !fixed

/** Decides which children there are, and in which order. `render` gets each: a message and `conform` have their own. */
export function writeChildren(
  writing: Writing,
  layout: Layout,
  fields: Fields,
  hasReservedKeys: boolean,
  render = writeMember,
): undefined {
  writing.enter(fields)
  if (layout.isLinear && !(hasReservedKeys && fields.$any !== undefined)) {
    for (const member of layout.members) {
      const value = givenValue(member, fields)
      if (member.max > 1) writeRepeated(writing, member, value, render)
      else if (value !== undefined) render(writing, member, value, 0)
      else if (member.min > 0 && member.canBeFilledIn) {
        if (!isOmitted(writing, member)) render(writing, member, value, 0)
      } else if (member.min > 0 && writing.needsValues) throw missing(member.key)
    }
  } else writeArranged(writing, layout, fields, render)
  writing.leave()
}

function writeRepeated(writing: Writing, member: Member, value: unknown, render: typeof writeMember): undefined {
  if (isStream(value)) return deferItems(writing, member, value, member.key)
  const items = itemsOf(member, value)
  if (isMiscounted(member, items.length, writing)) throw value ? wrongCount(member, items.length) : missing(member.key)
  for (let index = 0; index < items.length; index++) render(writing, member, items[index] ?? null, index)
}

function writeArranged(writing: Writing, layout: Layout, fields: Fields, render: typeof writeMember): undefined {
  writing.budget.spend(UNITS_PER_ARRANGEMENT + layout.members.length / 2)
  const items = new Map(layout.members.map((member) => [member.key, itemsOf(member, givenValue(member, fields))]))
  const fragments = fragmentsOf(writing, fields.$any, layout.wildcards[0], layout)
  const written = new Map<string, number>()
  for (const key of orderOf(writing, layout, fields.$order, items, fragments)) {
    const index = written.get(key) ?? 0
    const member = layout.byKey.get(key)
    written.set(key, index + 1)
    const value = items.get(key)?.[index]
    if (!(member instanceof Member)) writing.sink.add(fragments[index].xml)
    else if (member.max > 1 || value !== undefined || !isOmitted(writing, member)) render(writing, member, value, index)
  }
}

function orderOf(
  writing: Writing,
  layout: Layout,
  given: unknown,
  items: Map<string, readonly unknown[]>,
  fragments: Fragment[],
): string[] {
  const counts = new Map([...items].map(([key, list]) => [key, list.length]))
  const holdings: Holdings = { counts, anyNamespaces: fragments.map(({ namespace }) => namespace) }
  const { checked, needsValues } = writing
  const rules = { checked, needsValues, fillsIn: true }
  if (given === undefined || !layout.isOrdered) return arrange(layout, holdings, rules)
  const named = checkOrder(given, new Map(counts).set(ANY_KEY, fragments.length))
  const total = [...counts.values()].reduce((sum, count) => sum + count, fragments.length)
  let order = given as string[]
  if (order.length < total) {
    // It names only some keys, so it fills the places that those have in an order of our own.
    const queue = order.values()
    order = arrange(layout, holdings, rules).map((key) => (named.has(key) && queue.next().value) || key)
  }
  if (!needsValues) return order
  const model = layout.model()
  const namespaces = holdings.anyNamespaces.values()
  let state = model.start
  for (const key of order) {
    const member = layout.byKey.get(key) as Member | undefined
    const step = model.step(state, member, member?.namespace ?? (namespaces.next().value as string))
    if (!step && member) throw new Mismatch(`puts ${key} where the schema does not allow it`).within('$order')
    state = step?.next ?? state
  }
  if (!state.isFinal || !model.isExact) checkCounts(layout, holdings, state.isFinal, true)
  if (!state.isFinal) throw new Mismatch('ends before the content is complete').within('$order')
  return order
}

/** Checks that `$order` has one entry for each item of every key that it names, and gives those keys. */
function checkOrder(order: unknown, counts: ReadonlyMap<string, number>): Set<string> {
  if (!Array.isArray(order)) throw expected('an array of keys', order).within('$order')
  const mentions = new Map<string, number>()
  for (const key of order) mentions.set(key, (mentions.get(key) ?? 0) + 1)
  for (const [key, count] of mentions) {
    if (!counts.has(key)) throw expected('the keys of child elements', key).within('$order')
    if (count === counts.get(key)) continue
    throw new Mismatch(`names ${key} ${count} times, but the value has ${counts.get(key)}`).within('$order')
  }
  return new Set(mentions.keys())
}
