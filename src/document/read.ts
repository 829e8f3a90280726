import { Budget, isBytes, type Warning, Warnings } from '../base/index.js'
import {
  type Codec,
  type CodecOptions,
  Findings,
  forbiddenNil,
  Mismatch,
  Reading,
  readElement,
  type SchemaFinding,
  type Slot,
  shownName,
  wrongNamespace,
} from '../codec/index.js'
import { type Element, payingForPatterns } from '../schema/index.js'
import { decodeDocument, type Leniency, lineAt, sameName, XmlError, XmlReader } from '../xml/index.js'
import { asDocumentError, notXml } from './errors.js'
import { elementOf, longName, type Roots } from './roots.js'

/** All that reading a document depends on. */
export interface ReadSettings {
  readonly roots: Roots
  readonly codec: Codec
  readonly options: CodecOptions
  readonly onWarning?: (warning: Warning) => void
}

/** A document gets none of the repairs that a reply does, since whoever reads it next will make none either. */
export const leniencyOf = ({ strict }: CodecOptions, warnings?: Warnings): Leniency =>
  strict ? {} : { leadingSpace: true, controlReferences: true, surrogateReferences: true, warnings }

/** A reader that stands on the root. */
function openDocument(xml: unknown, options: CodecOptions, warnings?: Warnings): XmlReader {
  if (typeof xml !== 'string' && !isBytes(xml)) throw new TypeError('A document must be XML, as a string or as bytes')
  const text = typeof xml === 'string' ? xml : decodeDocument(xml, options.wire.readEncoding)
  if (/^[^<]{1,4096}\.xml$/i.test(text)) throw new TypeError("A document must be the XML itself, not a file's name")
  const { limits } = options
  return XmlReader.open(text, leniencyOf(options, warnings), limits, new Budget(limits, 'document', text.length))
}

/** The place for the root that the reader stands on, which must be `wanted` if that is given. */
export function placeOfRoot(reading: Reading, reader: XmlReader, roots: Roots, wanted?: Element): Slot {
  const element = wanted ?? roots.nearest(reader)
  if (element?.name.local !== reader.local) {
    const problem = wanted
      ? `where ${shownName(wanted.name)} was expected`
      : `which the schema does not declare${roots.hintFor(reader.local)}`
    throw new Mismatch(`The root is ${shownName(reader)}, ${problem}`)
  }
  if (!sameName(element.name, reader)) {
    const mismatch = wrongNamespace(element.name.namespace, reader.namespace)
    // Its children are then all wrong in the same way, so validation ends here.
    if (reading.findings) throw mismatch
    reading.tolerate('wrong-namespace', mismatch)
  }
  return reading.codec.slotOf(element)
}

/** Consumes the root. */
function readRoot(
  reader: XmlReader,
  { roots, codec, options }: ReadSettings,
  warnings: Warnings,
  wanted?: Element,
): unknown {
  const reading = new Reading(codec, options, undefined, undefined, warnings, reader.budget)
  const slot = placeOfRoot(reading, reader, roots, wanted)
  const value = payingForPatterns(reader.budget, () => readElement(reading, reader, slot))
  if (value === null && reading.checked && !slot.nillable) throw forbiddenNil()
  return value
}

const wantedRoot = ({ roots, codec }: ReadSettings, root: string | undefined): Element | undefined =>
  root === undefined ? undefined : elementOf(roots.resolve(codec, root))

export function readDocument(settings: ReadSettings, xml: unknown, root?: string): unknown {
  const wanted = wantedRoot(settings, root)
  const warnings = new Warnings()
  let reader: XmlReader | undefined
  try {
    reader = openDocument(xml, settings.options, warnings)
    const value = readRoot(reader, settings, warnings, wanted)
    reader.finish()
    for (const warning of warnings.list()) settings.onWarning?.(warning)
    return value
  } catch (error) {
    const place = reader && error instanceof Mismatch ? ` at line ${lineAt(reader.source, reader.tagStart)}` : undefined
    throw asDocumentError(error, 'read', place)
  }
}

/** `settings` must be strict. A document that is not well-formed has only that finding. */
export function validateDocument(settings: ReadSettings, xml: unknown, root?: string): SchemaFinding[] {
  const wanted = wantedRoot(settings, root)
  const findings = new Findings()
  try {
    const reader = openDocument(xml, settings.options)
    findings.inspect(reader, () => readRoot(reader, settings, findings, wanted))
    reader.finish()
    return findings.all()
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    return [{ path: '', line: error.line ?? 1, message: notXml(error.problem) }]
  }
}

/** The name of a document's root, as `Roots` names it if it knows it. */
export function rootNameOf({ roots, options }: ReadSettings, xml: unknown): string {
  try {
    const reader = openDocument(xml, options)
    const element = roots.nearest(reader)
    return element && sameName(element.name, reader) ? roots.nameOf(element.name) : longName(reader)
  } catch (error) {
    throw asDocumentError(error, 'read')
  }
}
