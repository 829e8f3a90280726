import { isFields, TextBuilder } from '../../base/index.js'
import { ANY_TYPE, type Type } from '../../schema/index.js'
import type { QName } from '../../xml/index.js'
import { expected, mapItems, shorten, within } from '../mismatch.js'
import { isMiscounted, wrongCount } from '../model/arrange.js'
import type { Member } from '../model/layout.js'
import { type ArrayShape, type ListShape, type MapShape, type Shape, sentAs } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { ENCODING_12_NS, ENCODING_NS } from '../namespaces.js'
import { fragmentsOf } from './any.js'
import { elementXml, inNamespaceOf, writeElement } from './element.js'
import { deferItems, placeStreams } from './stream.js'
import { isStream } from './user-stream.js'
import type { Writing } from './writing.js'

export function itemsIn(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw expected('an array', value)
  return value
}

function writeItems(writing: Writing, item: Slot, items: unknown[]): string {
  writing.enter(items)
  const xml = new TextBuilder()
  let index = 0
  try {
    for (; index < items.length; index++) {
      const holes = writing.deferred.length
      xml.add(writeElement(writing, item, items[index] ?? null))
      if (writing.deferred.length > holes) placeStreams(writing, holes, index)
    }
  } catch (error) {
    throw within(error, index)
  }
  writing.leave()
  return xml.toString()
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

export function writeList(writing: Writing, { item }: ListShape, value: unknown): string {
  if (isStream(value)) return deferItems(writing, item, value)
  const items: unknown[] & { $any?: unknown } = countedItems(writing, item, value)
  const unknown = items.$any === undefined ? [] : fragmentsOf(writing, items.$any)
  return writeItems(writing, item, items) + unknown.map(({ xml }) => xml).join('')
}

const nameOf = (type: Type = ANY_TYPE): QName => sentAs(type) ?? type.name ?? nameOf(type.base)

/** Such as `xsd:int[]` for items that are arrays of integers. */
function itemTypeText(writing: Writing, item: Shape): string {
  if (item.kind !== 'array' || (item.type?.name && !sentAs(item.type))) return writing.qualify(nameOf(item.type))
  return `${itemTypeText(writing, item.item.shape)}[${','.repeat(item.dimensions - 1)}]`
}

export function writeArray(writing: Writing, slot: Slot, shape: ArrayShape, value: unknown, isTyped: boolean): string {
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
  if (stream) return elementXml(slot, attributes, deferItems(writing, shape.item, stream))
  return elementXml(slot, attributes, writeRows(writing, shape.item, rows, sizes.slice(1)))
}

function writeRows(writing: Writing, item: Slot, rows: unknown[], innerSizes: number[]): string {
  if (innerSizes.length === 0) return writeItems(writing, item, rows)
  const [size, ...rest] = innerSizes
  return mapItems(rows, (row) => writeRows(writing, item, rowOf(row, size), rest)).join('')
}

export function writeMap(writing: Writing, { type, entry, key, value }: MapShape, map: unknown): string {
  if (!isFields(map)) throw expected('an object', map)
  writing.enter(map)
  // To its reader it is an Apache Map, whose keys and values name their types.
  const isTyped = sentAs(type) !== undefined
  const slot = writing.encoding ? entry.inEncoding : entry
  let xml = ''
  for (const name of Object.keys(map)) {
    if (map[name] === undefined) continue
    try {
      xml += inNamespaceOf(writing, slot, () => {
        const isLeftOut = map[name] === null && !value.nillable && value.min === 0
        const valueXml = isLeftOut ? '' : writeElement(writing, value, map[name], isTyped)
        return slot.open + writeElement(writing, key, name, isTyped) + valueXml + slot.close
      })
    } catch (error) {
      throw within(error, shorten(name))
    }
  }
  writing.leave()
  return xml
}
