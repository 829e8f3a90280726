import { type Fields, setOwn } from '../../base/index.js'
import { admits } from '../../schema/index.js'
import { type Attribute, expandedName, innerXml, isBlank, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten, within } from '../mismatch.js'
import { missing } from '../model/arrange.js'
import { ANY_KEY, type AttributeMember, type Layout } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { readChildren } from './children.js'
import { isProtocolAttribute, type Markers } from './markers.js'
import type { Reading } from './reading.js'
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
  const fields = openRecord(reading, reader, layout, markers, label)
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

/** The object of an element, with what its start tag says. */
export function openRecord(
  reading: Reading,
  reader: XmlReader,
  layout: Layout,
  markers: Readonly<Markers>,
  label?: string,
): Fields {
  const fields: Fields = reading.created({})
  if (label) fields.$type = label
  if (reading.checked && layout.type.abstract) throw new Mismatch(`needs an xsi:type, since ${layout.name} is abstract`)
  if (reader.attributes.length > 0 || layout.attributes.length > 0)
    readAttributes(reading, reader, layout, markers, fields)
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
