import { isEnvelopeNamespace, Mismatch, type Reading, shorten } from '../../codec/index.js'
import { ElementHandle, type QName, type XmlReader } from '../../xml/index.js'
import type { BodyCodec } from '../body.js'
import type { Envelope } from '../envelope/envelope.js'

/** The end tags of a Fault, a Body and an Envelope are within so many characters of a reply's end. */
const END_LENGTH = 200

export const isFault = ({ dialect }: Envelope, first: QName): boolean =>
  first.local === 'Fault' && (first.namespace === dialect.namespace || first.namespace === '')

function looksLikeFault(element: ElementHandle): boolean {
  if (/^fault$/i.test(element.local)) return true
  const names = new Set<string>()
  for (const { local } of element.elements()) if (/^fault(code|string)$/i.test(local)) names.add(local.toLowerCase())
  return names.size === 2
}

/** Where a server may have put a fault that it does not send as SOAP says. */
function* placesOf(envelope: Envelope, first: XmlReader, expected: BodyCodec | undefined): Generator<ElementHandle> {
  const { body } = envelope
  const isDeclared = (local: string): boolean => expected?.layout.onlyMemberNamed(local) !== undefined
  const wrapper = new ElementHandle(first)
  // A server that fails after it has written its result puts the fault behind that.
  if (first.source.includes('Fault', first.source.length - END_LENGTH))
    for (const other of body.elements()) if (isFault(envelope, other)) yield other
  if (!expected?.opensWith(first)) {
    if (!isDeclared('faultcode')) yield* [wrapper, body]
    for (const other of body.elements()) if (other.local === 'Fault') yield other
  } else if (!expected.wrapper || expected.layout.wildcards.length > 0) return
  if (!first.nextChild() || !/^fault/i.test(first.local) || isDeclared(first.local)) return
  if (isEnvelopeNamespace(first.namespace) && first.local === 'Fault') yield new ElementHandle(first)
  else if (!isDeclared('faultcode')) yield wrapper
}

/** A reader on the fault that a reply holds, under whatever name. `expected` is the Body that it has otherwise. It may move `first`. */
export function findFault(
  { envelope, reading }: { envelope: Envelope; reading: Reading },
  first: XmlReader | undefined,
  expected: BodyCodec | undefined,
): XmlReader | undefined {
  if (!first || isFault(envelope, first)) return first
  // A reply that is still arriving cannot be searched.
  for (const place of reading.root ? placesOf(envelope, first, expected) : []) {
    if (!looksLikeFault(place)) continue
    reading.tolerate(
      'wrong-name',
      new Mismatch(`The reply holds a fault as <${shorten(place.local)}>, not as the one Fault of its Body`),
    )
    return place.open()
  }
  return undefined
}
