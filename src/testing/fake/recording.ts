import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import {
  type Fields,
  HIDDEN,
  type HttpRequest,
  type HttpResponse,
  hideInJson,
  hideInXml,
  hideTexts,
  messageOf,
  secretsIn,
  Warnings,
} from '../../base/index.js'
import { contentTypeOf } from '../../client/index.js'
import { type Json, toJson } from '../../codec/index.js'
import { unpack } from '../../soap/index.js'
import { decodeText, type TransportResponse } from '../../transport/index.js'
import { charsetName, XmlEncoder } from '../../xml/index.js'

const FORMAT = 1

interface Entry {
  operation: string
  args: Json
  status: number
  reply: string
}

/** Arguments as a file or a message may show them. */
export const shownArguments = (args: unknown): Json => JSON.parse(JSON.stringify(toJson(args), hideInJson))

export class Recorder {
  private readonly exchanges: Entry[] = []

  constructor(
    private readonly file: string,
    /** It overrules the labels of the replies. */
    private readonly charset?: string,
  ) {}

  add(operation: string, args: Fields, request: HttpRequest, { status, headers, body }: HttpResponse): void {
    // A challenge belongs to authentication, which a replay leaves out.
    if (status === 401) return
    const { text, attachments } = unpack(body, contentTypeOf(headers), {
      charset: this.charset,
      repairs: new Warnings(),
    })
    if (attachments?.size) throw new Error('a reply with attachments cannot be recorded')
    // The declaration may name an encoding that the text no longer has.
    const reply = hideInXml(hideTexts(text.replace(/^<\?xml\s[^>]*>/, ''), secretsIn(request)), true)
    this.exchanges.push({ operation, args: shownArguments(args), status, reply })
    mkdirSync(dirname(this.file), { recursive: true })
    writeFileSync(this.file, `${JSON.stringify({ format: FORMAT, exchanges: this.exchanges }, null, 2)}\n`)
  }
}

const isEntry = (entry: Partial<Entry> | null): boolean =>
  typeof entry?.operation === 'string' && typeof entry.status === 'number' && typeof entry.reply === 'string'

function readEntries(file: string): Entry[] {
  try {
    const { format, exchanges } = JSON.parse(decodeText(readFileSync(file))) as Fields
    if (format !== FORMAT)
      throw new Error(`its format is ${JSON.stringify(format)}, and this version reads format ${FORMAT}`)
    if (!Array.isArray(exchanges) || !exchanges.every(isEntry))
      throw new Error('exchanges must be a list of { operation, args, status, reply }')
    return exchanges
  } catch (cause) {
    throw new Error(`The recording ${file} cannot be read: ${messageOf(cause)}`, { cause })
  }
}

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

export class Replay {
  private readonly entries: Entry[]
  private readonly played = new Set<Entry>()

  constructor(
    file: string,
    private readonly contentType: string,
    /** The charset that the client reads, whatever a reply says. */
    private readonly charset?: string,
  ) {
    this.entries = readEntries(file)
  }

  /** Equal requests get their replies in the recorded order, and then the last one again. */
  find(operation: string, args: Fields): TransportResponse | undefined {
    const shown = shownArguments(args)
    const namesakes = this.entries.filter((one) => one.operation === operation)
    const equal = namesakes.filter((one) => isDeepStrictEqual(one.args, shown))
    const matches =
      equal.length > 0
        ? equal
        : namesakes.filter((one) => fitsStored(one.args, JSON.parse(JSON.stringify(toJson(args)))))
    const entry = matches.find((one) => !this.played.has(one)) ?? matches.at(-1)
    if (!entry) return undefined
    this.played.add(entry)
    const encoder = this.charset === undefined ? undefined : new XmlEncoder(charsetName(this.charset))
    const body = encoder?.encode(encoder.withReferences(entry.reply)) ?? entry.reply
    return { status: entry.status, headers: { 'content-type': this.contentType }, body }
  }

  rewind(): void {
    this.played.clear()
  }
}
