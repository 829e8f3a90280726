import { asPublicError, Mismatch, within } from '../mismatch.js'
import { wrongCount } from '../model/arrange.js'
import { Member } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { standaloneXml } from './element.js'
import { HeldStreams } from './held-streams.js'
import { claim, closeWith, requireOpen, type UserStream } from './user-stream.js'
import { HOLE, Writing } from './writing.js'

type Path = (string | number)[]

const CHUNK_CHARACTERS = 32 * 1024

/** A stream fails after its containers have returned, so they leave their keys here, the innermost first. */
const paths = new WeakMap<object, Path>()

/** Says that what was deferred since `start` lies within these keys, the innermost first. */
export function placeStreams({ deferred }: Writing, start: number, ...keys: Path): void {
  for (const stream of deferred.slice(start)) paths.get(stream)?.push(...keys)
}

/** Leaves a hole for the items. `key` is that of a repeating element, which has no container of its own. */
export function deferItems(writing: Writing, slot: Slot, stream: AsyncIterable<unknown>, key?: string): undefined {
  const path: Path = key === undefined ? [] : [key]
  const own = new Writing(writing.codec, writing.options)
  own.encoding = writing.encoding
  own.names.defaultNamespace = writing.names.defaultNamespace
  try {
    const xml = batched(itemsXml(own, slot, stream, claim(stream), path))
    paths.set(xml, path)
    writing.sink.add(writing.defer(xml))
  } catch (error) {
    throw path.reduce(within, error)
  }
}

async function* itemsXml(
  writing: Writing,
  slot: Slot,
  stream: UserStream,
  items: UserStream,
  path: Path,
): AsyncIterable<string> {
  const counted = writing.options.validate && slot instanceof Member ? slot : undefined
  const placed = (error: unknown, keys: Path): unknown => asPublicError(keys.reduce(within, error))
  // The mismatch of a count names the member itself.
  const miscount = (member: Member, count: number): unknown =>
    placed(wrongCount(member, count), path.slice(path[0] === member.key ? 1 : 0))
  const holdStreamsIn = (item: unknown): void => {
    const held = new HeldStreams().add(item, slot)
    closeWith(stream, () => held.close())
  }
  let index = 0
  for await (const item of items) {
    if (counted && index >= counted.max) {
      holdStreamsIn(item)
      throw miscount(counted, index + 1)
    }
    let xml: string
    try {
      xml = standaloneXml(writing, slot, item ?? null)
      if (writing.attachments.length > 0) throw new Mismatch('holds an attachment, so streaming cannot work')
    } catch (error) {
      holdStreamsIn(item)
      throw placed(error, [index, ...path])
    }
    if (writing.deferred.length === 0) yield xml
    else {
      holdStreamsIn(item)
      placeStreams(writing, 0, index, ...path)
      for (const text of xml.split(HOLE)) {
        yield text
        yield* writing.deferred.shift() ?? []
      }
    }
    index++
  }
  requireOpen(stream)
  if (counted && index < counted.min && writing.needsValues) throw miscount(counted, index)
}

/** Joins the parts that come without a wait, so that a fast source makes large chunks and a slow one is not held back. */
async function* batched(parts: AsyncIterable<string>): AsyncIterable<string> {
  const source = parts[Symbol.asyncIterator]()
  let xml = ''
  let waited: Promise<void> | undefined
  try {
    for (;;) {
      const next = source.next()
      if (xml !== '' && !(await Promise.race([next, waited]))) {
        yield xml
        xml = ''
      }
      const { done, value } = await next
      if (done) break
      if (xml === '') waited = new Promise((resolve) => setImmediate(resolve))
      xml += value
      if (xml.length < CHUNK_CHARACTERS) continue
      yield xml
      xml = ''
      // A fast source and a fast reader would otherwise keep the event loop from all other work.
      await waited
    }
    if (xml !== '') yield xml
  } finally {
    // Not awaited: a source that is waiting for its next item ends only when that comes.
    source.return?.().catch(() => undefined)
  }
}

/** The XML with the parts that `writing` put off. */
export async function* filled(
  xml: string,
  { deferred }: Writing,
  encode = (text: string): Buffer => Buffer.from(text),
): AsyncIterable<Buffer> {
  for (const [index, text] of xml.split(HOLE).entries()) {
    yield encode(text)
    for await (const part of deferred[index] ?? []) yield encode(part)
  }
}

export async function wholeOf(body: AsyncIterable<Buffer>, onChunk?: (chunk: Buffer) => void): Promise<Buffer> {
  const chunks: Buffer[] = []
  for await (const chunk of body) {
    onChunk?.(chunk)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** The XML with every stream in it read to its end. */
export async function withStreamsRead(xml: string, writing: Writing): Promise<string> {
  const whole = String(await wholeOf(filled(xml, writing)))
  writing.deferred.length = 0
  return whole
}
