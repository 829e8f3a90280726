import { type Fields, setOwn, ValidationError } from '../base/index.js'
import { charsetName } from './charset.js'
import { declaredEncoding, decodeDocument, detectEncoding } from './decode.js'
import { expandedName, localPart, type QName } from './names.js'
import { isBlank, isTrueText, XmlReader } from './reader.js'
import { XmlError } from './scanner.js'

const INSTANCE_NS = /^http:\/\/www\.w3\.org\/(2001|2000\/10|1999)\/XMLSchema-instance$/

/**
 * Turns a document into a plain object, keyed by local names: `{ root: { child: 'text', '@attribute': 'text' } }`.
 * A child that repeats is an array, a nil is `null`, and text beside attributes or children is `$value`.
 */
export function parseXml(textOrBytes: string | Uint8Array): Record<string, unknown> {
  try {
    const reader = XmlReader.open(typeof textOrBytes === 'string' ? textOrBytes : decodeStrictly(textOrBytes))
    const parsed: Fields = {}
    setOwn(parsed, reader.local, readUntyped(reader))
    reader.finish()
    return parsed
  } catch (error) {
    throw error instanceof XmlError ? new ValidationError(`The XML is not well-formed: ${error.message}`) : error
  }
}

function decodeStrictly(bytes: Uint8Array): string {
  if (!ArrayBuffer.isView(bytes)) throw new TypeError('parseXml takes a string or bytes')
  const text = decodeDocument(bytes)
  const { encoding } = detectEncoding(Buffer.from(bytes.subarray(0, 400)))
  const declared = declaredEncoding(text)?.toLowerCase()
  if (declared && !encoding.startsWith(charsetName(declared))) {
    throw new XmlError(`it declares the encoding ${declared}, but is in ${encoding}`)
  }
  if (text.startsWith('\uFEFF')) throw new XmlError('it has a second byte order mark')
  return text
}

/** Consumes an element that has no schema. With `labelOf`, an `xsi:type` is also kept as `$type`, where it needs no prefix. */
export function readUntyped(reader: XmlReader, labelOf?: (type: QName) => string): unknown {
  let fields: Fields | undefined
  let attributes: Fields | undefined
  let isNil = false
  for (const attribute of reader.attributes) {
    const { local, namespace, value } = attribute
    const isInstance = INSTANCE_NS.test(namespace)
    if (isInstance && /^(nil|null)$/.test(local)) isNil = isTrueText(value)
    else {
      attributes ??= {}
      const isTaken = `@${local}` in attributes || (namespace !== '' && reader.attribute('', local) !== undefined)
      attributes[`@${isTaken ? expandedName(attribute) : local}`] = value
      if (labelOf && isInstance && local === 'type' && !isTaken)
        attributes.$type = labelOf(reader.scope.resolve(value) ?? { namespace: '', local: localPart(value) })
    }
  }
  let text = ''
  while (reader.nextChild()) {
    text += reader.text
    fields ??= {}
    gatherUntyped(fields, reader.local, readUntyped(reader, labelOf))
  }
  text += reader.text
  if (!fields && !attributes) return isNil ? null : text
  const hasText = fields ? !isBlank(text) : text !== ''
  return { ...((isNil || hasText) && { $value: isNil ? null : text }), ...fields, ...attributes }
}

/** Adds one untyped child to an object of children, as `parseXml` would: a name that repeats gives an array. */
export function gatherUntyped(gathered: Fields, local: string, value: unknown): void {
  if (!Object.hasOwn(gathered, local)) setOwn(gathered, local, value)
  else if (Array.isArray(gathered[local])) gathered[local].push(value)
  else setOwn(gathered, local, [gathered[local], value])
}
