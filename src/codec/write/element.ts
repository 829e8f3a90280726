// Writes one value as an element: its tags and namespace declarations, nil, `xsi:type` and raw XML. The members of an
// object are in record.ts.
import { type Fields, getOwn, isFields, suggestion } from '../../base/index.js'
import type { ComplexType, Literal, Type } from '../../schema/index.js'
import { checkContent, declaration, sameName, splitElements } from '../../xml/index.js'
import { expected, Mismatch, shorten, unlessMismatch } from '../mismatch.js'
import { hintOf } from '../model/layout.js'
import { type RecordShape, type Shape, type SimpleShape, tagOf } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import { isRaw } from '../raw.js'
import { equalsFixed, needsPrefix, type Scalar } from '../scalars/scalar.js'
import { writeAny } from './any.js'
import { writeSimple } from './binary.js'
import { writeArray, writeList, writeMap } from './collection.js'
import { writeRecord } from './record.js'
import { textXml, type Writing, XSI_NIL } from './writing.js'

/** Writes an element whose content is XML already. */
export function writeWhole(writing: Writing, slot: Slot, attributes: string, content: string): undefined {
  const contentStart = openElement(writing, slot, attributes)
  writing.sink.add(content)
  closeElement(writing, slot, contentStart)
}

/** Writes a start tag, and gives the place where the content starts. */
export function openElement({ sink }: Writing, slot: Slot, attributes: string): number {
  sink.addSnippet(slot.tags.open)
  if (attributes.length > 0) {
    sink.length--
    sink.add(attributes)
    sink.add('>')
  }
  return sink.length
}

export function closeElement(
  { sink }: Writing,
  slot: Slot,
  contentStart: number,
  isTight = slot.codec.form.selfClosing,
): undefined {
  if (sink.length > contentStart || !isTight) sink.addSnippet(slot.tags.close)
  else {
    sink.length--
    sink.add('/>')
  }
}

/** Puts attributes first in the start tag of the element that was written at `start`. */
const addAttributes = ({ sink }: Writing, slot: Slot, start: number, attributes: string): void =>
  sink.insert(start + slot.tags.open.length - 1, attributes)

/** Gives the element that was written at `start` the declarations it needs to stand directly in a Body, Header or detail. */
export function makeSelfContained(writing: Writing, place: Slot, start: number, attributes = ''): void {
  addAttributes(writing, writing.encoding ? place.inEncoding : place, start, writing.declarations() + attributes)
}

/** The XML of an element that declares all that it needs. */
export function standaloneXml(writing: Writing, slot: Slot, value: unknown, attributes?: string): string {
  const { sink } = writing
  const start = sink.length
  try {
    writeElement(writing, slot, value)
    makeSelfContained(writing, slot, start, attributes)
  } catch (error) {
    sink.length = start
    throw error
  }
  return sink.takeText(start)
}

/** Gives the element that `write` makes the declaration that its tag needs. */
export function inNamespaceOf(writing: Writing, slot: Slot, write: () => void): undefined {
  const { names, sink } = writing
  const [outer, start] = [names.defaultNamespace, sink.length]
  if (slot.isBare) names.defaultNamespace = slot.namespace
  else names.use(slot.namespace)
  write()
  if (names.defaultNamespace !== outer) addAttributes(writing, slot, start, declaration('', slot.namespace))
  names.defaultNamespace = outer
}

const writeInNewDefault = (writing: Writing, slot: Slot, value: unknown, isTyped: boolean): undefined =>
  inNamespaceOf(writing, slot, () => writeElement(writing, slot, value, isTyped))

/** `undefined` stands for a required element that was left out: it takes its fixed value, or else nil. */
export function writeElement(writing: Writing, place: Slot, value: unknown, isTyped = false): undefined {
  if (typeof value === 'object' && writing.options.isDocument && writeReady(writing, place, value)) return
  const slot = writing.encoding ? place.inEncoding : place
  if (!slot.isBare) writing.names.use(slot.namespace)
  else if (slot.namespace !== writing.names.defaultNamespace) return writeInNewDefault(writing, slot, value, isTyped)
  const scalar = typeof value === 'object' || value === undefined ? undefined : slot.plainScalar
  if (!scalar || isTyped || writing.addsTypes) return writeInFull(writing, slot, value, isTyped)
  // Most elements are a text with no attribute.
  const text = typeof value === 'string' && scalar.isPlainString ? value : writeText(writing, scalar, value)
  if (!writing.sink.addLeaf(slot.tags, text)) writeWithText(writing, slot, '', text)
}

function writeInFull(writing: Writing, slot: Slot, value: unknown, isTyped: boolean): undefined {
  if (value === undefined && slot.fixed) return writeFixed(writing, slot, slot.fixed)
  if (value === undefined || value === null) return writeNil(writing, slot, '')
  if (typeof value === 'object' && isRaw(value)) return writeRaw(writing, slot, value.xml)
  const { shape } = slot
  const derived =
    typeof value === 'object' && (shape.kind === 'record' || shape.kind === 'simple')
      ? derivedType(writing, shape, value)
      : undefined
  if (derived?.name) return writeAs(writing, slot, derived, value as Fields, writing.encodedType(derived, true))
  return writeShape(writing, slot, shape, value, writing.encodedType(shape.type, isTyped && shape.kind !== 'any'))
}

/** `text` is not yet escaped. */
export const writeWithText = (writing: Writing, slot: Slot, attributes: string, text: string): undefined =>
  writeWhole(writing, slot, attributes, textXml(writing, text))

// Rare cases that need a closure have functions of their own: a closure costs its host an allocation on every call.
function writeRaw(writing: Writing, slot: Slot, xml: string): undefined {
  writing.parse(xml, checkContent)
  writeWhole(writing, slot, '', writing.embed(xml))
}

/** Below a document's root, `raw()` may be the whole element, as a signed invoice in a batch must be. Says whether it was. */
function writeReady(writing: Writing, slot: Slot, value: object | null): boolean {
  if (!value || !isRaw(value) || writing.sink.length === 0) return false
  const { shape } = slot
  if (shape.kind === 'any' || (shape.kind === 'record' && shape.layout.memberNamed(slot))) return false
  const [only, other] = unlessMismatch(() => writing.parse(value.xml, splitElements)) ?? []
  if (!only || other || !sameName(only, slot)) return false
  writing.sink.add(writing.embed(only.xml))
  return true
}

function fixedText({ names, options }: Writing, scalar: Scalar, fixed: Literal): string {
  const fixedValue = unlessMismatch(() => scalar.read(fixed.text, fixed.scope, options, false))
  return needsPrefix(scalar, fixedValue) ? scalar.write(fixedValue, names, options, false) : fixed.text
}

/** Writes an object that has chosen its type; `typeAttribute` says which. */
export function writeAs(writing: Writing, slot: Slot, type: Type, value: Fields, typeAttribute: string): undefined {
  const shape = writing.codec.shapeOf(type)
  if (type.kind === 'complex' && (shape.kind === 'record' || shape.kind === 'simple')) {
    return writeRecord(writing, slot, writing.codec.layoutOf(type), value, typeAttribute)
  }
  const inner = labelledValue(value)
  return inner === null
    ? writeNil(writing, slot, typeAttribute)
    : writeShape(writing, slot, shape, inner, typeAttribute)
}

/** The value in `{ $type, $value }`. */
export function labelledValue(value: Fields): unknown {
  const stray = Object.keys(value).find((key) => key !== '$type' && key !== '$value')
  if (stray) throw new Mismatch('is not a key that goes with $type here; the value belongs in $value').within(stray)
  return value.$value
}

export function writeShape(
  writing: Writing,
  slot: Slot,
  shape: Shape,
  value: unknown,
  typeAttribute: string,
): undefined {
  switch (shape.kind) {
    case 'simple':
      return writeSimple(writing, slot, shape.scalar, value, typeAttribute)
    case 'record':
      return writeRecord(writing, slot, shape.layout, value, typeAttribute)
    case 'list':
      return writeList(writing, slot, shape, value, typeAttribute)
    case 'array':
      return writeArray(writing, slot, shape, value, typeAttribute !== '')
    case 'map':
      return writeMap(writing, slot, shape, value, typeAttribute)
    case 'any':
      return writeAny(writing, slot, value)
  }
}

export function checkNil(writing: Writing, slot: Slot): null {
  if (!slot.nillable && writing.needsValues)
    throw expected('a value, since the element is not nillable', null).of('missing')
  return null
}

export function writeNil(writing: Writing, slot: Slot, attributes: string): undefined {
  checkNil(writing, slot)
  const contentStart = openElement(writing, slot, `${attributes} ${writing.qualify(XSI_NIL)}="true"`)
  closeElement(writing, slot, contentStart, slot.codec.form.selfClosing !== false)
}

function writeFixed(writing: Writing, slot: Slot, fixed: Literal): undefined {
  const { shape } = slot
  if (shape.kind === 'record')
    return writeRecord(writing, slot, shape.layout, shape.layout.text ? {} : { $xml: textXml(writing, fixed.text) }, '')
  const text = shape.kind === 'simple' ? writeText(writing, shape.scalar, undefined, fixed) : fixed.text
  writeWithText(writing, slot, shape.kind === 'simple' ? writing.encodedType(shape.type) : '', text)
}

/** The text of a simple value, not yet escaped. */
export function writeText(writing: Writing, scalar: Scalar, value: unknown, fixed?: Literal): string {
  const { names, options } = writing
  if (fixed && value === undefined) return fixedText(writing, scalar, fixed)
  let text: string
  try {
    text = scalar.write(value, names, options, options.validate)
  } catch (error) {
    const wasKeptAsText = typeof value === 'string' && options.values.invalid === 'text' && !options.validate
    if (wasKeptAsText && error instanceof Mismatch) return value
    throw error
  }
  if (!fixed) return text
  if (equalsFixed(scalar, value, text, fixed, options)) return needsPrefix(scalar, value) ? text : fixed.text
  if (options.validate) throw expected(`the fixed value ${JSON.stringify(fixed.text)}`, value).of('facet')
  return text
}

export function labelledType(writing: Writing, label: unknown, declared: Type): Type {
  const { codec } = writing
  if (typeof label !== 'string') throw expected('the name of a type', label).within('$type')
  const [type, rival] = codec.typesLabelled(label, declared)
  if (type && !rival) return type
  if (rival)
    throw expected(`${codec.labelOf(type, declared)} or ${codec.labelOf(rival, declared)}`, label).within('$type')
  const labels = codec.schemas.derivedTypes(declared).map((one) => codec.labelOf(one, declared))
  const problem = `names no type that can stand for ${declared.name?.local ?? 'this one'}`
  throw new Mismatch(`${JSON.stringify(shorten(label))} ${problem}${suggestion(label, labels)}`).within('$type')
}

/** The type that an object names, or implies in place of the declared one. */
export function derivedType(writing: Writing, shape: RecordShape | SimpleShape, value: unknown): Type | undefined {
  if (!isFields(value)) return undefined
  const declared = shape.type
  if (value.$type !== undefined) {
    const type = labelledType(writing, value.$type, declared)
    if (type.kind === 'complex' && type.abstract) throw new Mismatch('names an abstract type').within('$type')
    return type
  }
  if (declared.kind === 'simple' || (value.constructor === Object && !declared.abstract)) return undefined
  return impliedType(writing, declared, value)
}

/** Without `$type`: the type that the value's class names, or the only one whose fixed values match. */
function impliedType(writing: Writing, declared: ComplexType, value: Fields): Type | undefined {
  const { codec } = writing
  const candidates = codec.schemas.derivedTypes(declared).filter((type) => !type.abstract)
  for (
    let prototype = Object.getPrototypeOf(value);
    prototype && prototype !== Object.prototype && !tagOf(declared);
  ) {
    const className = prototype.constructor?.name
    const ofClass = candidates.find(({ name, node }) => (hintOf(node, 'class') ?? name?.local) === className)
    if (ofClass) return ofClass
    prototype = Object.getPrototypeOf(prototype)
  }
  if (!declared.abstract) return undefined
  const matching = candidates.filter((type) => fixedValuesMatch(writing, codec.shapeOf(type), value))
  if (matching.length === 1) return matching[0]
  if (!writing.options.validate && !tagOf(declared)) return undefined
  const tag = tagOf(declared)
  if (tag) {
    const tags = candidates.map((type) => codec.layoutOf(type).members.find(({ key }) => key === tag)?.fixed?.text)
    throw expected(`one of ${tags.map((text) => JSON.stringify(text)).join(', ')}`, value[tag]).within(tag)
  }
  const labels = candidates.slice(0, 12).map((type) => codec.labelOf(type, declared))
  throw new Mismatch(`needs $type, since ${declared.name?.local} is abstract: one of ${labels.join(', ')}`)
}

/** Whether the object has a value that the type fixes, and none that differs. */
function fixedValuesMatch(writing: Writing, shape: Shape, value: Fields): boolean {
  if (shape.kind !== 'record') return false
  const matches: boolean[] = []
  const compare = (key: string, scalar: Scalar, fixed: Literal): void => {
    const given = key in Object.prototype ? getOwn(value, key) : value[key]
    if (given === undefined) return
    const text = unlessMismatch(() => scalar.write(given, writing.names, writing.options, false))
    matches.push(text !== undefined && equalsFixed(scalar, given, text, fixed, writing.options))
  }
  for (const member of shape.layout.members) {
    if (member.fixed && member.shape.kind === 'simple') compare(member.key, member.shape.scalar, member.fixed)
  }
  for (const { key, scalar, use } of shape.layout.attributes) if (use.fixed) compare(key, scalar, use.fixed)
  return matches.length > 0 && !matches.includes(false)
}
