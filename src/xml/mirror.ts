// The reader looks for markup in a copy of its text that has one byte for each character. A byte is several times as
// quick to read as a character of a string, and a name is compared four bytes at a time. Values come from the text.
import { lazy } from '../base/index.js'

/** Stands for each character that a byte cannot hold. It is no markup, and may be part of a name. */
const WIDE = 0xff
const WIDE_RUN = /[^\0-\xFF]+/g
const WORD = 4

/** A name as the mirror shows it, in words of four bytes. The last one is filled up with zeros. */
export type Words = readonly number[]

/** `undefined` unless the name is ASCII, since the mirror does not tell all other characters apart. */
export function wordsOfName(name: string): Words | undefined {
  const words: number[] = []
  for (let at = 0; at < name.length; at++) {
    if (name.charCodeAt(at) > 127) return undefined
    if (at % WORD === 0) words.push(0)
    words[at >> 2] |= name.charCodeAt(at) << (8 * (at % WORD))
  }
  return words
}

interface Room {
  readonly bytes: Buffer
  readonly view: DataView
}

function roomOf(size: number): Room {
  const bytes = Buffer.allocUnsafe(size)
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, size) }
}

/** A buffer for each message would make the engine collect its whole heap twice as often. So the newest borrows this. */
const SHARED_BYTES = 1024 * 1024
const sharedRoom = lazy(() => roomOf(SHARED_BYTES))
let borrower: Mirror | undefined

export class Mirror {
  static readonly EMPTY = new Mirror('')

  /** Whether the text has a character that a byte cannot hold. */
  readonly isWide: boolean

  private readonly length: number
  /** Absent once a newer mirror has taken it. One that is still being read then gets its own. */
  private room?: Room = undefined

  constructor(private readonly text: string) {
    this.length = text.length
    this.isWide = text.search(WIDE_RUN) >= 0
    if (text.length === 0 || text.length + WORD > SHARED_BYTES) return
    if (borrower) borrower.room = undefined
    borrower = this
    this.fill(sharedRoom())
  }

  /** Zeros follow the text, so that a loop which stops at one needs no other check. They hold until the next mirror is made. */
  get bytes(): Uint8Array {
    return (this.room ?? this.fill()).bytes
  }

  /** Whether a name of this length stands at `position`. */
  holds(words: Words, length: number, position: number): boolean {
    if (position + length > this.length) return false
    const { view } = this.room ?? this.fill()
    const last = words.length - 1
    for (let at = 0; at < last; at++) if (view.getInt32(position + at * WORD, true) !== words[at]) return false
    return (view.getInt32(position + last * WORD, true) & (-1 >>> (8 * (-length & 3)))) === words[last]
  }

  private fill(room = roomOf(this.length + WORD)): Room {
    const { text } = this
    const { bytes, view } = room
    bytes.write(text, 'latin1')
    view.setInt32(text.length, 0)
    if (this.isWide)
      for (const { 0: run, index } of text.matchAll(WIDE_RUN))
        for (let at = index; at < index + run.length; at++) bytes[at] = WIDE
    this.room = room
    return room
  }
}
