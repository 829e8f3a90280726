// XML is written straight into bytes. Joined as strings, a message would be built three times: as a tree of pieces,
// flat, and in UTF-8.
import { bufferToFill, decodeUtf8 } from '../base/index.js'
import { escapeText, indexOfForbidden } from './writer.js'

/**
 * Markup that is written often, such as a tag: its UTF-8 in words of eight bytes. A double carries any word that is no
 * NaN, and the top byte of a NaN is in no name.
 */
interface Snippet {
  readonly length: number
  readonly words: readonly number[]
}

/** Those of an element with no attributes. */
export interface Tags {
  readonly open: Snippet
  readonly close: Snippet
}

const WORD = 8
const FIRST_BYTES = 16 * 1024
const MOST_KEPT_BYTES = 1024 * 1024
/** Room that is never written takes no memory, but each room that is outgrown does. */
const GROWTH = 4
const MOST_BYTES_PER_UNIT = 3
const LONGEST_ESCAPE = '&amp;'.length
/** From this length on, Node's routines are worth their calls. */
const LONG_LEAF = 48

interface Room {
  readonly bytes: Buffer
  readonly view: DataView
}

function roomOf(size: number): Room {
  const bytes = Buffer.allocUnsafeSlow(size)
  return { bytes, view: new DataView(bytes.buffer) }
}

const NO_ROOM = roomOf(0)

/** The room of the last sink that was emptied. Many large buffers would make the engine collect its heap more often. */
let spare: Room | undefined

function snippetOf(xml: string): Snippet {
  const length = Buffer.byteLength(xml)
  const bytes = Buffer.alloc(length + WORD)
  bytes.write(xml)
  const words: number[] = []
  for (let at = 0; at < length; at += WORD) words.push(bytes.readDoubleLE(at))
  return { length, words }
}

/** By ASCII code: `undefined` for a character that stands between tags as it is, and `null` for one that XML forbids. */
const ESCAPES = Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code)
  if (indexOfForbidden(character) >= 0) return null
  return escapeText(character) === character ? undefined : snippetOf(escapeText(character))
})

export const tagsOf = (name: string): Tags => ({ open: snippetOf(`<${name}>`), close: snippetOf(`</${name}>`) })

/** Gives where the snippet ends. Up to seven bytes after that are overwritten too. */
function copyWords({ length, words }: Snippet, view: DataView, at: number): number {
  view.setFloat64(at, words[0], true)
  for (let index = 1; index < words.length; index++) view.setFloat64(at + index * WORD, words[index], true)
  return at + length
}

export class Sink {
  /** In bytes. Lowering it takes back what was added. */
  length = 0
  private bytes = NO_ROOM.bytes
  private view = NO_ROOM.view
  private capacity = 0

  addSnippet(snippet: Snippet): void {
    const at = this.reserve(snippet.length + WORD)
    this.length = copyWords(snippet, this.view, at)
  }

  add(xml: string): void {
    const { length } = xml
    if (length < LONG_LEAF) {
      const at = this.reserve(length)
      const { bytes } = this
      let all = 0
      for (let index = 0; index < length; index++) {
        const code = xml.charCodeAt(index)
        bytes[at + index] = code
        all |= code
      }
      this.length = all < 0x80 ? at + length : at
      if (all < 0x80) return
    }
    const at = this.reserve(length < FIRST_BYTES ? length * MOST_BYTES_PER_UNIT : Buffer.byteLength(xml))
    this.length += this.bytes.write(xml, at)
  }

  /**
   * Adds a whole element in one step, if its text is short, not empty, and has no control character or
   * surrogate. Otherwise it adds nothing, and gives false.
   */
  addLeaf({ open, close }: Tags, text: string): boolean {
    const { length } = text
    if (length >= LONG_LEAF || length === 0) return false
    const start = this.reserve(open.length + length * LONGEST_ESCAPE + close.length + WORD)
    const { bytes, view } = this
    let at = copyWords(open, view, start)
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index)
      if (code < 0x80) {
        const escaped = ESCAPES[code]
        if (escaped === undefined) bytes[at++] = code
        else if (escaped === null) return false
        else at = copyWords(escaped, view, at)
        continue
      }
      if (code >= 0xd800) return false
      if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6)
      else {
        bytes[at++] = 0xe0 | (code >> 12)
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f)
      }
      bytes[at++] = 0x80 | (code & 0x3f)
    }
    this.length = copyWords(close, view, at)
    return true
  }

  /** Puts XML before all that was added from `at` on. */
  insert(at: number, xml: string): void {
    if (xml.length === 0) return
    const size = Buffer.byteLength(xml)
    const end = this.reserve(size)
    this.bytes.copyWithin(at + size, at, end)
    this.bytes.write(xml, at)
    this.length = end + size
  }

  /** Takes out all that was added from `start` on. */
  takeText(start = 0): string {
    const bytes = this.bytes.subarray(start, this.length)
    const text = decodeUtf8(bytes) ?? bytes.toString()
    this.cut(start)
    return text
  }

  /** Takes out all, and gives it between two more pieces. */
  takeBytes(before: string, after: string): Buffer {
    this.add(after)
    if (this.capacity > MOST_KEPT_BYTES) {
      this.insert(0, before)
      const whole = this.bytes.subarray(0, this.length)
      this.cut(0)
      return whole
    }
    const size = Buffer.byteLength(before)
    const taken = bufferToFill(size + this.length)
    taken.write(before)
    this.bytes.copy(taken, size, 0, this.length)
    this.cut(0)
    return taken
  }

  private cut(length: number): void {
    this.length = length
    if (length > 0 || this.capacity === 0) return
    if (this.capacity <= MOST_KEPT_BYTES) spare = { bytes: this.bytes, view: this.view }
    this.moveTo(NO_ROOM)
  }

  /** Makes room for so many more bytes, and gives the place for them. */
  private reserve(size: number): number {
    if (this.length + size > this.capacity) this.grow(this.length + size)
    return this.length
  }

  private grow(size: number): void {
    const room =
      spare && spare.bytes.length >= size ? spare : roomOf(Math.max(size, this.capacity * GROWTH, FIRST_BYTES))
    if (room === spare) spare = undefined
    if (this.length > 0) this.bytes.copy(room.bytes, 0, 0, this.length)
    this.moveTo(room)
  }

  private moveTo({ bytes, view }: Room): void {
    this.bytes = bytes
    this.view = view
    this.capacity = bytes.length
  }
}
