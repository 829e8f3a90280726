import { byKey, choice, FLAG, group, type OptionsOf, recordOf, TEXT } from '../base/index.js'
import { indexOfForbidden, isCharset, isNcName, isWritableCharset, XML_NS, XMLNS_NS } from '../xml/index.js'
import { isEnvelopeNamespace } from './namespaces.js'
import { isZone } from './scalars/zone.js'

const isPrefix = (prefix: string): boolean => prefix === '' || (isNcName(prefix) && !/^xml(ns)?$/i.test(prefix))

/** The two versions of the envelope never meet in one message, so they may share a prefix. */
function areDistinct(prefixes: Record<string, string>): boolean {
  const namespaces = new Map<string, string>()
  return Object.entries(prefixes).every(([namespace, prefix]) => {
    const rival = namespaces.get(prefix)
    namespaces.set(prefix, namespace)
    return !prefix || rival === undefined || (isEnvelopeNamespace(rival) && isEnvelopeNamespace(namespace))
  })
}

const PREFIXES = recordOf(
  TEXT.where(isPrefix, "must be a prefix such as ns1, or '' for the default namespace; the key is the namespace"),
)
  .where(
    (prefixes) =>
      Object.keys(prefixes).every((key) => key && key !== XML_NS && key !== XMLNS_NS && indexOfForbidden(key) < 0),
    'has a key that is no namespace, or one whose prefix cannot be chosen',
  )
  .where(areDistinct, 'gives one prefix to two namespaces')

export const ZONE = TEXT.where(isZone, 'must be UTC or an IANA name such as Europe/Paris, or an offset such as -03:00')

export const WIRE_OPTIONS = {
  /** The prefix of each namespace, by namespace. `''` makes it the default namespace. */
  prefixes: PREFIXES,
  /** Declares all prefixes on the Envelope, also those in `prefixes` that the message does not use. */
  declareOnEnvelope: FLAG.or(false),
  /** Writes a Header even if there is nothing in it. */
  emptyHeader: FLAG.or(false),
  /** `true` writes every empty element as `<a/>`, and `false` none. By default, only one that is nil. */
  selfClosing: FLAG,
  /** `false` leaves out `<?xml …?>`. */
  xmlDeclaration: FLAG.or(true),
  /** `always` writes `xsi:type` on every element whose type has a name. */
  xsiType: choice('needed', 'always').or('needed'),
  /** Leaves out a required nillable element that has no value, in place of sending nil. */
  omitNil: FLAG.or(false),
  /** The charset to send, such as `ISO-8859-1`. A character that it lacks goes as a reference. */
  encoding: TEXT.where(isWritableCharset, 'must name a charset that can be written, such as ISO-8859-1').or('UTF-8'),
  /** The charset to read, whatever the other side's labels say. */
  readEncoding: TEXT.where(isCharset, 'must name a charset, such as ISO-8859-1'),
  /** What becomes of a control character: `reference` writes `&#x1B;` as ASMX does, and `replace` writes U+FFFD. */
  forbiddenCharacters: choice('error', 'reference', 'replace').or('error'),
  /** The zone that a `Date` is written in: an IANA name, or an offset such as `-03:00`. By default UTC, as `Z`. */
  zone: ZONE,
  /** `false` writes a `Date` as the clock shows it in `zone`, or else in `values.zone`, with no offset after it. */
  zoneOffset: FLAG.or(true),
  /** `false` writes a `Date` in whole seconds. */
  milliseconds: FLAG.or(true),
}

/** How messages are spelt, for a party that minds. */
export interface WireOptions extends OptionsOf<typeof WIRE_OPTIONS> {}

export const WIRE = group(WIRE_OPTIONS).with<WireOptions>({ merge: byKey })
