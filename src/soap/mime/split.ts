// Splits a multipart body by RFC 2046. The parsers on npm are for browsers' forms or for mail, and refuse what is lawful
// here or touch an attachment's bytes.

import type { Warnings } from '../../base/index.js'
import { Budget } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { XmlError } from '../../xml/index.js'

export interface MimePart {
  /** By name in lower case. The values are unfolded, and each byte is one character. */
  readonly headers: ReadonlyMap<string, string>
  readonly bytes: Buffer
}

export class MimeError extends XmlError {
  constructor(readonly reason: string) {
    super(`its MIME is broken: ${reason}`)
  }
}

const [TAB, LF, CR, SPACE, DASH] = [9, 10, 13, 32, 45]
const [UNITS_PER_PART, UNITS_PER_LINE, UNITS_PER_CHARACTER] = [8, 2, 1 / 12]
const LONGEST_HEADERS = 64 * 1024
const LINE_FEEDS = 'the lines of its MIME end in LF alone'

/** A line that holds the boundary. */
interface Delimiter {
  /** Where its dashes start, and where the next line does. */
  readonly start: number
  readonly end: number
  readonly isLast: boolean
  readonly endsInLineFeed: boolean
}

class MimeSplitter {
  private readonly marker: Buffer

  constructor(
    private readonly body: Buffer,
    boundary: string,
    private readonly budget: Budget,
    private readonly repairs?: Warnings,
  ) {
    this.marker = Buffer.from(`--${boundary}`, 'latin1')
  }

  *parts(): Generator<MimePart> {
    let delimiter = this.next(0)
    if (!delimiter) throw new MimeError('the body lacks the boundary that its content type names')
    while (!delimiter.isLast) {
      const next: Delimiter | undefined = this.next(delimiter.end)
      if (!next) throw new MimeError('it ends before its closing boundary')
      // Where lines end in LF alone, a CR before it is the attachment's last byte.
      let end = next.start - Number(this.body[next.start - 1] === LF)
      if (end < next.start && this.body[end - 1] === CR && !delimiter.endsInLineFeed) end--
      yield this.partOf(this.body.subarray(delimiter.end, Math.max(end, delimiter.end)))
      delimiter = next
    }
  }

  private next(from: number): Delimiter | undefined {
    const { body, marker } = this
    for (let at = body.indexOf(marker, from); at >= 0; at = body.indexOf(marker, at + marker.length)) {
      this.budget.spend(1)
      const delimiter = this.delimiterAt(at, from === 0)
      if (delimiter) return delimiter
    }
    return undefined
  }

  private delimiterAt(start: number, isFirst: boolean): Delimiter | undefined {
    const { body, repairs } = this
    const after = start + this.marker.length
    const hasDashes = body[after] === DASH && body[after + 1] === DASH
    let end = after
    while (body[end] === SPACE || body[end] === TAB) end++
    const endsInLineFeed = body[end] === LF
    const endsLine = endsInLineFeed || (body[end] === CR && body[end + 1] === LF)
    const followsLineFeed = start > 0 && body[start - 1] === LF
    const followsLine = start === 0 || (followsLineFeed && (body[start - 2] === CR || isFirst))
    const isAtEnd = body.length - after < 100 && /^-{0,2}[\s\0]*$/.test(body.toString('latin1', after))
    const delimiter = { start, end: end + (endsInLineFeed ? 1 : 2), isLast: hasDashes || isAtEnd, endsInLineFeed }
    if (followsLine && (hasDashes || (endsLine && !endsInLineFeed && !isAtEnd))) return delimiter
    if (!repairs && isFirst && followsLine && endsInLineFeed) throw new MimeError(LINE_FEEDS)
    if (!repairs || !(isAtEnd || ((followsLine || followsLineFeed) && (hasDashes || endsLine)))) return undefined
    const isOdd = isAtEnd && !(hasDashes && followsLineFeed)
    repairs.add('mime', isOdd ? 'the closing line of its MIME is not the boundary and two dashes' : LINE_FEEDS)
    return delimiter
  }

  /** A part may have no headers, and it may end with them. */
  private partOf(part: Buffer): MimePart {
    this.budget.spend(UNITS_PER_PART)
    const headers = new Map<string, string>()
    let name: string | undefined
    let at = 0
    while (at < part.length) {
      const lineFeed = part.indexOf(LF, at)
      const end = lineFeed < 0 ? part.length : lineFeed
      if (end > LONGEST_HEADERS) throw new MimeError(`the headers of a part exceed ${LONGEST_HEADERS} bytes`)
      const hasReturn = end > at && part[end - 1] === CR
      if (lineFeed >= 0 && !hasReturn && !this.repairs) throw new MimeError(LINE_FEEDS)
      if (lineFeed >= 0 && !hasReturn) this.repairs?.add('mime', LINE_FEEDS)
      const line = part.toString('latin1', at, end - Number(hasReturn))
      this.budget.spend(UNITS_PER_LINE + line.length * UNITS_PER_CHARACTER)
      at = end + 1
      if (line === '') break
      const isFolded = name !== undefined && /^[ \t]/.test(line)
      if (!isFolded) name = /^([!-9;-~]+)[ \t]*:/.exec(line)?.[1].toLowerCase()
      if (name === undefined)
        throw new MimeError(`a part has the line ${JSON.stringify(shorten(line))} among its headers`)
      headers.set(name, isFolded ? headers.get(name) + line : line.slice(line.indexOf(':') + 1))
    }
    for (const [key, value] of headers) headers.set(key, value.trim())
    return { headers, bytes: part.subarray(at) }
  }
}

/** With `repairs`, lines may end in LF alone and the closing line may be odd. */
export const splitMime = (
  body: Buffer,
  boundary: string,
  repairs?: Warnings,
  budget = Budget.NONE,
): Iterable<MimePart> => new MimeSplitter(body, boundary, budget, repairs).parts()
