import { asUsersBytes, type Fields } from '../../base/index.js'
import { ANY_TYPE, type Element, type Type } from '../../schema/index.js'
import { innerXml, type XmlReader } from '../../xml/index.js'
import type { Codec } from '../model/codec.js'
import type { Slot } from '../model/slot.js'
import { ENCODING_NS, isEncodingNamespace, XOP_NS } from '../namespaces.js'
import { readStruct } from './collection.js'
import { namedType, readShape } from './element.js'
import type { Markers } from './markers.js'
import type { Reading } from './reading.js'
import { dropAttributes, readAttributes, readRecord } from './record.js'
import { inspectUntyped } from './validity.js'

export const ANY_ITEM: Element = {
  kind: 'element',
  name: { namespace: '', local: 'item' },
  type: () => ANY_TYPE,
  nillable: true,
}

function statedType(reading: Reading, reader: XmlReader, markers: Markers): Type | undefined {
  const { schemas } = reading.codec
  const named = markers.type === undefined ? undefined : namedType(reading, reader, markers.type)
  if (named && named !== ANY_TYPE) return named
  const isArray = markers.encoding?.arrayType ?? markers.encoding?.itemType ?? markers.encoding?.arraySize
  if (isArray) return schemas.type({ namespace: ENCODING_NS, local: 'Array' })
  return isEncodingNamespace(reader.namespace) ? schemas.type(reader) : undefined
}

/** Consumes an element of `anyType`. */
export function readAny(reading: Reading, reader: XmlReader, slot: Slot, markers: Markers): unknown {
  const { codec } = reading
  const type = statedType(reading, reader, markers)
  if (!type && reading.findings && reading.options.isDocument) return inspectUntyped(reading, reader)
  if (!type) return readUnstated(reading, reader, slot, markers)
  const shape = codec.shapeOf(type)
  const isRecord = type.kind === 'complex' && (shape.kind === 'record' || shape.kind === 'simple')
  if (!isRecord) dropAttributes(reading, reader, markers)
  if (type.name?.local === 'Struct' && isEncodingNamespace(type.name.namespace)) {
    return readStruct(reading, reader, codec.slotOf(ANY_ITEM))
  }
  if (isRecord) {
    return readRecord(reading, reader, slot, codec.layoutOf(type), markers, codec.labelOf(type, ANY_TYPE))
  }
  return asAnyValue(codec, type, readShape(reading, reader, slot, shape, markers))
}

/** A value keeps its type's name where the bare value would not bring that type back. */
export function asAnyValue(codec: Codec, type: Type, value: unknown): unknown {
  const shape = codec.shapeOf(type)
  if (shape.kind !== 'simple') return value
  const { family } = shape.scalar
  const needsItsType = family === 'hexBinary' || family === 'QName' || Array.isArray(value)
  return needsItsType ? { $type: codec.labelOf(type, ANY_TYPE), $value: value } : value
}

function readUnstated(reading: Reading, reader: XmlReader, slot: Slot, markers: Markers): unknown {
  const attributes: Fields = {}
  const hasAttributes = readAttributes(reading, reader, undefined, markers, attributes) > 0
  const [mark, depth] = [reader.mark(), reader.depth]
  const hasChildren = reader.nextChild()
  const attachment = hasChildren && reader.namespace === XOP_NS ? reader.attribute('', 'href') : undefined
  const { text } = reader
  reader.skip(depth)
  reading.size += (reader.position - mark.start) >> 6
  if (attachment !== undefined) return asUsersBytes(reading.attachment(attachment))
  if (hasChildren || hasAttributes) return { $xml: innerXml(reader, mark), ...attributes }
  return text || ((slot.fixed ?? slot.element.default)?.text ?? '')
}
