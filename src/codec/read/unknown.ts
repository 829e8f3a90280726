import { type Fields, suggestion } from '../../base/index.js'
import { isXsdNamespace } from '../../schema/index.js'
import { gatherUntyped, type QName, readUntyped, takeElement, type XmlReader } from '../../xml/index.js'
import type { Layout } from '../model/layout.js'
import { ENCODING_NS, RPC_12_NS } from '../namespaces.js'
import { unknownElement } from './content.js'
import type { Reading } from './reading.js'
import { idOf } from './references.js'

/** An element that is no child of its own: the target of references, or SOAP 1.2's pointer to an rpc result. */
export function isBookkeeping(reading: Reading, reader: XmlReader, layout?: Layout): boolean {
  if (reading.options.isDocument) return false
  if (reader.namespace === RPC_12_NS) return true
  const id = idOf(reader)
  if (id === undefined || layout?.onlyMemberNamed(reader.local)) return false
  return reader.attribute(ENCODING_NS, 'root') === '0' || reading.references.isReferredTo(id)
}

const labelOf = ({ namespace, local }: QName): string =>
  isXsdNamespace(namespace) ? `xsd:${local}` : `{${namespace}}${local}`

/** Consumes an element, and gives the function that puts it into a value's `$any`. */
export function takeUnknown(reading: Reading, reader: XmlReader): (holder: { $any?: unknown }) => void {
  const { local } = reader
  const asObject = reading.options.values.any === 'object'
  const value = asObject ? readUntyped(reader, labelOf) : takeElement(reader)
  return (holder) => {
    holder.$any ??= asObject ? {} : []
    if (asObject) gatherUntyped(holder.$any as Fields, local, value, reading.budget)
    else (holder.$any as unknown[]).push(value)
  }
}

/** Consumes an element into `$any`. */
export const keepUnknown = (reading: Reading, reader: XmlReader, holder: { $any?: unknown }): void =>
  takeUnknown(reading, reader)(holder)

/** Lets an element that the schema does not know go to `$any`, or refuses it. */
export function tolerateUnknown(reading: Reading, reader: XmlReader, layout?: Layout): void {
  const { strict, keepUnknown: keeps } = reading.options
  if (strict || !(keeps || layout?.wildcards.length)) {
    const mismatch = unknownElement(reader, layout && suggestion(reader.local, layout.byKey.keys()))
    reading.refuse(strict ? mismatch.of('tolerable') : mismatch)
  } else if (reading.isFirst('unknown-element', reader.local)) reading.warn('unknown-element', unknownElement(reader))
}
