import { Budget, overLimit, TransportError, ValidationError, type WarningCode, Warnings } from '../../base/index.js'
import type { ElementHandle, XmlReader } from '../../xml/index.js'
import { Mismatch, shorten } from '../mismatch.js'
import type { Codec } from '../model/codec.js'
import type { Layout } from '../model/layout.js'
import type { CodecOptions } from '../options.js'
import { Findings } from './findings.js'
import { References, type Referent } from './references.js'
import type { ResultWatch } from './result.js'

const MOST_REMEMBERED = 1000
const UNITS_PER_WARNING = 3
const UNITS_PER_REFERENT = 3
/** Repeated bytes are shared, and cost only when they are sent on. */
const BYTES_PER_VALUE = 256

/** The state of reading one message. */
export class Reading {
  /** Facets and bounds must hold: on a server, and with `strict`. */
  readonly checked: boolean
  /** Required values must be there. */
  readonly needsValues: boolean
  /** Present where a strict reading is to list all that is wrong, in place of throwing the first. */
  readonly findings?: Findings
  /** Whether the part that is being read has `use="encoded"`. */
  isEncoded = false
  /** The values read so far, with each reference counted at its full size. */
  size = 0
  /** The nesting of the places that led, through references, to the element that is being read. */
  outerDepth = 0
  /** The referent whose object is about to be made. */
  awaited?: Referent = undefined

  /** It watches over the children of a reply's wrapper, once that is reached. */
  result?: ResultWatch = undefined

  private expansion = 0
  private knownReferences?: References = undefined
  private seen?: Map<WarningCode | Layout, Set<unknown>> = undefined
  private usedAttachments?: Set<Buffer> = undefined

  /** `root` is absent from a message that is read as it arrives, in which nothing can be looked up. */
  constructor(
    readonly codec: Codec,
    readonly options: CodecOptions,
    readonly root: ElementHandle | undefined,
    /** By content id. */
    readonly attachments?: ReadonlyMap<string, Buffer>,
    readonly warnings = new Warnings(),
    readonly budget = root?.budget ?? Budget.NONE,
  ) {
    this.checked = options.strict || options.side === 'server'
    this.needsValues = this.checked && !options.allowsMissing
    this.findings = warnings instanceof Findings ? warnings : undefined
  }

  get references(): References {
    this.knownReferences ??= new References(this.root)
    return this.knownReferences
  }

  /** Throws a mismatch, unless this is a validation, which goes on. */
  refuse(mismatch: Mismatch): void {
    if (!this.findings) throw mismatch
    this.findings.report(mismatch)
  }

  /** Notes a departure from the contract that is read all the same, or with `strict` throws it. */
  tolerate(code: WarningCode, mismatch: Mismatch): void {
    if (this.options.strict) this.refuse(mismatch.of('tolerable'))
    else this.warn(code, mismatch)
  }

  warn(code: WarningCode, { text, path }: Mismatch): void {
    this.budget.spendOnServer(UNITS_PER_WARNING)
    this.warnings.add(code, text, path)
  }

  /** Whether this is the first time in the message. It spares making a warning that is listed already. */
  isFirst(event: WarningCode | Layout, subject: unknown): boolean {
    this.seen ??= new Map()
    const subjects = this.seen.get(event) ?? new Set()
    if (subjects.has(subject)) return false
    if (subjects.size < MOST_REMEMBERED) this.seen.set(event, subjects.add(subject))
    return true
  }

  /** A required value is absent. */
  lack(mismatch: Mismatch): void {
    if (this.needsValues) this.refuse(mismatch)
    else this.warn('missing-value', mismatch)
  }

  /** Every object or array passes through here before it is filled. */
  created<Value extends object>(value: Value): Value {
    if (this.awaited) {
      this.awaited.value = value
      this.awaited = undefined
    }
    return value
  }

  /** Counts values that the message stands for without spelling them out. */
  expand(values: number): void {
    this.size += values
    this.expansion += values
    const { limits } = this.options
    if (this.expansion <= limits.referencedValues) return
    throw new Mismatch(overLimit('the number of values that references expand to', 'referencedValues', limits))
  }

  /** Reads what a reference at `depth` stands for, and notes its size. `reader` stands on that element. */
  readReferent(referent: Referent, reader: XmlReader, depth: number, read: () => unknown): unknown {
    const { limits } = this.options
    const { size, outerDepth } = this
    if (outerDepth + depth > limits.depth) throw new Mismatch(overLimit('the nesting of references', 'depth', limits))
    this.budget.spend(UNITS_PER_REFERENT)
    this.outerDepth += depth - reader.depth + 1
    referent.value = read()
    this.outerDepth = outerDepth
    referent.size = this.size - size + 1
    return referent.value
  }

  /** With `isCopied`, the caller makes a text of the bytes. */
  attachment(href: string, isCopied = false): Buffer {
    const id = href.replace(/^cid:/i, '')
    const bytes = this.attachments?.get(id) ?? this.attachments?.get(unescapeUrl(id))
    if (!bytes) throw new Mismatch(`refers to the attachment ${shorten(href)}, which the message lacks`)
    this.usedAttachments ??= new Set()
    if (this.usedAttachments.has(bytes)) {
      this.expand(Math.trunc(bytes.length / BYTES_PER_VALUE))
      if (isCopied) this.budget.spendOnText(bytes.length)
    }
    this.usedAttachments.add(bytes)
    return bytes
  }
}

export function unescapeUrl(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

export const cannotStream = (cause: string, options?: CodecOptions): Error =>
  options?.isDocument
    ? new ValidationError(`The document ${cause}, so streaming cannot work; read it whole`)
    : new TransportError(`The reply ${cause}, so streaming cannot work; call the operation without $stream`, {
        code: 'unreadable',
      })
