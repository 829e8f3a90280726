// Values to XML and back, and from JSON, by the Shape of their type.

export { type Attachment, DATA_HANDLER, SWA_REF } from './attachments.js'
export { conform, conformWithStreams } from './conform/conform.js'
export type { ConformPolicy } from './conform/conforming.js'
export { exampleOf, exampleOfElement } from './examples/values.js'
export { EXACT_DIGITS, parseJson } from './json/parse.js'
export { JsonReader, OWN_JSON_LIMITS, ownJsonReader, RAW_KEYS, withNumeralsAsText } from './json/reader.js'
export { asJson, type Json, toJson } from './json/to-json.js'
export {
  asPublicError,
  expected,
  Mismatch,
  type MismatchKind,
  mapItems,
  shorten,
  shownName,
  unlessMismatch,
  within,
  withinKey,
} from './mismatch.js'
export { type Choice, exclusiveChoices } from './model/choices.js'
export { Codec, codecOf } from './model/codec.js'
export { type Field, isRequired, repeats, shapeOfField } from './model/fields.js'
export {
  ANY_KEY,
  type AttributeMember,
  boundsOf,
  type ContentNode,
  hintOf,
  isLeaf,
  Layout,
  Member,
} from './model/layout.js'
export { type ArrayShape, type ListShape, type MapShape, type Shape, tagOf } from './model/shape.js'
export { recordSlot, Slot } from './model/slot.js'
export {
  APACHE_NS,
  ENCODING_12_NS,
  ENCODING_NS,
  ENVELOPE_12_NS,
  ENVELOPE_NS,
  isEncodingNamespace,
  isEnvelopeNamespace,
  RPC_12_NS,
  SWA_REF_NS,
  WSDL_NS,
  withOtherSlash,
  XOP_NS,
} from './namespaces.js'
export { CODEC_OPTIONS, type CodecOptions, codecOptionsFor, VALUE_OPTIONS, type ValueOptions } from './options.js'
export { isRaw, RawXml, raw } from './raw.js'
export { RecordReader, readChildren } from './read/children.js'
export { forbiddenNil, wrongNamespace } from './read/content.js'
export { readElement } from './read/element.js'
export { Findings, type SchemaFinding } from './read/findings.js'
export { NO_MARKERS } from './read/markers.js'
export { cannotStream, Reading, unescapeUrl } from './read/reading.js'
export { readAttributes } from './read/record.js'
export { ResultWatch } from './read/result.js'
export { checkStreamedSize, ItemStream, openContent } from './read/stream.js'
export { isBookkeeping, keepUnknown } from './read/unknown.js'
export { type Query, toQuery, toRows } from './rows.js'
export { CALENDAR_SAMPLES } from './scalars/primitives.js'
export { literalValues } from './scalars/scalar.js'
export type { WireOptions } from './wire.js'
export { elementsOf, fragmentsOf } from './write/any.js'
export { addAttachment, attach } from './write/binary.js'
export { labelledValue, makeSelfContained, standaloneXml, writeElement } from './write/element.js'
export { HeldStreams } from './write/held-streams.js'
export { checkedXml, checkKeys, writeChildren, writeMember } from './write/record.js'
export { filled, wholeOf, withStreamsRead } from './write/stream.js'
export { closeStream, isStream } from './write/user-stream.js'
export { attributeXml, carriable, HOLE, textXml, Writing, wellFormed } from './write/writing.js'
