// The rules of XML Schema that change no value, so that only validation looks at them: what `xsi:` attributes may say,
// what a wildcard holds, and that IDs differ.
import type { Fields } from '../../base/index.js'
import { admits, isValidlyDerived, normalizeSpace, type Type, type Wildcard, XSI_NS } from '../../schema/index.js'
import { type Attribute, isBlank, isTrueText, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten, shownName } from '../mismatch.js'
import { ANY_KEY, type Layout } from '../model/layout.js'
import { recordSlot, Slot } from '../model/slot.js'
import { type Scalar, scalarOf } from '../scalars/scalar.js'
import { ANY_ITEM } from './any.js'
import { readElement } from './element.js'
import type { Reading } from './reading.js'
import { parseText } from './text.js'

const XSI_ATTRIBUTES = ['type', 'nil', 'schemaLocation', 'noNamespaceSchemaLocation']
const LENIENT_FIRST = ['skip', 'lax', 'strict'] as const

/** Checks what an element's start tag says, and gives the place by which to read the element. */
export function checkStartTag(reading: Reading, reader: XmlReader, slot: Slot): Slot {
  // The SOAP encoding has its own rules for types and nil.
  if (reading.isEncoded) return slot
  if (slot.element.abstract) throw new Mismatch('is abstract, so only an element that substitutes for it may be used')
  for (const attribute of reader.attributes)
    if (attribute.namespace === XSI_NS && !XSI_ATTRIBUTES.includes(attribute.local))
      reading.refuse(new Mismatch(`has the attribute ${shownName(attribute)}, which XML Schema does not define`))
  const nil = reader.attribute(XSI_NS, 'nil')
  if (nil !== undefined) checkNil(reading, slot, nil)
  const place = placeOfStatedType(reading, reader, slot)
  const { shape } = place
  // An object's reader sees to this itself.
  if (shape.kind !== 'record' && shape.type?.kind === 'complex' && shape.type.abstract)
    throw new Mismatch(`needs an xsi:type, since ${shape.type.name?.local} is abstract`)
  if (!reading.options.isDocument) return place
  checkText(reading, reader, place, isTrueText(nil))
  // A map's reader asks less of its entries than their type does.
  return shape.kind === 'map' ? recordSlot(reading.codec, shape.type, place) : place
}

/** Whether a nil element may be nil is checked where it is read. */
function checkNil(reading: Reading, { nillable, fixed }: Slot, text: string): void {
  if (isTrueText(text.toLowerCase())) {
    if (fixed && nillable) reading.refuse(new Mismatch('is nil, but has a fixed value'))
  } else if (!/^\s*(false|0)\s*$/.test(text)) reading.refuse(expected('a boolean as xsi:nil', text))
  else if (!nillable) reading.refuse(new Mismatch('has xsi:nil, but is not nillable'))
}

/** The reader follows an `xsi:type` only where that adds to the value. Its other types must hold too. */
function placeOfStatedType(reading: Reading, reader: XmlReader, slot: Slot): Slot {
  const reference = reader.attribute(XSI_NS, 'type')
  const name = reference === undefined ? undefined : reader.scope.resolve(reference)
  const stated = name && reading.codec.schemas.type(name)
  const declared = slot.shape.type
  if (!stated || !declared || stated === declared) return slot
  if (!isValidlyDerived(stated, declared, slot.element.block)) {
    const problem = `xsi:type names ${shorten(name.local)}, which may not stand for ${declared.name?.local ?? 'its type'}`
    throw new Mismatch(problem)
  }
  const { element, nillable, fixed } = slot
  return new Slot(reading.codec, { ...element, nillable, fixed, type: (): Type => stated })
}

/** Text that the reader passes over: white space where nothing may be, and what should be a fixed value. */
function checkText(reading: Reading, reader: XmlReader, { shape, fixed }: Slot, isNil: boolean): void {
  const layout = shape.kind === 'record' ? shape.layout : undefined
  const takesAnyText = shape.kind === 'any' || layout?.isMixed
  const isEmpty = isNil || (layout && !layout.text && !takesAnyText && layout.root.keys.size === 0)
  if (!isEmpty && !(takesAnyText && fixed)) return
  const content = reader.fork(reader.mark())
  const hasChildren = content.nextChild()
  const { text } = content
  if (isEmpty && !hasChildren && text !== '' && isBlank(text))
    reading.refuse(new Mismatch('must be empty, but holds white space'))
  else if (!isEmpty && fixed && (hasChildren || (text !== '' && text !== fixed.text)))
    reading.refuse(expected(`the fixed value ${JSON.stringify(fixed.text)}`, text))
}

/** For a text that its type has taken. */
export function checkAtom({ findings, options }: Reading, { type, family }: Scalar, text: string): void {
  if (family === 'base64Binary' && !isPadded(text)) throw expected('base64 text with its padding', text)
  if (type.builtin !== 'ID' || !options.isDocument || !findings) return
  const id = normalizeSpace(text, 'collapse')
  if (findings.ids.has(id)) throw expected('an ID that nothing else in the document has', id)
  findings.ids.add(id)
}

function isPadded(base64: string): boolean {
  let length = 0
  for (let at = 0; at < base64.length; at++) if (base64.charCodeAt(at) > 32) length++
  return length % 4 === 0
}

/** Consumes a child that goes to `$any`. Says whether a wildcard admits it; if none does, that is reported already. */
export function inspectAny(reading: Reading, reader: XmlReader, { wildcards }: Layout, index: number): boolean {
  const open = wildcards.filter((wildcard) => admits(wildcard, reader.namespace))
  const process = LENIENT_FIRST.find((one) => open.some((wildcard) => wildcard.process === one))
  const { warnings } = reading
  const { count } = warnings
  inspectByName(reading, reader, process ?? 'skip')
  warnings.within(count, ANY_KEY, index)
  return process !== undefined
}

/** Consumes an element of `anyType` that names no type. Whatever in it is declared must be valid. */
export function inspectUntyped(reading: Reading, reader: XmlReader): Fields {
  const { warnings } = reading
  for (const attribute of reader.attributes) checkWildcardAttribute(reading, reader, attribute, 'lax')
  while (reader.nextChild()) {
    const [{ count }, { local }] = [warnings, reader]
    inspectByName(reading, reader, 'lax')
    warnings.within(count, shorten(local))
  }
  return {}
}

/** A WSDL often leaves what its wildcards hold to schemas that it does not name, so in a message that may be unknown. */
function inspectByName(reading: Reading, reader: XmlReader, process: Wildcard['process']): void {
  const { codec, options } = reading
  const element = process === 'skip' ? undefined : codec.schemas.element(reader)
  if (element && codec.schemas.isGiven('element', reader))
    return void readElement(reading, reader, codec.slotOf(element))
  if (process !== 'skip' && !element && options.isDocument) {
    const isKnown = process === 'lax' || reader.attribute(XSI_NS, 'type') !== undefined
    // Without a declaration, xsi:nil means nothing.
    reader.attributes = reader.attributes.filter(({ namespace, local }) => namespace !== XSI_NS || local !== 'nil')
    if (isKnown) return void readElement(reading, reader, codec.slotOf(ANY_ITEM))
    reading.refuse(new Mismatch(`is the element ${shownName(reader)}, ${UNDECLARED}`))
  }
  reader.skip()
}

const UNDECLARED = 'which must be declared, but is in none of the schemas that were loaded'

export function checkWildcardAttribute(
  reading: Reading,
  { scope }: XmlReader,
  attribute: Attribute,
  process: Wildcard['process'],
): void {
  if (process === 'skip' || !reading.options.isDocument || attribute.namespace === XSI_NS) return
  const declared = reading.codec.schemas.attribute(attribute)
  try {
    if (declared) parseText(reading, scalarOf(declared.type), attribute.value, scope, declared.fixed)
    else if (process === 'strict') throw new Mismatch(`is an attribute ${UNDECLARED}`)
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error
    reading.refuse(error.within(shownName(attribute)).within('$attributes'))
  }
}
