// Reads the types whose values are plain arrays and objects: `ArrayOf…` lists, SOAP-encoded arrays, Maps and Structs.
// The sender states an encoded array's sizes and positions, so they count against the message's budget before anything
// is allocated.
import { type Fields, memoize, overLimit, setOwn } from '../../base/index.js'
import type { Type } from '../../schema/index.js'
import type { XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten, within } from '../mismatch.js'
import { missing, wrongCount } from '../model/arrange.js'
import type { Codec } from '../model/codec.js'
import type { Member } from '../model/layout.js'
import { type ArrayShape, type ListShape, type MapShape, nestArrays, parseArrayType } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { ENCODING_NS } from '../namespaces.js'
import { type ContentReader, forbiddenNil, requireNoText, unknownElement } from './content.js'
import { namedType, readElement } from './element.js'
import { ItemNames } from './item-names.js'
import type { Markers } from './markers.js'
import type { Reading } from './reading.js'
import { referenceOf } from './references.js'
import { keepUnknown, tolerateUnknown } from './unknown.js'

/** A gap in a sparse array costs a sender no bytes, so it weighs more than a referenced value. */
const VALUES_PER_GAP = 100
const UNITS_PER_ARRAY = 8
const FEW_DIMENSIONS = 3

/** Maps that were read with keys such as `$type`, which must stay data when they are sent into `anyType` again. */
export const mapsWithReservedKeys = new WeakSet<object>()

function nextItem(reading: Reading, reader: XmlReader): boolean {
  const isChild = reader.nextElement()
  requireNoText(reading, reader)
  return isChild
}

function readItem(reading: Reading, reader: XmlReader, slot: Slot, at: string | number): unknown {
  const { warnings } = reading
  const { count } = warnings
  try {
    const value = readElement(reading, reader, slot)
    if (warnings.count > count) warnings.within(count, at)
    return value
  } catch (error) {
    throw within(error, at)
  }
}

export function readItems(reading: Reading, reader: XmlReader, content: ListReader | ArrayReader): unknown[] {
  while (nextItem(reading, reader)) content.take(reader, content.match(reader))
  return content.finish()
}

/** The items of an `ArrayOf…`. */
export class ListReader implements ContentReader {
  private readonly items: unknown[] & { $any?: unknown }
  private readonly item: Member
  private readonly ownName: string
  private readonly takesAnyName: boolean
  private otherNames?: ItemNames = undefined
  private passed = 0

  constructor(
    private readonly reading: Reading,
    reader: XmlReader,
    { item }: ListShape,
    markers: Markers,
  ) {
    this.items = reading.created([])
    this.item = item
    this.ownName = reader.local
    this.takesAnyName = reading.isEncoded || markers.encoding !== undefined
  }

  match(reader: XmlReader): Slot | undefined {
    const { reading, item } = this
    if ((reader.local === item.local && reader.namespace === item.namespace) || this.takesAnyName) {
      this.otherNames?.noteOwnName()
      return item
    }
    this.otherNames ??= new ItemNames(reading, item, this.ownName)
    if (this.otherNames.takes(reader, this.items.length + this.passed > 0)) return item
    tolerateUnknown(reading, reader)
    return undefined
  }

  take(reader: XmlReader, item: Slot | undefined): void {
    const { reading, items } = this
    if (!item) return void keepUnknown(reading, reader, items)
    const value = readItem(reading, reader, item, items.length)
    if (value !== null || item.nillable || !reading.checked) items.push(value)
    else if (reading.options.strict) throw forbiddenNil().within(items.length)
  }

  passOver(): void {
    this.passed++
  }

  finish(): unknown[] {
    const { reading, item, items } = this
    const count = items.length + this.passed
    if (count < item.min) reading.lack(wrongCount(item, count))
    else if (count > item.max && reading.checked) reading.refuse(wrongCount(item, count))
    else if (count > item.max) reading.warn('repeated-element', wrongCount(item, count))
    return items
  }
}

/** The items of an array of the SOAP encoding, which may have gaps and several dimensions. */
export class ArrayReader implements ContentReader {
  private readonly array: unknown[]
  private readonly items: unknown[]
  private readonly item: Slot
  private readonly sizes: number[]
  private index: number

  constructor(
    private readonly reading: Reading,
    reader: XmlReader,
    private readonly shape: ArrayShape,
    markers: Markers,
  ) {
    this.array = reading.created([])
    const offset = markers.encoding?.offset
    const stated = statedArrayType(reading, markers)
    reading.budget.spendOnServer(UNITS_PER_ARRAY)
    const statedType = shape.item.shape.kind === 'any' && stated.itemType && namedType(reading, reader, stated.itemType)
    this.item = statedType ? itemOfArray(reading, statedType, stated.ranks) : shape.item
    const sizes = stated.ranks.at(-1)?.map(Number) ?? []
    reading.budget.spend(sizes.length > FEW_DIMENSIONS ? sizes.length : 0)
    const isDeclaredInFull = shape.dimensions > 1 && shape.sizes.slice(1).every((size) => size > 0)
    this.sizes = sizes.length < 2 && isDeclaredInFull ? [...shape.sizes] : sizes
    this.items = this.sizes.length > 1 ? [] : this.array
    this.index = offset ? flatIndex(reading, offset, this.sizes) : 0
  }

  /** Whether the item that the reader stands on is simply the next one. */
  isInSequence(reader: XmlReader): boolean {
    return this.index === 0 && this.items === this.array && !reader.attribute(ENCODING_NS, 'position')
  }

  match(reader: XmlReader): Slot {
    const { item, shape } = this
    // An item that names its own type is read as the declared type says, not as the array's attribute narrows it.
    const namesItsType =
      item !== shape.item && reader.attributes.some(({ local }) => local === 'type' || local === 'href')
    return namesItsType ? shape.item : item
  }

  take(reader: XmlReader, item: Slot | undefined): void {
    const { reading, items } = this
    const position = reader.attribute(ENCODING_NS, 'position')
    const index = position ? flatIndex(reading, position, this.sizes) : this.index
    if (index < items.length && items[index] !== null) throw new Mismatch('is given twice').within(index)
    fillGap(reading, items, index)
    items[index] = readItem(reading, reader, item ?? this.item, index)
    this.index = index + 1
  }

  /** Such an array may have any number of items. */
  passOver(): void {}

  finish(): unknown[] {
    const { reading, array, items } = this
    if (items !== array) for (const row of rowsOf(reading, items, this.sizes.slice(1))) array.push(row)
    if (!reading.checked || this.shape.item.nillable || !array.includes(null)) return array
    if (reading.options.strict) throw forbiddenNil().within(array.indexOf(null))
    return array.filter((value) => value !== null)
  }
}

/** What an array's attributes say of its items and sizes, in either version of the encoding. */
function statedArrayType(reading: Reading, { encoding = {} }: Markers): ReturnType<typeof parseArrayType> {
  const { arrayType, itemType = '', arraySize = '' } = encoding
  if (arrayType === undefined) checkDimensions(reading, arraySize.trim(), /\s+/g)
  const text = arrayType ?? `${itemType}[${arraySize.trim().replace(/\s+/g, ',')}]`
  checkDimensions(reading, text, /[,[]/g)
  return parseArrayType(text)
}

const plainItems = memoize((codec: Codec) => memoize((type: Type) => nestArrays(codec, type, [['']]).item))

function itemOfArray({ codec, budget }: Reading, type: Type, ranks: string[][]): Slot {
  if (ranks.length < 2) return plainItems(codec)(type)
  budget.spend(UNITS_PER_ARRAY * ranks.length)
  return nestArrays(codec, type, ranks).item
}

function fillGap(reading: Reading, items: unknown[], length: number): void {
  if (length > items.length) reading.expand((length - items.length) * VALUES_PER_GAP)
  while (items.length < length) items.push(null)
}

/** Counts the dimensions that a text names by their separators, before anything is made for each. */
function checkDimensions({ options: { limits }, budget }: Reading, text: string, separator: RegExp): void {
  let count = 0
  separator.lastIndex = 0
  while (separator.test(text))
    if (++count > limits.depth) throw new Mismatch(overLimit('the nesting of arrays', 'depth', limits))
  if (count > FEW_DIMENSIONS) budget.spend(count * UNITS_PER_ARRAY)
}

function flatIndex(reading: Reading, position: string, sizes: number[]): number {
  checkDimensions(reading, position, /,/g)
  if (!/^\s*\[\s*\d+(\s*,\s*\d+)*\s*\]\s*$/.test(position)) throw expected('a position such as [2]', position)
  const indexes = position.trim().slice(1, -1).split(',').map(Number)
  return indexes.reduce((flat, index, dimension) => flat * (sizes[dimension] || 1) + index)
}

function rowsOf(reading: Reading, items: unknown[], innerSizes: number[]): unknown[] {
  return innerSizes.reduceRight((flat, size) => {
    if (flat.length === 0) return flat
    if (!Number.isInteger(size) || size < 1) throw new Mismatch('has several dimensions, but does not give their sizes')
    fillGap(reading, flat, Math.ceil(flat.length / size) * size)
    reading.expand(flat.length / size)
    reading.budget.spend(flat.length / size)
    return Array.from({ length: flat.length / size }, (_, row) => flat.slice(row * size, (row + 1) * size))
  }, items)
}

export function readMap(reading: Reading, reader: XmlReader, shape: MapShape): Fields {
  const map: Fields = reading.created({})
  for (let index = 0; nextItem(reading, reader); index++) {
    reading.budget.spendOnServer(1)
    const [key, value] = readEntryOrItsTarget(reading, reader, shape, index)
    if (Object.hasOwn(map, key)) reading.refuse(new Mismatch('is a key that the map has twice').within(shorten(key)))
    if (key.startsWith('$')) mapsWithReservedKeys.add(map)
    if (value === null && reading.needsValues && !shape.value.nillable) reading.refuse(missing(shorten(key)))
    setOwn(map, key, value)
  }
  return map
}

type Entry = [key: string, value: unknown]

function readEntryOrItsTarget(reading: Reading, reader: XmlReader, shape: MapShape, index: number): Entry {
  const { references } = reading
  const { depth } = reader
  const id = referenceOf(reader)
  const target = id === undefined ? undefined : references.targetOf(id)
  if (id === undefined || !target) return readEntry(reading, reader, shape, index)
  reader.skip()
  // An entry that is met inside itself is read again: its value may close the cycle, or else the nesting ends it.
  const known = references.referent(id, shape.entry.shape)
  if (known?.value) {
    reading.expand(known.size)
    return known.value as Entry
  }
  const entry = reader.fork(target)
  const referent = references.addReferent(id, shape.entry.shape)
  return reading.readReferent(referent, entry, depth, () => readEntry(reading, entry, shape, index)) as Entry
}

function readEntry(reading: Reading, reader: XmlReader, shape: MapShape, index: number): Entry {
  let key: string | undefined
  let value: unknown
  while (nextItem(reading, reader)) {
    if (reader.local === shape.key.local && key === undefined)
      key = keyText(readItem(reading, reader, shape.key, index), index)
    else if (reader.local === shape.value.local && value === undefined) {
      value = readItem(reading, reader, shape.value, key === undefined ? index : shorten(key))
    } else throw unknownElement(reader).of('structure').within(index)
  }
  if (key === undefined) throw missing('key').within(index)
  return [key, value ?? null]
}

export function keyText(key: unknown, index: number): string {
  if (key instanceof Date) return key.toISOString()
  if (typeof key === 'object') throw expected('a key that is text or a number', key).within(index)
  return String(key)
}

/** The encoding's `Struct`, whose members no schema declares: PHP sends its plain objects so. */
export function readStruct(reading: Reading, reader: XmlReader, anything: Slot): Fields {
  const struct: Fields = reading.created({})
  while (nextItem(reading, reader)) {
    const { local } = reader
    if (Object.hasOwn(struct, local)) throw new Mismatch('is given twice').within(shorten(local))
    reading.budget.spendOnKey(local)
    setOwn(struct, local, readItem(reading, reader, anything, shorten(local)))
  }
  return struct
}
