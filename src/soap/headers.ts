import { type Fields, getOwn, setOwn } from '../base/index.js'
import {
  elementsOf,
  fragmentsOf,
  Mismatch,
  type Reading,
  readElement,
  type Shape,
  shorten,
  type Writing,
  within,
  writeStandalone,
} from '../codec/index.js'
import type { Part } from '../contract/index.js'
import { isXsiNamespace } from '../schema/index.js'
import { gatherUntyped, type QName, readUntyped, type XmlReader } from '../xml/index.js'
import { type Envelope, encodingStyleAttribute, type HeaderBlock } from './envelope.js'

export const WSU = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd'

/** The declared header that a block is. A wrong namespace is forgiven, unless the block must be understood. */
export function partFor(block: HeaderBlock, parts: readonly Part[], strict: boolean): Part | undefined {
  const namesakes = parts.filter(({ element }) => element.name.local === block.local)
  const exact = namesakes.find(({ element }) => element.name.namespace === block.namespace)
  const isForgiven =
    namesakes.length === 1 && !strict && (!block.isMandatory || namesakes[0].element.name.namespace === '')
  return exact ?? (isForgiven ? namesakes[0] : undefined)
}

/** By part name, or by local name where the contract does not declare them. */
export function readHeaders({ dialect, headers }: Envelope, reading: Reading, parts: readonly Part[]): Fields {
  const values: Fields = {}
  const declared = new Set<Part>()
  for (const block of headers) {
    if (block.isConsumed) continue
    const part = partFor(block, parts, reading.options.strict)
    try {
      if (part && declared.has(part) && reading.checked) throw new Mismatch('is given twice')
      if (part && !declared.has(part)) {
        declared.add(part)
        reading.isEncoded = part.encoding !== undefined
        const slot = reading.codec.slotOf(part.element)
        const value = readElement(reading, withoutSignersId(block.open(), slot.shape), slot)
        if (value !== null || slot.nillable || !reading.checked) setOwn(values, part.name, value)
        continue
      }
      // Under a declared part's name there is only ever a value of its type.
      const isTaken = parts.some(({ name }) => name === block.local)
      gatherUntyped(
        values,
        isTaken ? `{${block.namespace}}${block.local}` : block.local,
        readUndeclared(withoutSignersId(block.open()), dialect.namespace),
      )
    } catch (error) {
      throw within(within(error, part?.name ?? shorten(block.local)), 'soapHeaders')
    }
  }
  return values
}

/** A signer gives a header a `wsu:Id` to refer to it by. That is no part of the value, unless the schema declares it. */
function withoutSignersId(reader: XmlReader, shape?: Shape): XmlReader {
  const isId = ({ namespace, local }: QName): boolean => local === 'Id' && namespace === WSU
  if (shape?.kind !== 'record' || !shape.layout.attributes.some(({ use }) => isId(use.name)))
    reader.attributes = reader.attributes.filter((attribute) => !isId(attribute))
  return reader
}

/** As with a declared header, the envelope's attributes and `xsi:type` are no part of the value. Axis always adds them. */
function readUndeclared(reader: XmlReader, envelopeNamespace: string): unknown {
  reader.attributes = reader.attributes.filter(
    ({ namespace, local }) => namespace !== envelopeNamespace && !(local === 'type' && isXsiNamespace(namespace)),
  )
  return readUntyped(reader)
}

/** Writes those of `values` that `parts` declares, and `$any`. */
export function writeHeaders(writing: Writing, parts: readonly Part[], values: Fields | undefined): string {
  if (!values) return ''
  let xml = ''
  try {
    for (const part of parts) {
      const value = getOwn(values, part.name)
      if (value !== undefined && (value !== null || part.element.nillable)) xml += writePart(writing, part, value)
    }
    for (const fragment of fragmentsOf(writing, values.$any)) xml += fragment.xml
  } catch (error) {
    throw within(error, 'soapHeaders')
  }
  return xml
}

/** Headers that the contract does not declare, written as `parseXml` would read them. */
export function writeUndeclaredHeaders(
  writing: Writing,
  values: Fields,
  declared: ReadonlySet<string>,
  namespace: string,
): string {
  const undeclared = Object.entries(values).filter(([name]) => name !== '$any' && !declared.has(name))
  if (undeclared.length === 0) return ''
  try {
    return elementsOf(writing, Object.fromEntries(undeclared), namespace, '')
      .map(({ xml }) => xml)
      .join('')
  } catch (error) {
    throw within(error, 'soapHeaders')
  }
}

/** A part that stands alone: a header, or the detail of a fault. */
export function writePart(writing: Writing, { name, element, encoding }: Part, value: unknown): string {
  const slot = writing.codec.slotOf(element)
  writing.encoding = encoding
  try {
    return writeStandalone(writing, slot, value, encodingStyleAttribute(encoding))
  } catch (error) {
    throw within(error, name)
  }
}
