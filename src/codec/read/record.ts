import { type Fields, setOwn } from '../../base/index.js'
import { admits } from '../../schema/index.js'
import { type Attribute, innerXml, keyOf, type QName, sameName, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten, shownName, within } from '../mismatch.js'
import { missing } from '../model/arrange.js'
import { ANY_KEY, type AttributeMember, type Layout } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { readChildren } from './children.js'
import { wrongNamespace } from './content.js'
import { isData, type Markers } from './markers.js'
import type { Reading } from './reading.js'
import { countsAsAbsent, parseText, readText } from './text.js'
import { checkWildcardAttribute } from './validity.js'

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
    if (fields.$value === null && reading.needsValues && !slot.nillable) throw missing('$value')
    return fields
  }
  const { tagStart, scope, depth } = reader
  if (readChildren(reading, reader, layout, fields)) return fields
  if (!layout.isMixed && reading.options.values.invalid !== 'text')
    throw expected('elements', reader.text.trim()).of('text')
  if (!layout.isMixed)
    reading.warnings.add('invalid-text', `${slot.local} holds text where elements belong, and is kept as $xml`)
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
  const fields: Fields = reading.created(layout.objects.make())
  if (label) fields.$type = label
  if (layout.type.abstract) {
    const mismatch = new Mismatch(`needs an xsi:type, since ${layout.name} is abstract`)
    if (reading.checked) throw mismatch
    reading.warn('unknown-type', mismatch)
  }
  if (reader.attributes.length > 0 || layout.attributes.length > 0)
    readAttributes(reading, reader, layout, markers, fields)
  return fields
}

function attributeMember(reading: Reading, layout: Layout, attribute: Attribute): AttributeMember | undefined {
  for (const member of layout.attributes) if (sameName(member.use.name, attribute)) return member
  const namesakes = layout.attributes.filter(({ use }) => use.name.local === attribute.local)
  const isForWildcard = layout.anyAttribute && admits(layout.anyAttribute, attribute.namespace)
  return namesakes.length === 1 && !isForWildcard && !reading.options.strict ? namesakes[0] : undefined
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
    if (!isData(attribute, markers)) continue
    let member = layout && attributeMember(reading, layout, attribute)
    const declaredIn = member?.use.name.namespace ?? namespace
    if (declaredIn !== namespace && reader.attribute(declaredIn, local) !== undefined) member = undefined
    count++
    if (member) {
      if (declaredIn !== namespace)
        reading.warn('wrong-namespace', wrongNamespace(declaredIn, namespace).within(member.key))
      const parsed = readAttribute(reading, reader, member, value)
      if (parsed !== null || !reading.checked) setOwn(fields, member.key, parsed)
      continue
    }
    const wildcard = layout?.anyAttribute && admits(layout.anyAttribute, namespace) ? layout.anyAttribute : undefined
    if (layout && !wildcard) reading.tolerate('unknown-attribute', unknownAttribute(attribute))
    else if (wildcard && reading.findings) checkWildcardAttribute(reading, reader, attribute, wildcard.process)
    reading.budget.spendOnKey(local)
    // A key with a namespace is joined anew each time.
    reading.budget.spend((fields.$attributes ? 0.5 : 1.5) + (namespace ? 2.5 : 0))
    fields.$attributes ??= {}
    setOwn(fields.$attributes as Fields, keyOf(attribute, reading.budget), value)
  }
  // XML Schema wants the required attributes even of a nil element, which SOAP stacks send bare.
  if (layout && !(markers.isNil && count === 0 && !(reading.findings && reading.options.isDocument))) {
    for (const { key, use } of layout.attributes)
      if (use.required && !Object.hasOwn(fields, key)) reading.lack(missing(key))
  }
  return count
}

const unknownAttribute = (name: QName, fate = ''): Mismatch =>
  new Mismatch(`has the attribute ${shownName(name)}, which the schema does not allow${fate}`)

/** For an element whose value has no place for attributes. */
export function dropAttributes(reading: Reading, reader: XmlReader, markers: Readonly<Markers>): void {
  for (const attribute of reader.attributes) {
    if (!isData(attribute, markers)) continue
    reading.budget.spend(1)
    const fate = reading.options.strict ? '' : `, so it is left out of ${shorten(reader.local)}`
    reading.tolerate('unknown-attribute', unknownAttribute(attribute, fate))
  }
}

function readAttribute(reading: Reading, reader: XmlReader, member: AttributeMember, text: string): unknown {
  const { warnings } = reading
  const { count } = warnings
  try {
    if (countsAsAbsent(reading, member.scalar, text, member.key)) return null
    return parseText(reading, member.scalar, text, reader.scope, member.use.fixed)
  } catch (error) {
    if (!(reading.findings && error instanceof Mismatch)) throw within(error, member.key)
    reading.findings.report(error)
    return text
  } finally {
    if (warnings.count > count) warnings.within(count, member.key)
  }
}
