// Checks a value as sending would, and gives it as its receiver would get it, with no XML in between. The rules are the
// writer's and the reader's own functions; a property test holds the outcome to that of writing and reading.
import { type Fields, isFields, setOwn } from '../../base/index.js'
import { ANY_TYPE, type Type } from '../../schema/index.js'
import { isVerbatim, Scope } from '../../xml/index.js'
import { expected, Mismatch, mapItems, shorten, within, withinKey } from '../mismatch.js'
import { missing } from '../model/arrange.js'
import { isAnySimpleType } from '../model/codec.js'
import type { Layout } from '../model/layout.js'
import { type MapShape, type Shape, tagOf } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { isRaw } from '../raw.js'
import { asAnyValue } from '../read/any.js'
import { addEmptyArrays } from '../read/children.js'
import { keyText, mapsWithReservedKeys } from '../read/collection.js'
import { parseText, valueOfText } from '../read/text.js'
import { bytesOf } from '../scalars/primitives.js'
import type { Scalar } from '../scalars/scalar.js'
import { naturalType, takesNoType } from '../write/any.js'
import { countedItems, itemsIn, rowOf, sizesOf } from '../write/collection.js'
import { checkNil, derivedType, labelledType, labelledValue, writeText } from '../write/element.js'
import { checkKeys, fieldsOf, writeChildren, writeDeclaredAttributes } from '../write/record.js'
import { isStream } from '../write/user-stream.js'
import { carriable } from '../write/writing.js'
import { Conforming, type ConformPolicy } from './conforming.js'

/** What a value adds to its element, if it must be converted. */
const [UNITS_PER_TEXT, UNITS_PER_BYTES] = [1, 3]

/** Throws a mismatch. A stream in the value is left unread, and has no value in what this gives. */
export const conform = (slot: Slot, value: unknown, policy: ConformPolicy): unknown =>
  conformElement(new Conforming(slot.codec, policy), slot, value)

/** Like `conform`, but it reads streams to their end. */
export function conformWithStreams(slot: Slot, value: unknown, policy: ConformPolicy): unknown {
  const conforming = new Conforming(slot.codec, policy)
  const conformed = conformElement(conforming, slot, value)
  return conforming.hasStream || conforming.writing.isStreamed ? conforming.throughStreams(slot, value) : conformed
}

function conformElement(conforming: Conforming, slot: Slot, value: unknown): unknown {
  const { writing, codec } = conforming
  const { shape } = slot
  conforming.reading.budget.spendOnServer(1)
  if (slot.plainScalar?.staysAsItIs?.(value)) return value
  if (value === undefined && slot.fixed)
    return shape.kind === 'simple'
      ? conformText(conforming, slot, shape.scalar, value)
      : conforming.throughXml(slot, value)
  if (value === undefined || value === null) return checkNil(writing, slot)
  if (typeof value !== 'object') return conformShape(conforming, slot, shape, value)
  if (holdsXml(value, shape)) return conforming.throughXml(slot, value)
  const derived = shape.kind === 'record' || shape.kind === 'simple' ? derivedType(writing, shape, value) : undefined
  if (!derived) return conformShape(conforming, slot, shape, value)
  if (derived === shape.type && shape.kind === 'record') return conformShape(conforming, slot, shape, value)
  if (shape.type && isAnySimpleType(shape.type)) return conforming.throughXml(slot, value)
  if (derived.kind === 'simple' || derived === shape.type) {
    // The name of a simple type is not kept, but the value must fit that type too.
    const inner = labelledValue(value as Fields)
    if (inner !== null) conformShape(conforming, slot, codec.shapeOf(derived), inner)
    return conformElement(conforming, slot, inner)
  }
  return conformRecord(
    conforming,
    slot,
    codec.layoutOf(derived),
    value,
    tagOf(derived) ? undefined : codec.labelOf(derived, shape.type as Type),
  )
}

function holdsXml(value: object, shape: Shape): boolean {
  const { $any, $xml, $attributes, $value } = value as Fields
  if (isRaw(value) || isStream(value) || isStream($value)) return true
  const keysAreData = shape.kind === 'map' || mapsWithReservedKeys.has(value)
  return !keysAreData && ($any !== undefined || $xml !== undefined || $attributes !== undefined)
}

function conformShape(conforming: Conforming, slot: Slot, shape: Shape, value: unknown): unknown {
  switch (shape.kind) {
    case 'simple':
      return conformText(conforming, slot, shape.scalar, value)
    case 'record':
      return conformRecord(conforming, slot, shape.layout, value)
    case 'list':
      return conformItems(conforming, shape.item, countedItems(conforming.writing, shape.item, value), [])
    case 'array':
      return conformItems(conforming, shape.item, itemsIn(value), sizesOf(itemsIn(value), shape.dimensions).slice(1))
    case 'map':
      return conformMap(conforming, shape, value)
    case 'any':
      return conformAny(conforming, slot, value)
  }
}

function conformText({ writing, reading }: Conforming, slot: Slot, scalar: Scalar, value: unknown): unknown {
  // Plain bytes have no facets, so they are spared the way through base64.
  const bytes = scalar.family === 'base64Binary' && !scalar.type.base && !slot.fixed ? bytesOf(value) : undefined
  reading.budget.spendOnServer(bytes ? UNITS_PER_BYTES : UNITS_PER_TEXT)
  if (bytes?.length) return bytes
  const text = writeText(writing, scalar, value, slot.fixed)
  return valueOfText(reading, scalar, slot, isVerbatim(text) ? text : carriable(writing, text), Scope.ROOT)
}

function conformRecord(
  conforming: Conforming,
  slot: Slot,
  layout: Layout,
  value: unknown,
  label?: string,
): Fields | null {
  const { writing, reading } = conforming
  const given = fieldsOf(layout, value)
  const hasReservedKeys = checkKeys(writing, layout, given)
  const fields: Fields = label ? { $type: label } : {}
  let hasAttributes = false
  writeDeclaredAttributes(writing, layout, given, (_, { key, scalar, use }, text) => {
    setOwn(fields, key, parseText(reading, scalar, carriable(writing, text), Scope.ROOT, use.fixed))
    hasAttributes = true
    return ''
  })
  const lacksText = layout.text && given.$value === undefined && !slot.fixed
  if (given.$value === null || (lacksText && slot.nillable)) {
    checkNil(writing, slot)
    return hasAttributes ? { ...(label && { $type: label }), $value: null, ...fields } : null
  }
  if (lacksText && writing.needsValues) throw missing('$value')
  if (layout.text) {
    fields.$value = lacksText
      ? valueOfText(reading, layout.text, slot, '', Scope.ROOT)
      : conformText(conforming, slot, layout.text, given.$value)
    return fields
  }
  if (given.$value !== undefined) throw new Mismatch('is only for simple content').within('$value')
  const order: string[] | undefined = layout.isOrdered ? [] : undefined
  writeChildren(writing, layout, given, hasReservedKeys, (_, member, child, index) => {
    const { key, max } = member
    try {
      const conformed = conformElement(conforming, member, child)
      if (max > 1 && index > 0) (fields[key] as unknown[]).push(conformed)
      else setOwn(fields, key, max > 1 ? [conformed] : conformed)
    } catch (error) {
      throw within(max > 1 ? within(error, index) : error, key)
    }
    order?.push(key)
  })
  addEmptyArrays(reading, layout, fields)
  if (order) fields.$order = order
  return fields
}

function conformItems(conforming: Conforming, item: Slot, rows: unknown[], [size, ...innerSizes]: number[]): unknown[] {
  conforming.writing.enter(rows)
  // A spread, since `map` would pass over the gaps of a sparse array.
  const items = mapItems([...rows], (row) =>
    size === undefined
      ? conformElement(conforming, item, row ?? null)
      : conformItems(conforming, item, rowOf(row, size), innerSizes),
  )
  conforming.writing.leave()
  return items
}

function conformMap(conforming: Conforming, { key, value }: MapShape, map: unknown): Fields {
  if (!isFields(map)) throw expected('an object', map)
  conforming.writing.enter(map)
  const conformed: Fields = {}
  for (const [index, name] of Object.keys(map).entries()) {
    const given = map[name]
    if (given === undefined) continue
    withinKey(shorten(name), () => {
      const isLeftOut = given === null && !value.nillable && value.min === 0
      if (isLeftOut && conforming.reading.needsValues) throw new Mismatch('a required value is missing').of('missing')
      const text = keyText(conformElement(conforming, key, name), index)
      if (Object.hasOwn(conformed, text)) throw new Mismatch('is a key that the map has twice')
      if (text.startsWith('$')) mapsWithReservedKeys.add(conformed)
      setOwn(conformed, text, isLeftOut ? null : conformElement(conforming, value, given))
    })
  }
  conforming.writing.leave()
  return conformed
}

function conformAny(conforming: Conforming, slot: Slot, value: unknown): unknown {
  const { codec, writing } = conforming
  if (typeof value === 'string' && takesNoType(slot))
    return carriable(writing, value) || ((slot.fixed ?? slot.element.default)?.text ?? '')
  const isLabelled = isFields(value) && value.$type !== undefined && !mapsWithReservedKeys.has(value)
  const type = isLabelled ? labelledType(writing, value.$type, ANY_TYPE) : naturalType(codec, value)
  const shape = codec.shapeOf(type)
  if (type.kind === 'complex' && (shape.kind === 'record' || shape.kind === 'simple'))
    return conformRecord(conforming, slot, codec.layoutOf(type), value, codec.labelOf(type, ANY_TYPE))
  const inner = isLabelled ? labelledValue(value) : value
  return inner === null
    ? checkNil(writing, slot)
    : asAnyValue(codec, type, conformShape(conforming, slot, shape, inner))
}
