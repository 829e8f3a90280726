import { Budget, DEFAULT_LIMITS, type Fields, setOwn, TooLarge, ValidationError } from '../base/index.js'
import { charsetName } from './charset.js'
import { declaredEncoding, decodeDocument, detectEncoding } from './decode.js'
import { expandedName, localPart, type QName } from './names.js'
import { XmlReader } from './reader.js'
import { XmlError } from './scanner.js'
import { isBlank, isTrueText } from './text.js'

const INSTANCE_NS = /^http:\/\/www\.w3\.org\/(2001|2000\/10|1999)\/XMLSchema-instance$/

/**
 * Turns a document into a plain object, keyed by local names: `{ root: { child: 'text', '@attribute': 'text' } }`. A
 * child that repeats is an array, a nil is `null`, and text beside attributes or children is `$value`.
 *
 * @example
 * parseXml('<order id="7"><sku>A1</sku></order>') // { order: { '@id': '7', sku: 'A1' } }
 */
export function parseXml(textOrBytes: string | Uint8Array): Record<string, unknown> {
  try {
    const text = typeof textOrBytes === 'string' ? textOrBytes : decodeStrictly(textOrBytes)
    // Any number of elements fits this budget, but not any number of copies of a namespace.
    const budget = new Budget(
      { ...DEFAULT_LIMITS, elements: DEFAULT_LIMITS.requestBytes / 8 + 3 * text.length },
      'server',
    )
    const reader = XmlReader.open(text, {}, DEFAULT_LIMITS, budget)
    const parsed: Fields = {}
    setOwn(parsed, reader.local, readUntyped(reader))
    reader.finish()
    return parsed
  } catch (error) {
    if (error instanceof TooLarge) throw new ValidationError('The XML repeats long namespaces in too many keys')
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

/** The key for a name in a namespace, which copies that namespace. */
export function keyOf(name: QName, budget: Budget): string {
  budget.spendOnText(name.namespace.length)
  return expandedName(name)
}

/** Consumes an element that has no schema. With `labelOf`, an `xsi:type` is also kept as `$type`, where it needs no prefix. */
export function readUntyped(reader: XmlReader, labelOf?: (type: QName) => string): unknown {
  const { budget } = reader
  let fields: Fields | undefined
  let attributes: Fields | undefined
  let unqualified: Set<string> | undefined
  let isNil = false
  budget.spend(1 + reader.attributes.length)
  for (const attribute of reader.attributes) {
    const { local, namespace, value } = attribute
    const isInstance = INSTANCE_NS.test(namespace)
    if (isInstance && /^(nil|null)$/.test(local)) isNil = isTrueText(value)
    else {
      budget.spendOnKey(local)
      attributes ??= {}
      if (namespace) unqualified ??= new Set(reader.attributes.filter((one) => !one.namespace).map((one) => one.local))
      const isTaken = `@${local}` in attributes || (namespace !== '' && unqualified?.has(local))
      attributes[`@${isTaken ? keyOf(attribute, budget) : local}`] = value
      if (!labelOf || !isInstance || local !== 'type' || isTaken) continue
      const label = labelOf(reader.scope.resolve(value) ?? { namespace: '', local: localPart(value) })
      budget.spendOnText(label.length)
      attributes.$type = label
    }
  }
  let text = ''
  while (reader.nextChild()) {
    text += reader.text
    fields ??= {}
    gatherUntyped(fields, reader.local, readUntyped(reader, labelOf), budget)
  }
  text += reader.text
  if (!fields && !attributes) return isNil ? null : text
  const hasValue = isNil || (fields ? !isBlank(text) : text !== '')
  if (!hasValue && !(fields && attributes)) return fields ?? attributes
  return { ...(hasValue && { $value: isNil ? null : text }), ...fields, ...attributes }
}

/** Adds one untyped child to an object of children, as `parseXml` would: a name that repeats gives an array. */
export function gatherUntyped(gathered: Fields, local: string, value: unknown, budget: Budget): void {
  if (!Object.hasOwn(gathered, local)) {
    budget.spendOnKey(local)
    setOwn(gathered, local, value)
  } else if (Array.isArray(gathered[local])) gathered[local].push(value)
  else setOwn(gathered, local, [gathered[local], value])
}
