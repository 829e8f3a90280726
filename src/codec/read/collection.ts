import { type Fields, overLimit, setOwn } from '../../base/index.js'
import { isBlank, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten, within } from '../mismatch.js'
import { missing, wrongCount } from '../model/arrange.js'
import { type ArrayShape, type ListShape, type MapShape, nestArrays, parseArrayType } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { ENCODING_NS } from '../namespaces.js'
import { namedType, readElement } from './element.js'
import type { Markers } from './markers.js'
import type { Reading } from './reading.js'
import { keepUnknown } from './record.js'
import { referenceOf } from './references.js'

/** A gap in a sparse array costs a sender no bytes, so it weighs more than a referenced value. */
const VALUES_PER_GAP = 100

/** Maps that were read with keys such as `$type`, which must stay data when they are sent into `anyType` again. */
export const mapsWithReservedKeys = new WeakSet<object>()

function nextItem(reader: XmlReader): boolean {
  const isChild = reader.nextChild()
  if (!isBlank(reader.text)) throw expected('elements', reader.text.trim())
  return isChild
}

function readItem(reading: Reading, reader: XmlReader, slot: Slot, at: string | number): unknown {
  try {
    return readElement(reading, reader, slot)
  } catch (error) {
    throw within(error, at)
  }
}

const unknownElement = (reader: XmlReader): Mismatch =>
  new Mismatch('is not an element that the schema allows here').within(shorten(reader.local))

export function readList(reading: Reading, reader: XmlReader, { item }: ListShape, markers: Markers): unknown[] {
  const items: unknown[] & { $any?: unknown } = reading.created([])
  const { strict, side, keepUnknown: keeps } = reading.options
  // Axis names items after their parent, PHP after their type, and the SOAP encoding gives their names no meaning.
  const takesAnyName = reading.isEncoded || markers.encoding !== undefined
  const otherNames = [item.local, reader.local, 'item', item.element.type().name?.local]
  while (nextItem(reader)) {
    const isItem = reader.local === item.local && reader.namespace === item.namespace
    if (isItem || takesAnyName || (!strict && otherNames.includes(reader.local))) {
      const value = readItem(reading, reader, item, items.length)
      if (value !== null || item.nillable || !reading.checked) items.push(value)
      else if (strict) throw new Mismatch('is nil, but not nillable').within(items.length)
    } else if (!strict && (side === 'client' || keeps)) keepUnknown(reading, reader, items)
    else throw unknownElement(reader)
  }
  if (reading.checked && (items.length < item.min || items.length > item.max)) throw wrongCount(item, items.length)
  return items
}

export function readArray(reading: Reading, reader: XmlReader, shape: ArrayShape, markers: Markers): unknown[] {
  const array: unknown[] = reading.created([])
  const { arrayType, itemType, arraySize, offset } = markers.encoding ?? {}
  const stated = parseArrayType(arrayType ?? `${itemType ?? ''}[${arraySize?.trim().replace(/\s+/g, ',') ?? ''}]`)
  const { limits } = reading.options
  if (stated.ranks.flat().length > limits.depth) throw new Mismatch(overLimit('the nesting of arrays', 'depth', limits))
  const statedType = shape.item.shape.kind === 'any' && stated.itemType && namedType(reading, reader, stated.itemType)
  const { item } = statedType ? nestArrays(reading.codec, statedType, stated.ranks) : shape
  const sizes = stated.ranks.at(-1)?.map(Number) ?? []
  const items = sizes.length > 1 ? [] : array
  let index = offset ? flatIndex(offset, sizes) : 0
  while (nextItem(reader)) {
    const position = reader.attribute(ENCODING_NS, 'position')
    if (position) index = flatIndex(position, sizes)
    if (index < items.length && items[index] !== null) throw new Mismatch('is given twice').within(index)
    fillGap(reading, items, index)
    // An item that names its own type is read as the declared type says, not as the array's attribute narrows it.
    const namesItsType =
      item !== shape.item && reader.attributes.some(({ local }) => local === 'type' || local === 'href')
    items[index] = readItem(reading, reader, namesItsType ? shape.item : item, index)
    index++
  }
  if (items !== array) for (const row of toRows(reading, items, sizes.slice(1))) array.push(row)
  const hasForbiddenNull = reading.checked && !shape.item.nillable && array.includes(null)
  return hasForbiddenNull ? array.filter((value) => value !== null) : array
}

function fillGap(reading: Reading, items: unknown[], length: number): void {
  if (length > items.length) reading.expand((length - items.length) * VALUES_PER_GAP)
  while (items.length < length) items.push(null)
}

function flatIndex(position: string, sizes: number[]): number {
  if (!/^\s*\[\s*\d+(\s*,\s*\d+)*\s*\]\s*$/.test(position)) throw expected('a position such as [2]', position)
  const indexes = position.replace(/[[\]]/g, '').split(',').map(Number)
  return indexes.reduce((flat, index, dimension) => flat * (sizes[dimension] || 1) + index)
}

function toRows(reading: Reading, items: unknown[], innerSizes: number[]): unknown[] {
  return innerSizes.reduceRight((flat, size) => {
    if (flat.length === 0) return flat
    if (!Number.isInteger(size) || size < 1) throw new Mismatch('has several dimensions, but does not give their sizes')
    fillGap(reading, flat, Math.ceil(flat.length / size) * size)
    reading.expand(flat.length / size)
    return Array.from({ length: flat.length / size }, (_, row) => flat.slice(row * size, (row + 1) * size))
  }, items)
}

export function readMap(reading: Reading, reader: XmlReader, shape: MapShape): Fields {
  const map: Fields = reading.created({})
  for (let index = 0; nextItem(reader); index++) {
    const id = referenceOf(reader)
    const target = id === undefined ? undefined : reading.references.targetOf(id)
    if (target) reader.skip()
    const [key, value] = readEntry(reading, target ? reader.fork(target) : reader, shape, index)
    if (Object.hasOwn(map, key)) throw new Mismatch('is a key that the map has twice').within(shorten(key))
    if (key.startsWith('$')) mapsWithReservedKeys.add(map)
    if (value === null && reading.checked && !shape.value.nillable) throw missing(shorten(key))
    setOwn(map, key, value)
  }
  return map
}

function readEntry(reading: Reading, reader: XmlReader, shape: MapShape, index: number): [string, unknown] {
  let key: string | undefined
  let value: unknown
  while (nextItem(reader)) {
    if (reader.local === 'key' && key === undefined) key = keyText(readItem(reading, reader, shape.key, index), index)
    else if (reader.local === 'value' && value === undefined) {
      value = readItem(reading, reader, shape.value, key === undefined ? index : shorten(key))
    } else throw unknownElement(reader).within(index)
  }
  if (key === undefined) throw missing('key').within(index)
  return [key, value ?? null]
}

function keyText(key: unknown, index: number): string {
  if (key instanceof Date) return key.toISOString()
  if (typeof key === 'object') throw expected('a key that is text or a number', key).within(index)
  return String(key)
}

/** The encoding's `Struct`, whose members no schema declares: PHP sends its plain objects so. */
export function readStruct(reading: Reading, reader: XmlReader, anything: Slot): Fields {
  const struct: Fields = reading.created({})
  while (nextItem(reader)) {
    const { local } = reader
    if (Object.hasOwn(struct, local)) throw new Mismatch('is given twice').within(shorten(local))
    setOwn(struct, local, readItem(reading, reader, anything, shorten(local)))
  }
  return struct
}
