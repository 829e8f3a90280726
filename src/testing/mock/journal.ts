import { type Context, type Fields, hideInXml, isBytes, isFields } from '../../base/index.js'
import type { Json } from '../../codec/index.js'
import type { PublishedService } from '../../server/index.js'
import type { JournalEntry } from '../../workbench/index.js'
import { dialectOfCall } from '../answers/script.js'
import { shownArguments } from '../compare.js'

/** The journal forgets its oldest calls beyond either of these. */
export const [MOST_CALLS, MOST_CHARACTERS] = [1000, 16_000_000]
/** Characters, roughly, of the arguments of one call, and of its SOAP headers. */
const LONGEST_VALUES = 256_000
const [SHOWN_REQUEST_BYTES, CUT_TEXT, CUT_LIST, DEEPEST] = [16_000, 1000, 100, 100]

/**
 * A copy of a call's values that stops when its room is used up. References in a small request can make values that
 * are endless, or huge, as JSON.
 */
class Excerpt {
  isWhole = true
  private room = LONGEST_VALUES

  constructor(private readonly cutsLongOnes: boolean) {}

  of(value: unknown, depth = 0): unknown {
    if (this.room-- < 0 || depth > DEEPEST) return this.cut('…')
    if (typeof value === 'string' || isBytes(value)) return this.text(value)
    if (!Array.isArray(value) && !isFields(value)) return value
    const entries: [string, unknown][] = []
    for (const key in value) {
      const isPastEnd = this.cutsLongOnes && Array.isArray(value) && entries.length === CUT_LIST
      if (isPastEnd || this.room < 0) {
        this.isWhole = false
        break
      }
      this.room -= key.length
      entries.push([key, this.of((value as Fields)[key], depth + 1)])
    }
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
  }

  private text(value: string | Uint8Array): unknown {
    const length = Math.min(value.length, this.cutsLongOnes ? CUT_TEXT : Math.max(this.room, 0))
    this.room -= length
    if (length === value.length) return value
    // A secret in XML that a string holds is recognised only with its end tag.
    return this.cut(typeof value === 'string' ? `${hideInXml(value.slice(0, length))}…` : value.subarray(0, length))
  }

  private cut(rest: unknown): unknown {
    this.isWhole = false
    return rest
  }
}

/** Values as they are kept: whole if they fit, and otherwise with long texts and lists cut. */
function kept(values: unknown): { json: Json; size: number; isWhole: boolean } {
  const whole = new Excerpt(false)
  const copy = whole.of(values)
  const json = shownArguments(whole.isWhole ? copy : new Excerpt(true).of(values))
  return { json, size: JSON.stringify(json).length, isWhole: whole.isWhole }
}

/** The latest calls of a mock, oldest first. */
export class Journal {
  /** With the size of each. */
  private readonly entries = new Map<JournalEntry, number>()
  private readonly byContext = new WeakMap<Context, JournalEntry>()
  private characters = 0
  private lastId = 0

  add(service: PublishedService, context: Context, givenArgs: unknown): JournalEntry {
    const [args, soapHeaders] = [kept(givenArgs), kept(context.soapHeaders)]
    const { version } = dialectOfCall(context)
    const entry: JournalEntry = {
      id: ++this.lastId,
      time: new Date().toISOString(),
      service: service.name,
      port: (service.ports.find(({ binding }) => binding.version === version) ?? service.chosen.port)?.name,
      operation: context.operation,
      args: args.json,
      soapHeaders: soapHeaders.json,
      request: shownRequest(context),
      truncated: args.isWhole && soapHeaders.isWhole ? undefined : true,
    }
    const size = args.size + soapHeaders.size + entry.request.length
    this.byContext.set(context, entry)
    this.entries.set(entry, size)
    this.characters += size
    for (const [oldest, itsSize] of this.entries) {
      if (this.entries.size <= MOST_CALLS && this.characters <= MOST_CHARACTERS) break
      this.entries.delete(oldest)
      this.characters -= itsSize
    }
    return entry
  }

  entryOf(context: Context): JournalEntry | undefined {
    return this.byContext.get(context)
  }

  list(afterId = 0): JournalEntry[] {
    return [...this.entries.keys()].filter(({ id }) => id > afterId)
  }

  clear(): void {
    this.entries.clear()
    this.characters = 0
  }
}

/** Secrets are found by the names of elements, so a body that is no XML in an ASCII-based charset is left out. */
function shownRequest({ request }: Context): string {
  const text = request?.body.toString('utf8', 0, SHOWN_REQUEST_BYTES) ?? ''
  // The cut may fall inside a tag, where an attribute would no longer be recognised.
  return /^\s*(<|--)(?!\0)/.test(text) ? hideInXml(text.replace(/<[^<>]*$/, '')) : ''
}
