import { type Budget, isBytes, overLimit } from '../../base/index.js'
import { Declarations, ElementHandle, expandedName, XmlReader } from '../../xml/index.js'
import type { Codec } from '../model/codec.js'
import type { Slot } from '../model/slot.js'
import type { CodecOptions } from '../options.js'
import { readElement } from '../read/element.js'
import { Reading } from '../read/reading.js'
import { standaloneXml } from '../write/element.js'
import { filled, wholeOf } from '../write/stream.js'
import { Writing } from '../write/writing.js'

/** How a value is checked, as its sender would, and then given, as its receiver would get it. */
export interface ConformPolicy {
  readonly from: CodecOptions
  readonly to: CodecOptions
  /** Makes the budget for a value that has come in a request. */
  readonly budget?: () => Budget
}

/** A QName stays `{namespace}local`, since no XML is there to declare a prefix in. */
class ExpandedNames extends Declarations {
  override qualify = expandedName
}

/** The state of conforming one value. */
export class Conforming {
  readonly writing: Writing
  readonly reading: Reading
  /** The value holds a stream, which has been checked as far as it can be without reading it. */
  hasStream = false

  constructor(
    readonly codec: Codec,
    private readonly policy: ConformPolicy,
  ) {
    this.writing = new Writing(codec, policy.from, new ExpandedNames(codec.prefixes))
    this.reading = new Reading(codec, policy.to, undefined, undefined, undefined, policy.budget?.())
    this.writing.budget = this.reading.budget
  }

  /** For a value that is XML already, such as `raw()` or `$any`: only the reader can say what that holds. */
  throughXml(slot: Slot, value: unknown): unknown {
    const writing = new Writing(this.codec, this.policy.from)
    writing.budget = this.reading.budget
    const xml = standaloneXml(writing, slot, value)
    this.hasStream ||= writing.isStreamed
    return writing.isStreamed
      ? undefined
      : this.read(
          slot,
          xml,
          writing.attachments.map(({ id, content }) => [id, content as Buffer]),
        )
  }

  /** The same for a value with streams, whose items exist only as the XML that they are written to. */
  async throughStreams(slot: Slot, value: unknown): Promise<unknown> {
    const writing = new Writing(this.codec, this.policy.from)
    const { limits } = this.policy.to
    let size = 0
    const count = ({ length }: Buffer): void => {
      size += length
      if (size > limits.replyBytes) throw new Error(overLimit('The size of the result', 'replyBytes', limits))
    }
    const xml = String(await wholeOf(filled(standaloneXml(writing, slot, value), writing), count))
    const attachments: [string, Buffer][] = []
    for (const { id, content } of writing.attachments)
      attachments.push([id, isBytes(content) ? content : await wholeOf(content, count)])
    return this.read(slot, xml, attachments)
  }

  private read(slot: Slot, xml: string, attachments: [string, Buffer][]): unknown {
    const { to } = this.policy
    const reader = XmlReader.open(xml, this.writing.leniency, to.limits, this.reading.budget)
    return readElement(new Reading(this.codec, to, new ElementHandle(reader), new Map(attachments)), reader, slot)
  }
}
