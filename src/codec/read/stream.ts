import { overLimit, TransportError, ValidationError } from '../../base/index.js'
import type { XmlFeed, XmlReader } from '../../xml/index.js'
import { within } from '../mismatch.js'
import { wrongCount } from '../model/arrange.js'
import { Member } from '../model/layout.js'
import type { RecordShape } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import type { CodecOptions } from '../options.js'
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
  /** From the outermost element down to here. */
  readonly path: readonly (string | number)[]
  /** The length of what was kept when this element started. Its own values go when it ends. */
  readonly keptBefore: number
  /** How many of its children were on the way. */
  count: number
  /** The name under which the child on the way came, once it has. */
  entered?: string
}

/** A stream has no limit of its own, but each part that is held whole has that of a reply. */
export function checkStreamedSize(length: number, { limits, isDocument }: CodecOptions, what = 'one item'): void {
  if (length <= limits.replyBytes) return
  const problem = overLimit(`The size of ${what} of the ${isDocument ? 'document' : 'reply'}`, 'replyBytes', limits)
  throw isDocument ? new ValidationError(problem) : new TransportError(problem, { code: 'limit' })
}

/** Starts on an element as `readElement` does, but leaves its children to the caller. `undefined` if it is nil. */
export function openContent(reading: Reading, reader: XmlReader, slot: Slot): ContentReader | undefined {
  const { shape } = slot
  const markers = readMarkers(reader, shape, !reading.options.isDocument)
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

  /** `keys` lead from the element that `content` reads down to the array. They may pass through elements that repeat. */
  async *items(content: ContentReader, keys: readonly string[]): AsyncGenerator<unknown> {
    const { reading, reader, feed } = this
    const levels: Level[] = [{ content, keys, path: [], count: 0, keptBefore: 0 }]
    try {
      for (let level = levels.at(-1); level; level = levels.at(-1)) {
        const isChild = await feed.nextChild(reader)
        requireNoText(reading, reader)
        if (!isChild) {
          level.content.finish()
          this.keptLength = level.keptBefore
          levels.pop()
          continue
        }
        const slot = level.content.match(reader)
        const isOnTheWay = slot !== undefined && (level.keys.length === 0 || (slot as Member).key === level.keys[0])
        const isItem = isOnTheWay && (level.keys.length === 0 || (level.keys.length === 1 && (slot as Member).max > 1))
        const inner = isOnTheWay && !isItem && this.enter(level, slot as Member)
        if (inner) {
          levels.push(inner)
          continue
        }
        await feed.complete(reader)
        if (isItem) yield this.readItem(level, slot)
        else this.keep(level, slot)
      }
    } catch (error) {
      throw (levels.at(-1)?.path ?? []).reduceRight(within, error)
    }
  }

  /** `undefined` if the element has no items to give: it is nil, or a second copy of a single element. */
  private enter(level: Level, member: Member): Level | undefined {
    const { reading, reader } = this
    if ((level.entered ?? reader.local) !== reader.local)
      throw cannotStream('holds its result under two names', reading.options)
    if (level.entered && member.max === 1) return undefined
    level.entered = reader.local
    const steps = member.max > 1 ? [member.key, level.count++] : [member.key]
    try {
      const content = openContent(reading, reader, member)
      if (!content) return undefined
      level.content.passOver(member)
      const path = [...level.path, ...steps]
      return { content, keys: level.keys.slice(1), path, count: 0, keptBefore: this.keptLength }
    } catch (error) {
      throw steps.reduceRight(within, error)
    }
  }

  private keep({ content, path }: Level, slot: Slot | undefined): void {
    const { reading, reader } = this
    const { warnings } = reading
    const [{ count }, start] = [warnings, reader.tagStart]
    content.take(reader, slot)
    if (warnings.count > count) warnings.within(count, ...path)
    this.keptLength += reader.position - start
    checkStreamedSize(this.keptLength, reading.options, 'all that stands around the items')
  }

  private readItem(level: Level, slot: Slot): unknown {
    const { reading, reader } = this
    const { content, keys, path } = level
    if (content instanceof ArrayReader && !content.isInSequence(reader))
      throw cannotStream('holds a sparse array', reading.options)
    const index = level.count++
    this.count++
    if (reading.checked && slot instanceof Member && index >= slot.max) throw wrongCount(slot, index + 1)
    try {
      const start = reader.tagStart
      const { count } = reading.warnings
      const value = readElement(reading, reader, slot)
      if (reading.warnings.count > count) reading.warnings.within(count, ...path, ...keys, index)
      checkStreamedSize(reader.position - start, reading.options)
      if (reading.checked && value === null && !slot.nillable) throw forbiddenNil()
      content.passOver(slot)
      return value
    } catch (error) {
      throw [...keys, index].reduceRight(within, error)
    }
  }
}
