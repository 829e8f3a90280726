import { isBlank, type QName, type XmlReader } from '../../xml/index.js'
import { expected, Mismatch, shorten } from '../mismatch.js'
import type { Slot } from '../model/slot.js'
import type { Reading } from './reading.js'

/**
 * Reads the children of one element, one at a time. A call runs `match` and `take` for each child in one loop, and
 * `$stream` runs the same two as the children arrive, so both read by the same rules.
 */
export interface ContentReader {
  /** The place of the child that the reader stands on, by its start tag alone; `undefined` if the schema has none. */
  match(reader: XmlReader): Slot | undefined
  /** Consumes that child, and keeps its value. */
  take(reader: XmlReader, slot: Slot | undefined): void
  /** Counts a child whose value has gone elsewhere. */
  passOver(slot: Slot): void
  /** Checks that nothing is missing, and gives the value. */
  finish(): unknown
}

export function requireNoText({ findings }: Reading, { text }: XmlReader): void {
  if (isBlank(text)) return
  const mismatch = expected('elements', text.trim()).of('structure')
  if (!findings) throw mismatch
  findings.report(mismatch, findings.start)
}

export const forbiddenNil = (): Mismatch => new Mismatch('is nil, but not nillable').of('tolerable')

export const wrongNamespace = (wanted: string, found: string): Mismatch => expected(`the namespace "${wanted}"`, found)

export const unknownElement = ({ local }: QName, hint = ''): Mismatch =>
  new Mismatch(`is not an element that the schema allows here${hint}`).of('unknown').within(shorten(local))
