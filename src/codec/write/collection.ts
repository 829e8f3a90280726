import { isFields } from '../../base/index.js'
import { ANY_TYPE, type Type } from '../../schema/index.js'
import type { QName } from '../../xml/index.js'
import { expected, mapItems, shorten, within } from '../mismatch.js'
import { isMiscounted, wrongCount } from '../model/arrange.js'
import type { Member } from '../model/layout.js'
import { type ArrayShape, type ListShape, type MapShape, type Shape, sentAs } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { ENCODING_12_NS, ENCODING_NS } from '../namespaces.js'
import { fragmentsOf } from './any.js'
import { closeElement, inNamespaceOf, openElement, writeElement } from './element.js'
import { deferItems, placeStreams } from './stream.js'
import { isStream } from './user-stream.js'
import type { Writing } from './writing.js'

export function itemsIn(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw expected('an array', value)
  return value
}

function writeItems(writing: Writing, item: Slot, items: unknown[]): undefined {
  writing.enter(items)
  let index = 0
  try {
    for (; index < items.length; index++) {
      const holes = writing.deferred.length
      writeElement(writing, item, items[index] ?? null)
      if (writing.deferred.length > holes) placeStreams(writing, holes, index)
    }
  } catch (error) {
    throw within(error, index)
  }
  writing.leave()
}

export function countedItems(writing: Writing, item: Member, value: unknown): unknown[] {
  const items = itemsIn(value)
  if (isMiscounted(item, items.length, writing)) throw wrongCount(item, items.length)
  return items
}

/** The length of each dimension, by the first row. */
export function sizesOf(rows: unknown[], dimensions: number): number[] {
  const sizes = [rows.length]
  for (let first = rows[0]; sizes.length < dimensions; first = (first as unknown[] | undefined)?.[0])
    sizes.push(Array.isArray(first) ? first.length : 0)
  return sizes
}

export function rowOf(row: unknown, size: number): unknown[] {
  const items = itemsIn(row)
  if (items.length !== size) throw expected(`${size} items, as in the first row`, items.length)
  return items
}

export function writeList(
  writing: Writing,
  slot: Slot,
  { item }: ListShape,
  value: unknown,
  attributes: string,
): undefined {
  const contentStart = openElement(writing, slot, attributes)
  if (isStream(value)) deferItems(writing, item, value)
  else {
    const items: unknown[] & { $any?: unknown } = countedItems(writing, item, value)
    const unknown = fragmentsOf(writing, items.$any)
    writeItems(writing, item, items)
    for (const { xml } of unknown) writing.sink.add(xml)
  }
  closeElement(writing, slot, contentStart)
}

const nameOf = (type: Type = ANY_TYPE): QName => sentAs(type) ?? type.name ?? nameOf(type.base)

/** Such as `xsd:int[]` for items that are arrays of integers. */
function itemTypeText(writing: Writing, item: Shape): string {
  if (item.kind !== 'array' || (item.type?.name && !sentAs(item.type))) return writing.qualify(nameOf(item.type))
  return `${itemTypeText(writing, item.item.shape)}[${','.repeat(item.dimensions - 1)}]`
}

export function writeArray(
  writing: Writing,
  slot: Slot,
  shape: ArrayShape,
  value: unknown,
  isTyped: boolean,
): undefined {
  const stream = shape.dimensions === 1 && isStream(value) ? value : undefined
  const rows = stream ? [] : itemsIn(value)
  const sizes = sizesOf(rows, shape.dimensions)
  const namespace = writing.encoding ?? ENCODING_NS
  const qualify = (local: string): string => writing.qualify({ namespace, local })
  const itemType = itemTypeText(writing, shape.item.shape)
  let attributes = isTyped || writing.encoding ? writing.typeAttribute({ namespace, local: 'Array' }) : ''
  if (namespace === ENCODING_12_NS) {
    const type = itemType.includes('[') ? qualify('Array') : itemType
    attributes += ` ${qualify('itemType')}="${type}" ${qualify('arraySize')}="${stream ? '*' : sizes.join(' ')}"`
  } else attributes += ` ${qualify('arrayType')}="${itemType}[${stream ? '' : sizes}]"`
  const contentStart = openElement(writing, slot, attributes)
  if (stream) deferItems(writing, shape.item, stream)
  else writeRows(writing, shape.item, rows, sizes.slice(1))
  closeElement(writing, slot, contentStart)
}

function writeRows(writing: Writing, item: Slot, rows: unknown[], innerSizes: number[]): undefined {
  if (innerSizes.length === 0) return writeItems(writing, item, rows)
  const [size, ...rest] = innerSizes
  mapItems(rows, (row) => writeRows(writing, item, rowOf(row, size), rest))
}

export function writeMap(writing: Writing, slot: Slot, shape: MapShape, map: unknown, attributes: string): undefined {
  if (!isFields(map)) throw expected('an object', map)
  const { key, value } = shape
  writing.enter(map)
  // To its reader it is an Apache Map, whose keys and values name their types.
  const isTyped = sentAs(shape.type) !== undefined
  const entry = writing.encoding ? shape.entry.inEncoding : shape.entry
  const contentStart = openElement(writing, slot, attributes)
  for (const name of Object.keys(map)) {
    if (map[name] === undefined) continue
    try {
      inNamespaceOf(writing, entry, () => {
        const isLeftOut = map[name] === null && !value.nillable && value.min === 0
        const entryStart = openElement(writing, entry, '')
        writeElement(writing, key, name, isTyped)
        if (!isLeftOut) writeElement(writing, value, map[name], isTyped)
        closeElement(writing, entry, entryStart)
      })
    } catch (error) {
      throw within(error, shorten(name))
    }
  }
  closeElement(writing, slot, contentStart)
  writing.leave()
}
