import { type Limits, overLimit, TransportError } from '../../base/index.js'
import type { XmlFeed, XmlReader } from '../../xml/index.js'
import { within, withinKey } from '../mismatch.js'
import { wrongCount } from '../model/arrange.js'
import { Member } from '../model/layout.js'
import type { RecordShape } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { RecordReader } from './children.js'
import { ArrayReader, ListReader } from './collection.js'
import { type ContentReader, forbiddenNil, requireNoText } from './content.js'
import { readElement, statedDerivedType } from './element.js'
import { readMarkers } from './markers.js'
import { cannotStream, type Reading } from './reading.js'
import { dropAttributes, openRecord } from './record.js'

/** An element on the way to the items, whose children are being read. */
interface Level {
  readonly content: ContentReader
  /** From here down to the array. */
  readonly keys: readonly string[]
  /** The name under which the child on the way came, once it has. */
  entered?: string
}

/** A stream has no limit of its own, but each part that is held whole has that of a reply. */
export function checkStreamedSize(length: number, limits: Limits, what = 'one item of the reply'): void {
  if (length > limits.replyBytes)
    throw new TransportError(overLimit(`The size of ${what}`, 'replyBytes', limits), { code: 'limit' })
}

/** Starts on an element as `readElement` does, but leaves its children to the caller. `undefined` if it is nil. */
export function openContent(reading: Reading, reader: XmlReader, slot: Slot): ContentReader | undefined {
  const { shape } = slot
  const markers = readMarkers(reader, shape)
  if (markers.href?.startsWith('#')) throw cannotStream('holds references (multiRef)')
  if (markers.isNil) return undefined
  if (shape.kind !== 'record') dropAttributes(reading, reader, markers)
  const derived = statedDerivedType(reading, reader, shape, markers)
  if (shape.kind === 'list') return new ListReader(reading, reader, shape, markers)
  if (shape.kind === 'array') return new ArrayReader(reading, reader, shape, markers)
  const layout = derived ? reading.codec.layoutOf(derived) : (shape as RecordShape).layout
  return new RecordReader(reading, layout, openRecord(reading, reader, layout, markers))
}

/** Reads the children of an element as they arrive, and gives the items of one array among them without keeping any. */
export class ItemStream {
  /** How many items it has given. */
  count = 0
  /** Characters of all else, whose values are kept until the end. */
  private keptLength = 0

  constructor(
    private readonly reading: Reading,
    private readonly reader: XmlReader,
    readonly feed: XmlFeed,
  ) {}

  /** `keys` lead from the element that `content` reads down to the array. */
  async *items(content: ContentReader, keys: readonly string[]): AsyncGenerator<unknown> {
    const { reading, reader, feed } = this
    const levels: Level[] = [{ content, keys }]
    try {
      for (let level = levels.at(-1); level; level = levels.at(-1)) {
        const isChild = await feed.nextChild(reader)
        requireNoText(reader)
        if (!isChild) {
          level.content.finish()
          levels.pop()
          continue
        }
        const slot = level.content.match(reader)
        const [key, ...below] = level.keys
        const isOnTheWay = slot !== undefined && (key === undefined || (slot as Member).key === key)
        if (isOnTheWay && (key === undefined || (slot as Member).max > 1)) {
          await feed.complete(reader)
          yield this.readItem(level.content, slot, keys, key)
          continue
        }
        if (isOnTheWay && (level.entered ?? reader.local) !== reader.local)
          throw cannotStream('holds its result under two names')
        const inner = isOnTheWay && !level.entered && withinKey(key, () => openContent(reading, reader, slot))
        if (isOnTheWay) level.entered = reader.local
        if (inner) {
          level.content.passOver(slot)
          levels.push({ content: inner, keys: below })
        } else {
          await feed.complete(reader)
          const start = reader.tagStart
          level.content.take(reader, slot)
          this.keptLength += reader.position - start
          checkStreamedSize(this.keptLength, reading.options.limits, 'the reply around its items')
        }
      }
    } catch (error) {
      throw keys.slice(0, levels.length - 1).reduceRight(within, error)
    }
  }

  private readItem(content: ContentReader, slot: Slot, keys: readonly string[], key?: string): unknown {
    const { reading, reader } = this
    if (content instanceof ArrayReader && !content.isInSequence(reader)) throw cannotStream('holds a sparse array')
    const index = this.count++
    if (reading.checked && slot instanceof Member && index >= slot.max) throw wrongCount(slot, index + 1)
    try {
      const start = reader.tagStart
      const { count } = reading.warnings
      const value = readElement(reading, reader, slot)
      if (reading.warnings.count > count) reading.warnings.within(count, ...keys, index)
      checkStreamedSize(reader.position - start, reading.options.limits)
      if (reading.checked && value === null && !slot.nillable) throw forbiddenNil()
      content.passOver(slot)
      return value
    } catch (error) {
      throw key === undefined ? within(error, index) : within(within(error, index), key)
    }
  }
}
