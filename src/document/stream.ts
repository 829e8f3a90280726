import { isBytes, ValidationError, Warnings } from '../base/index.js'
import {
  checkStreamedSize,
  closeStream,
  ItemStream,
  isStream,
  Member,
  openContent,
  Reading,
  readElement,
  type Slot,
} from '../codec/index.js'
import { chunksOfFile } from '../load/index.js'
import { decodeChunks, XmlError, XmlFeed, XmlReader } from '../xml/index.js'
import { asDocumentError } from './errors.js'
import { leniencyOf, placeOfRoot, type ReadSettings } from './read.js'
import { membersOf, type Target } from './roots.js'

/** A file's path or URL, the XML itself, or a stream of its bytes or text. */
export type DocumentSource = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>

type Chunk = Uint8Array | string

const isArray = (slot: Slot): boolean =>
  (slot instanceof Member && slot.max > 1) ||
  slot.shape.kind === 'list' ||
  (slot.shape.kind === 'array' && slot.shape.dimensions === 1)

function keysOf({ root, members }: Target, path: string): string[] {
  const last = members.at(-1) ?? root
  if (isArray(last)) return members.map(({ key }) => key)
  const below = membersOf(last).filter((member) => isArray(member) || membersOf(member).length > 0)
  const hint = below.length > 0 ? `; it may go on with ${below.map(({ key }) => key).join(', ')}` : ''
  throw new ValidationError(`The path "${path}" leads to no array${hint}`)
}

async function* chunksOf(source: unknown): AsyncGenerator<Chunk> {
  const isXml = isBytes(source) || (typeof source === 'string' && source.trimStart().startsWith('<'))
  if (isXml) yield source as Chunk
  else if (typeof source === 'string' || source instanceof URL) yield* chunksOfFile(source)
  else if (!isStream(source)) throw new TypeError("stream takes a file's path, XML, or a stream of bytes or text")
  else
    for await (const chunk of source) {
      if (typeof chunk !== 'string' && !isBytes(chunk)) throw new TypeError('The stream must give bytes or text')
      yield chunk
    }
}

/** The items of the array that `path` leads to. The source is closed however the loop ends. */
export async function* streamItems(
  settings: ReadSettings,
  source: unknown,
  path: string,
): AsyncGenerator<unknown, void, undefined> {
  const { roots, codec, options, onWarning } = settings
  const chunks = chunksOf(source)
  const texts = decodeChunks(chunks, options.wire.readEncoding)
  const warnings = new Warnings()
  let warned = 0
  const warn = (): void => {
    if (warnings.count > warned) for (const warning of warnings.list().slice(warned)) onWarning?.(warning)
    warned = warnings.count
  }
  let items: ItemStream | undefined
  try {
    const target = roots.resolve(codec, path)
    const keys = keysOf(target, path)
    const feed = new XmlFeed(async (held) => {
      checkStreamedSize(held, options)
      return (await texts.next()).value
    })
    const { text } = await feed.start(leniencyOf(options), options.limits, () => true)
    const reader = XmlReader.open(text, leniencyOf(options, warnings), options.limits)
    const reading = new Reading(codec, options, undefined, undefined, warnings)
    const slot = placeOfRoot(reading, reader, roots, target.root.element)
    const content = openContent(reading, reader, slot)
    items = new ItemStream(reading, reader, feed)
    for await (const item of content ? items.items(content, keys) : []) {
      warn()
      yield item
    }
    await feed.end(reader)
    if (!content) readElement(reading, reader, slot)
    reader.finish()
    warn()
  } catch (error) {
    // The reader counts lines only within the text that it still holds.
    throw asDocumentError(error, 'read', error instanceof XmlError ? `, after ${items?.count ?? 0} items` : undefined)
  } finally {
    await chunks.return(undefined)
    if (isStream(source)) closeStream(source)
  }
}
