import { asUsersBytes } from '../../base/index.js'
import type { Literal } from '../../schema/index.js'
import { innerXml, isBlank, type Scope, type XmlReader } from '../../xml/index.js'
import { SWA_REF } from '../attachments.js'
import { expected, Mismatch, shorten, unlessMismatch } from '../mismatch.js'
import type { Slot } from '../model/slot.js'
import { XOP_NS } from '../namespaces.js'
import { equalsFixed, type Scalar } from '../scalars/scalar.js'
import type { Reading } from './reading.js'
import { checkAtom } from './validity.js'

/** A referenced text counts as one more value for each so many characters, since it is copied when it is sent on. */
export const CHARACTERS_PER_VALUE = 16

/** Consumes an element with simple content. */
export function readText(reading: Reading, reader: XmlReader, scalar: Scalar, slot: Slot): unknown {
  const { tagStart, scope } = reader
  if (reader.nextChild()) return readMarkup(reading, reader, scalar, tagStart, scope)
  return valueOfText(reading, scalar, slot, reader.text, scope)
}

export function valueOfText(reading: Reading, scalar: Scalar, slot: Slot, text: string, scope: Scope): unknown {
  reading.size += (text.length / CHARACTERS_PER_VALUE) | 0
  if (scalar.isPlainString && text.length > 0 && !slot.fixed) return text
  const given = text.length === 0 ? (slot.fixed ?? slot.element.default) : undefined
  if (given) return parseText(reading, scalar, given.text, given.scope)
  if (countsAsAbsent(reading, scalar, text, slot.local)) return null
  return parseText(reading, scalar, text, scope, slot.fixed)
}

/** Empty text, where the type has no such value. */
export function countsAsAbsent(reading: Reading, scalar: Scalar, text: string, name: string): boolean {
  if (scalar.takesEmpty || !isBlank(text) || reading.options.strict) return false
  if (reading.isFirst('missing-value', name))
    reading.warnings.add('missing-value', `${name} is empty, which is no value of its type`)
  return true
}

export function parseText(reading: Reading, scalar: Scalar, text: string, scope: Scope, fixed?: Literal): unknown {
  const { options, checked } = reading
  if (scalar.type === SWA_REF && /^\s*cid:/i.test(text)) return asUsersBytes(reading.attachment(text.trim()))
  try {
    const value = scalar.read(text, scope, options, checked, reading.budget)
    if (fixed && checked && !equalsFixed(scalar, value, text, fixed, options)) {
      throw expected(`the fixed value ${JSON.stringify(fixed.text)}`, text).of('facet')
    }
    if (reading.findings) checkAtom(reading, scalar, text)
    return value
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error
    return valueOfWrongText(reading, scalar, text, scope, error.of(error.kind ?? 'text'))
  }
}

function valueOfWrongText(reading: Reading, scalar: Scalar, text: string, scope: Scope, mismatch: Mismatch): unknown {
  const { options, warnings } = reading
  const type = scalar.type.name?.local ?? scalar.type.builtin
  for (const mended of reading.checked ? [] : scalar.mend(text, options)) {
    const value = unlessMismatch(() => scalar.read(mended, scope, options, false, reading.budget))
    if (value === undefined) continue
    warnings.add('invalid-text', `the text is not spelt as XML Schema spells a value of ${type}`)
    return value
  }
  if (options.values.invalid !== 'text') throw mismatch
  warnings.add('invalid-text', `the text is no value of ${type}, and is kept as a string`)
  return text
}

/** The reader stands on a child, where only text was expected. */
function readMarkup(reading: Reading, reader: XmlReader, scalar: Scalar, start: number, scope: Scope): unknown {
  const { namespace, local } = reader
  const href = reader.attribute('', 'href')
  const isInclude = namespace === XOP_NS && local === 'Include' && href !== undefined
  if (!isInclude && reading.options.values.invalid !== 'text')
    throw new Mismatch('expected text', `the element <${local}>`).of('text')
  if (!isInclude)
    reading.warnings.add('invalid-text', `<${shorten(local)}> stands where text belongs, and is kept as XML`)
  reader.skip(reader.depth - 1)
  if (!isInclude) return innerXml(reader, { start, outerScope: scope })
  const isPlainBinary = scalar.family === 'base64Binary' && !(reading.checked && scalar.type.base)
  const bytes = reading.attachment(href, !isPlainBinary)
  reading.size += Math.trunc(bytes.length / CHARACTERS_PER_VALUE)
  return isPlainBinary ? asUsersBytes(bytes) : parseText(reading, scalar, bytes.toString('base64'), scope)
}
