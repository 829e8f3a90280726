import { type Limits, LONG_TEXT } from '../base/index.js'
import { XmlReader } from './reader.js'
import { Incomplete, type Leniency } from './scanner.js'

/** Gives the next text, or `undefined` at the end. `held` is how many characters are waiting to be read. */
export type TextSource = (held: number) => Promise<string | undefined>

/** The shortest text in which a comment or a DOCTYPE can be told from an element. */
const SHORTEST_START = '<!DOCTYPE'.length

/**
 * Lets a reader go through a document as it arrives, in constant memory. A second reader, the scout, runs ahead and
 * resumes where a chunk ends, so the reader itself is only ever moved over text that is there.
 */
export class XmlFeed {
  /** It has arrived, and the reader has not been given it yet. */
  private held = ''
  /** A carriage return at the end of a chunk, whose line feed may follow. */
  private carried = ''
  private hasEnded = false
  private scout!: XmlReader

  constructor(private readonly pull: TextSource) {}

  /** Waits for the tags up to the one at which `isThere`, and one more. Gives the text so far, and that one if it is a child. */
  async start(
    leniency: Leniency,
    limits: Limits,
    isThere: (scout: XmlReader) => boolean,
  ): Promise<{ text: string; next?: XmlReader }> {
    while (!this.scout) {
      const tried = this.held.length
      try {
        this.scout = XmlReader.open(this.held, leniency, limits)
      } catch (error) {
        const mayBeCut = error instanceof Incomplete || this.held.length - this.held.lastIndexOf('<') < SHORTEST_START
        if (this.hasEnded || !mayBeCut) throw error
        // The text doubles before the next try, so that a long prolog is not read again for each chunk.
        do await this.pullUntil('>')
        while (!this.hasEnded && this.held.length < 2 * tried && tried > LONG_TEXT)
      }
    }
    const { scout } = this
    while (!isThere(scout)) await this.advance(scout.depth, true)
    const { depth } = scout
    if (depth > 0) await this.advance(depth, true)
    return { text: this.take(), next: scout.depth > depth ? scout : undefined }
  }

  /** The reader's own `nextChild`, once the next tag has arrived. */
  async nextChild(reader: XmlReader): Promise<boolean> {
    // After `start`, the scout is one tag ahead already.
    if (this.scout.depth === reader.depth) await this.advance(reader.depth, true)
    this.hand(reader, reader.position)
    return reader.nextChild()
  }

  /** Waits for all of the element that the reader stands on, which its caller must then consume. */
  async complete(reader: XmlReader): Promise<void> {
    await this.advance(reader.depth)
    this.hand(reader, reader.tagStart)
  }

  /** Waits for all that is left. */
  async end(reader: XmlReader): Promise<void> {
    while (!this.hasEnded) await this.pullUntil('')
    this.hand(reader, 0)
  }

  /** Moves the scout past the end of the element that is open at `depth`, or only to its next tag. */
  private async advance(depth: number, stopsAtTag = false): Promise<void> {
    const { scout } = this
    while (scout.depth >= depth) {
      const step = scout.nextChildSoFar()
      if (step instanceof Incomplete) {
        if (this.hasEnded) throw step
        scout.append(await this.pullUntil(step.closer, scout.source.slice(-2)), scout.position)
      } else if (stopsAtTag) return
    }
  }

  /** Waiting for the closer keeps a long text or section from being read again for each chunk. */
  private async pullUntil(closer: string, before = ''): Promise<string> {
    let pulled = ''
    for (let [tail, isThere] = [before, false]; !isThere && !this.hasEnded; ) {
      const chunk = await this.pull(this.held.length)
      this.hasEnded = chunk === undefined
      const text = this.carried + (chunk ?? '')
      this.carried = text.endsWith('\r') && !this.hasEnded ? '\r' : ''
      const ready = this.carried ? text.slice(0, -1) : text
      pulled += ready
      this.held += ready
      isThere = (tail + ready).includes(closer)
      tail = (tail + ready).slice(-2)
    }
    return pulled
  }

  private take(): string {
    const { held } = this
    this.held = ''
    return held
  }

  private hand(reader: XmlReader, keptFrom: number): void {
    if (this.held) reader.append(this.take(), keptFrom)
  }
}
