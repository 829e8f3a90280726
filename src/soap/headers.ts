import { append, defineLazily, type Fields, getOwn, isPlainObject, memoize, setOwn } from '../base/index.js'
import {
  carriable,
  elementsOf,
  expected,
  fragmentsOf,
  isEnvelopeNamespace,
  labelledValue,
  Mismatch,
  type Reading,
  readElement,
  type Shape,
  type Slot,
  shorten,
  standaloneXml,
  type Writing,
  within,
} from '../codec/index.js'
import { ADDRESSING_NAMESPACES, type Part } from '../contract/index.js'
import { type AttributeUse, isXsiNamespace, type Type } from '../schema/index.js'
import {
  escapeAttribute,
  isTrueText,
  parseExpandedName,
  type QName,
  readUntyped,
  type XmlReader,
} from '../xml/index.js'
import type { Envelope } from './envelope/envelope.js'
import type { HeaderBlock } from './envelope/header-block.js'
import type { MessageWriting } from './envelope/writing.js'

export const WSU = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd'

/** The declared header that a block is. A wrong namespace is forgiven, unless the block must be understood. */
export function partFor(block: HeaderBlock, parts: readonly Part[], strict: boolean): Part | undefined {
  const namesakes = parts.filter(({ element }) => element.name.local === block.local)
  const exact = namesakes.find(({ element }) => element.name.namespace === block.namespace)
  const isForgiven =
    namesakes.length === 1 && !strict && (!block.isMandatory || namesakes[0].element.name.namespace === '')
  return exact ?? (isForgiven ? namesakes[0] : undefined)
}

/** By part name, or by local name where the contract does not declare them. Such a one is read when it is asked for. */
export function readHeaders({ dialect, headers }: Envelope, reading: Reading, parts: readonly Part[]): Fields {
  const values: Fields = {}
  const declared = new Set<Part>()
  const undeclared = new Map<string, HeaderBlock[]>()
  for (const block of headers) {
    if (block.isConsumed || !block.isOurs) continue
    const part = partFor(block, parts, reading.options.strict)
    const key = part?.name ?? shorten(block.local)
    const { count } = reading.warnings
    try {
      if (part && declared.has(part) && reading.checked) throw new Mismatch('is given twice')
      if (part && declared.has(part))
        reading.warnings.add('repeated-element', `the header ${key} is given more than once`)
      if (part && !declared.has(part)) {
        const { namespace } = part.element.name
        if (namespace && namespace !== block.namespace)
          reading.warnings.add('wrong-namespace', `the header ${key} is not in the namespace "${namespace}"`)
        declared.add(part)
        reading.isEncoded = part.encoding !== undefined
        const slot = reading.codec.slotOf(part.element)
        const value = readElement(reading, withoutMarks(block.open(), slot.shape), slot)
        if (value !== null || slot.nillable || !reading.checked) setOwn(values, part.name, value)
        continue
      }
      // Under a declared part's name there is only ever a value of its type.
      const isTaken = parts.some(({ name }) => name === block.local)
      append(undeclared, isTaken ? `{${block.namespace}}${block.local}` : block.local, block)
      if (isTaken) reading.budget.spendOnText(block.namespace.length)
    } catch (error) {
      throw within(within(error, key), 'soapHeaders')
    } finally {
      if (reading.warnings.count > count) reading.warnings.within(count, 'soapHeaders', key)
    }
  }
  if (undeclared.size === 0) return values
  const readers = new Map<string, () => unknown>()
  for (const [key, blocks] of undeclared)
    readers.set(key, () => {
      const all = blocks.map((block) => readUndeclared(withoutMarks(block.open()), dialect.namespace))
      return all.length > 1 ? all : all[0]
    })
  defineLazily(values, readers)
  return values
}

/** A signer gives a header a `wsu:Id`, and WS-Addressing marks one that it echoes. That is no part of the value, unless the schema declares it. */
function withoutMarks(reader: XmlReader, shape?: Shape): XmlReader {
  const isMark = ({ namespace, local }: QName): boolean =>
    (local === 'Id' && namespace === WSU) ||
    (local === 'IsReferenceParameter' && namespace === ADDRESSING_NAMESPACES['1.0'])
  if (shape?.kind !== 'record' || !shape.layout.attributes.some(({ use }) => isMark(use.name)))
    reader.attributes = reader.attributes.filter((attribute) => !isMark(attribute))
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
export function writeHeaders(writing: MessageWriting, parts: readonly Part[], values: Fields | undefined): string {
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
  const undeclared = Object.keys(values).filter((name) => name !== '$any' && !declared.has(name))
  if (undeclared.length === 0) return ''
  try {
    return elementsOf(writing, Object.fromEntries(undeclared.map((name) => [name, values[name]])), namespace)
      .map(({ xml }) => xml)
      .join('')
  } catch (error) {
    throw within(error, 'soapHeaders')
  }
}

/** The envelope's own attributes that a header's type declares, as ebXML's does. */
const soapAttributesOf = memoize((type: Type): AttributeUse[] =>
  type.kind === 'complex' ? type.content().attributes.filter(({ name }) => isEnvelopeNamespace(name.namespace)) : [],
)

/** Writes those that the value gives or the type requires, and gives the rest of the value. */
function takeSoapAttributes(writing: MessageWriting, slot: Slot, value: unknown): [xml: string, rest: unknown] {
  const { shape } = slot
  const uses = shape.type ? soapAttributesOf(shape.type) : []
  if (uses.length === 0) return ['', value]
  const rest = isPlainObject(value) ? { ...value } : undefined
  const others = Object.keys(rest?.$attributes ?? {}).map((key) => parseExpandedName(key))
  let xml = ''
  for (const { name, required, fixed } of uses) {
    const { local } = name
    const isKey = rest && !(shape.kind === 'record' && shape.layout.byKey.has(local))
    const given = isKey ? rest[local] : undefined
    if (isKey) delete rest[local]
    const isFlag = local === 'mustUnderstand' || local === 'relay'
    if (given !== undefined && typeof given !== (isFlag ? 'boolean' : 'string'))
      throw expected(isFlag ? 'a boolean' : 'a string', given).within(local)
    const text = given ?? (required ? (fixed?.text ?? (local === 'mustUnderstand' || undefined)) : undefined)
    const isWritten = others.some((other) => other.local === local && isEnvelopeNamespace(other.namespace))
    if (text === undefined || isWritten || local === 'encodingStyle') continue
    // SOAP 1.1 takes only 0 and 1.
    const spelt = isFlag ? String(Number(isTrueText(String(text)))) : escapeAttribute(carriable(writing, String(text)))
    xml += writing.soapAttribute(/^(actor|role)$/.test(local) ? writing.dialect.roleAttribute : local, spelt)
  }
  return [xml, rest && shape.kind === 'simple' && !('$type' in rest) ? labelledValue(rest) : (rest ?? value)]
}

/** A part that stands alone: a header, or the detail of a fault. */
export function writePart(writing: MessageWriting, { name, element, encoding }: Part, value: unknown): string {
  const slot = writing.codec.slotOf(element)
  writing.encoding = encoding
  try {
    const [attributes, rest] = takeSoapAttributes(writing, slot, value)
    return standaloneXml(writing, slot, rest, attributes + writing.encodingStyle(encoding))
  } catch (error) {
    throw within(error, name)
  }
}
