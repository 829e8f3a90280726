// Validation is strict reading that does not stop. Where the reader would throw, it reports here and goes on, and a
// mismatch that is thrown all the same ends only the element that it is in.
import { pathText, Warnings } from '../../base/index.js'
import { lineIn, type XmlReader } from '../../xml/index.js'
import { Mismatch } from '../mismatch.js'

const UNITS_PER_FINDING = 20

/** One place where XML departs from its schema. */
export interface SchemaFinding {
  /** From the root element's value down, such as `lines[2].quantity`. It is empty for the root itself. */
  readonly path: string
  /** Of the element's start tag; for what is missing, of its parent's. */
  readonly line: number
  /** It starts with the path. */
  readonly message: string
}

/** An element whose content is being read. */
interface Frame {
  readonly reader: XmlReader
  readonly start: number
  readonly depth: number
}

const frameAt = (reader: XmlReader): Frame => ({ reader, start: reader.tagStart, depth: reader.depth })

/** It takes the place of a reading's warnings, and so gets its paths from the containers as those do. */
export class Findings extends Warnings {
  /** The values of the type `ID` so far. */
  readonly ids = new Set<string>()
  private readonly found: { mismatch: Mismatch; at: number }[] = []
  private frame?: Frame = undefined

  override get count(): number {
    return this.found.length
  }

  /** What a strict reading only warns of is no departure from the schema. */
  override add(): void {}

  override within(count: number, ...keys: Mismatch['path']): void {
    for (const { mismatch } of this.found.slice(count)) mismatch.path.unshift(...keys)
  }

  /** Where the element that is being read starts. */
  get start(): number {
    return this.frame?.start ?? 0
  }

  /** The place is by default the child that the reader stands on, if it does, and else the element that is being read. */
  report(mismatch: Mismatch, at?: number): void {
    const { frame } = this
    frame?.reader.budget.spend(UNITS_PER_FINDING + frame.depth / 4)
    const isAtChild = frame && frame.reader.depth > frame.depth
    this.found.push({ mismatch, at: at ?? (isAtChild ? frame.reader.tagStart : this.start) })
  }

  /** Names the outermost element, which the reader stands on. */
  watch(reader: XmlReader): void {
    this.frame = frameAt(reader)
  }

  /** Consumes the element that the reader stands on. If `read` fails, an empty object stands in for the value. */
  inspect(reader: XmlReader, read: () => unknown): unknown {
    const outer = this.frame
    const frame = frameAt(reader)
    this.frame = frame
    try {
      return read()
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error
      this.report(error, frame.start)
      reader.skip(frame.depth)
      return {}
    } finally {
      this.frame = outer ?? frame
    }
  }

  /** In the order of the document. */
  all(): SchemaFinding[] {
    const document = { source: this.frame?.reader.source ?? '' }
    return this.found
      .toSorted((one, other) => one.at - other.at)
      .map(({ mismatch, at }) => {
        const path = pathText(mismatch.path)
        return { path, line: lineIn(document, at), message: path ? `${path}: ${mismatch.text}` : mismatch.text }
      })
  }
}
