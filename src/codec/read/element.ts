// Reads one element into a value. Its attributes come first, since they can make it nil, a reference or of another
// type; its `Shape` then decides how the content is read.
import { asUsersBytes, type Fields } from '../../base/index.js'
import { type ComplexType, derivesFrom, familyOf, type SimpleType, type Type } from '../../schema/index.js'
import { isBlank, type Scope, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten } from '../mismatch.js'
import { type Shape, type SimpleShape, tagOf } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import type { Scalar } from '../scalars/scalar.js'
import { readAny } from './any.js'
import { ArrayReader, ListReader, readItems, readMap } from './collection.js'
import { forbiddenNil } from './content.js'
import { type Markers, NO_MARKERS, readMarkers } from './markers.js'
import { cannotStream, type Reading } from './reading.js'
import { dropAttributes, readAttributes, readRecord } from './record.js'
import { readText, valueOfText } from './text.js'
import { checkStartTag } from './validity.js'

/** Consumes the element that the reader stands on, and gives its value. */
export function readElement(reading: Reading, reader: XmlReader, slot: Slot): unknown {
  return reading.findings ? inspectElement(reading, reader, slot) : readValue(reading, reader, slot)
}

const inspectElement = (reading: Reading, reader: XmlReader, slot: Slot): unknown =>
  reading.findings?.inspect(reader, () => readValue(reading, reader, checkStartTag(reading, reader, slot)))

function readValue(reading: Reading, reader: XmlReader, slot: Slot): unknown {
  const { shape } = slot
  noteElement(reading, slot)
  if (reader.attributes.length === 0) return readShape(reading, reader, slot, shape, NO_MARKERS)
  return readAttributed(reading, reader, slot, shape)
}

/** The value of an element of a simple type that has no attributes, and this text. */
export function readLeaf(reading: Reading, slot: Slot, text: string, scope: Scope): unknown {
  noteElement(reading, slot)
  return valueOfText(reading, (slot.shape as SimpleShape).scalar, slot, text, scope)
}

function noteElement(reading: Reading, slot: Slot): void {
  reading.size++
  reading.budget.spendOnServer(1)
  if (slot.guessedType) tolerateGuess(reading, slot)
}

function tolerateGuess(reading: Reading, { guessedType }: Slot): void {
  reading.tolerate(
    'undeclared-prefix',
    new Mismatch(`has the type ${guessedType}, whose prefix the contract does not declare`),
  )
}

/** Attributes may make an element a reference, the target of one, nil, or of another type. */
function readAttributed(reading: Reading, reader: XmlReader, slot: Slot, shape: Shape): unknown {
  const markers = readMarkers(reader, shape, !reading.options.isDocument)
  const { href, id } = markers
  if (href?.startsWith('#')) {
    const target = reading.references.targetOf(href.slice(1))
    if (target && reading.references.isRepeated(href.slice(1))) {
      throw new Mismatch(`refers to ${shorten(href)}, which is the id of several elements`)
    }
    if (target) {
      const { depth } = reader
      reader.skip()
      return readShared(reading, slot, href.slice(1), depth, () => reader.fork(target))
    }
    if (reading.isEncoded || !takesAnyAttribute(shape))
      throw reading.root
        ? new Mismatch(`refers to ${shorten(href)}, which the message lacks`)
        : cannotStream('holds references (multiRef)')
  } else if (href !== undefined && /^cid:/i.test(href) && (reading.attachments || shape.kind === 'simple')) {
    reader.skip()
    const isText = shape.kind === 'simple' && shape.scalar.family === 'string'
    return isText ? reading.attachment(href, true).toString() : asUsersBytes(reading.attachment(href))
  }
  if (id === undefined || !reading.references.isReferredTo(id)) {
    // In literal use, an `id` or `href` that is no part of a reference is data.
    if (!reading.isEncoded) markers.id = markers.href = undefined
    return readMarked(reading, reader, slot, markers)
  }
  const { depth } = reader
  const value = readShared(reading, slot, id, depth, () => reader)
  // If a reference has led here before, the element is still to be consumed.
  reader.skip(depth)
  return value
}

const takesAnyAttribute = (shape: Shape): boolean =>
  shape.kind === 'any' || (shape.kind === 'record' && shape.layout.anyAttribute !== undefined)

/** Reads an element that has an id once, and gives the same value to all that refer to it. */
function readShared(reading: Reading, slot: Slot, id: string, depth: number, open: () => XmlReader): unknown {
  const known = reading.references.referent(id, slot.shape)
  if (known) {
    if (known.value === undefined) throw new Mismatch(`the reference #${shorten(id)} leads back to itself`)
    reading.expand(known.size)
    return known.value
  }
  const referent = reading.references.addReferent(id, slot.shape)
  const reader = open()
  const markers = readMarkers(reader, slot.shape)
  const next = markers.href?.startsWith('#') ? markers.href.slice(1) : undefined
  const nextTarget = next === undefined ? undefined : reading.references.targetOf(next)
  reading.awaited = referent
  const read = (): unknown =>
    next !== undefined && nextTarget
      ? readShared(reading, slot, next, 1, () => reader.fork(nextTarget))
      : readMarked(reading, reader, slot, markers)
  const { findings } = reading
  const value = reading.readReferent(referent, reader, depth, findings ? () => findings.inspect(reader, read) : read)
  reading.awaited = undefined
  return value
}

/** The derived type that an element's `xsi:type` names in place of the declared one. */
export function statedDerivedType(
  reading: Reading,
  reader: XmlReader,
  shape: Shape,
  { type }: Markers,
): ComplexType | undefined {
  if (type === undefined || shape.kind === 'any') return undefined
  const named = namedType(reading, reader, type)
  if (named?.kind === 'simple' && shape.kind === 'simple') refuseOtherBinary(named, shape.scalar)
  if (named?.kind !== 'complex' || named === shape.type || (shape.kind !== 'record' && shape.kind !== 'simple'))
    return undefined
  if (derivesFrom(named, shape.type)) return named
  if (shape.type.name)
    reading.tolerate(
      'unknown-type',
      new Mismatch(`xsi:type names ${shorten(type)}, which does not derive from ${shape.type.name.local}`),
    )
  return undefined
}

/** Much hexadecimal text is also base64, of other bytes. */
function refuseOtherBinary(named: SimpleType, { family }: Scalar): void {
  const stated = family?.endsWith('Binary') ? familyOf(named) : undefined
  if (stated !== family && stated?.endsWith('Binary'))
    throw new Mismatch(`has the xsi:type ${stated}, but the contract says ${family}`).of('structure')
}

/** Consumes a nil element. */
function skipNil(reading: Reading, reader: XmlReader, { oddNil }: Markers): void {
  const { depth } = reader
  if (oddNil) reading.tolerate('invalid-text', expected('true or 1 as xsi:nil', oddNil))
  if (!reader.nextChild() && isBlank(reader.text)) return
  reading.tolerate(
    'invalid-text',
    new Mismatch(`is nil, but has content${reading.options.strict ? '' : ', which is left out'}`),
  )
  reader.skip(depth)
}

function readMarked(reading: Reading, reader: XmlReader, slot: Slot, markers: Markers): unknown {
  const { codec } = reading
  const derived = statedDerivedType(reading, reader, slot.shape, markers)
  const label = derived && !tagOf(derived) ? codec.labelOf(derived, slot.shape.type as Type) : undefined
  const shape: Shape = derived ? { kind: 'record', type: derived, layout: codec.layoutOf(derived) } : slot.shape
  if (shape.kind !== 'record' && shape.kind !== 'any') dropAttributes(reading, reader, markers)
  if (!markers.isNil) return readShape(reading, reader, slot, shape, markers, label)
  if (!slot.nillable) reading.warnings.add('missing-value', `${slot.local} is nil, but not nillable`)
  if (reading.checked && !slot.nillable) {
    if (reading.findings) throw forbiddenNil()
    // Its container counts it as absent, whatever attributes it carries.
    skipNil(reading, reader, markers)
    return null
  }
  const fields: Fields = label ? { $type: label, $value: null } : { $value: null }
  const count = readAttributes(reading, reader, shape.kind === 'record' ? shape.layout : undefined, markers, fields)
  skipNil(reading, reader, markers)
  return count > 0 && (shape.kind === 'record' || shape.kind === 'any') ? fields : null
}

/** The type that an `xsi:type` names; `undefined` if the contract does not know it. */
export function namedType(reading: Reading, reader: XmlReader, reference: string): Type | undefined {
  const type = reading.codec.typeNamed(reference, reader.scope)
  if (type) return type
  reading.tolerate('unknown-type', new Mismatch(`xsi:type names ${shorten(reference)}, which the contract lacks`))
  return reading.codec.schemas.guessType(reference, !reader.scope.resolve(reference))
}

export function readShape(
  reading: Reading,
  reader: XmlReader,
  slot: Slot,
  shape: Shape,
  markers: Readonly<Markers>,
  label?: string,
): unknown {
  switch (shape.kind) {
    case 'simple':
      return readText(reading, reader, shape.scalar, slot)
    case 'record':
      return readRecord(reading, reader, slot, shape.layout, markers, label)
    case 'list':
      return readItems(reading, reader, new ListReader(reading, reader, shape, markers))
    case 'array':
      return readItems(reading, reader, new ArrayReader(reading, reader, shape, markers))
    case 'map':
      return readMap(reading, reader, shape)
    case 'any':
      return readAny(reading, reader, slot, markers)
  }
}
