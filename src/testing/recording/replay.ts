// Matches a call to a recorded one by its operation and arguments, and not by its XML, which changes with every
// timestamp and message id. The stored reply is then adapted to the caller's charset and message id.
import { isDeepStrictEqual } from 'node:util'
import { append, type Context, type Fields, HIDDEN, headerOf, unlessThrown } from '../../base/index.js'
import { type CodecOptions, XOP_NS } from '../../codec/index.js'
import { RawReply } from '../../server/index.js'
import {
  DIALECTS,
  type Dialect,
  Envelope,
  OWN_MESSAGE,
  readAddressing,
  type SoapOperation,
  unpack,
  writeMessage,
} from '../../soap/index.js'
import { charsetName, escapeText, XmlEncoder, XmlError } from '../../xml/index.js'
import { dialectOfCall, type ScriptedCall } from '../answers/script.js'
import { comparable, shownArguments } from '../compare.js'
import { type Entry, readEntries } from './format.js'
import { readIgnoredPath, without } from './ignore.js'

/** What a recording has hidden may be anything: an earlier release hid more. */
function fitsStored(stored: unknown, given: unknown): boolean {
  if (stored === HIDDEN) return true
  if (typeof stored === 'string' && typeof given === 'string' && stored.includes(HIDDEN)) {
    const [first, ...pieces] = stored.split(HIDDEN)
    const last = pieces.pop() as string
    const end = pieces.reduce(
      (at, piece) => (at < 0 || !given.includes(piece, at) ? -1 : given.indexOf(piece, at) + piece.length),
      first.length,
    )
    return given.startsWith(first) && given.endsWith(last) && end >= 0 && end <= given.length - last.length
  }
  if (typeof stored !== 'object' || typeof given !== 'object' || !stored || !given) return stored === given
  const keys = Object.keys(stored)
  const fitsAt = (key: string): boolean =>
    Object.hasOwn(given, key) && fitsStored((stored as Fields)[key], (given as Fields)[key])
  return (
    Array.isArray(stored) === Array.isArray(given) && keys.length === Object.keys(given).length && keys.every(fitsAt)
  )
}

const ENVELOPE_TAG = /<(?:[\w.-]+:)?Envelope\s[^<>]*>/
const RELATES_TO = /(<(?:[\w.-]+:)?RelatesTo(?:\s[^<>]*)?(?<!\/)>)[^<]*/

/** `undefined` for a reply that is no envelope. */
function dialectOfReply(reply: string): Dialect | undefined {
  const tag = ENVELOPE_TAG.exec(reply)?.[0]
  const prefix = tag?.slice(1, tag.indexOf('Envelope')).replace(/(.+):/, ':$1')
  const declarations = tag?.replace(/\s*=\s*["']/g, '=')
  return Object.values(DIALECTS).find(({ namespace }) => declarations?.includes(`xmlns${prefix}=${namespace}`))
}

/** A client with WS-Addressing refuses a reply that relates to the recorded request, and not to its own. */
function relatedTo({ request, headers }: Context, reply: string): string {
  if (!request || !RELATES_TO.test(reply)) return reply
  const addressingOf = (open: () => ReturnType<typeof unpack>): ReturnType<typeof readAddressing> =>
    unlessThrown(XmlError, () => readAddressing(new Envelope(open(), OWN_MESSAGE)))
  const id = addressingOf(() => unpack(request.body, headerOf(headers, 'content-type')))?.values.MessageID
  if (!id || !addressingOf(() => ({ text: reply }))?.values.RelatesTo) return reply
  return reply.replace(RELATES_TO, (_, tag: string) => tag + escapeText(id))
}

interface Recorded extends Entry {
  readonly dialect?: Dialect
  /** The arguments that count. */
  readonly compared: unknown
}

/** Answers calls from a recording. */
export class Replay {
  private readonly byOperation = new Map<string, Recorded[]>()
  private readonly played = new Set<Entry>()
  private readonly ignored: (readonly string[])[]

  constructor(
    file: string,
    ignore: readonly string[],
    operations: readonly SoapOperation[],
    /** Replies are written in its charset. */
    private readonly options: CodecOptions,
  ) {
    this.ignored = ignore.map((path) => readIgnoredPath(path, operations))
    for (const entry of readEntries(file)) {
      const recorded = { ...entry, dialect: dialectOfReply(entry.reply), compared: this.compared(entry.args) }
      append(this.byOperation, entry.operation, recorded)
    }
  }

  /** Equal requests get their replies in the recorded order, and then the last one again. */
  async answer(call: ScriptedCall): Promise<RawReply | undefined> {
    const matches = this.matchesFor(call)
    const entry = matches.find((one) => !this.played.has(one)) ?? matches.at(-1)
    if (!entry) return undefined
    this.played.add(entry)
    return this.replyOf(entry, call)
  }

  rewind(): void {
    this.played.clear()
  }

  private compared(args: unknown): unknown {
    return this.ignored.reduce<unknown>(without, comparable(args))
  }

  private matchesFor({ operation, args, context }: ScriptedCall): Recorded[] {
    const namesakes = this.byOperation.get(operation.name) ?? []
    const [shown, whole] = [this.compared(shownArguments(args)), this.compared(args)]
    const equal = namesakes.filter(({ compared }) => isDeepStrictEqual(compared, shown))
    const matches = equal.length > 0 ? equal : namesakes.filter(({ compared }) => fitsStored(compared, whole))
    const wanted = dialectOfCall(context)
    const inVersion = matches.filter(({ dialect = wanted }) => dialect === wanted)
    return inVersion.length > 0 ? inVersion : matches
  }

  private async replyOf(entry: Recorded, { operation, context }: ScriptedCall): Promise<RawReply> {
    const { options } = this
    const { status, attachments = [], dialect = dialectOfCall(context), mediaType = dialect.mediaType } = entry
    const text = relatedTo(context, entry.reply)
    if (attachments.length > 0) {
      const { headers, body } = await writeMessage({
        codec: operation.codec,
        options,
        dialect,
        headerParts: [],
        soapHeaders: {},
        body: new Envelope({ text }, { ...OWN_MESSAGE, repairs: true }),
        attachments: attachments.map(({ base64, ...part }) => ({ ...part, content: Buffer.from(base64, 'base64') })),
        mtom: text.includes(XOP_NS),
      })
      return new RawReply({ status, headers, body: body as Buffer })
    }
    const charset = charsetName(options.wire.encoding)
    const encoder = charset === 'utf-8' ? undefined : new XmlEncoder(charset)
    const body = encoder?.encode(encoder.withReferences(text)) ?? text
    const label = encoder ? options.wire.encoding : charset
    return new RawReply({ status, headers: { 'content-type': `${mediaType}; charset=${label}` }, body })
  }
}
