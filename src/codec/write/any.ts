import { type Fields, isBytes, isDate, isFields } from '../../base/index.js'
import { ANY_TYPE, builtinType, type Type, type Wildcard, XSD_NS, XSI_NS } from '../../schema/index.js'
import { Declarations, declaration, isWritable, parseExpandedName, type QName, splitElements } from '../../xml/index.js'
import { expected, Mismatch, mapItems, shorten, within } from '../mismatch.js'
import type { Codec } from '../model/codec.js'
import type { Layout } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { APACHE_NS, ENCODING_NS } from '../namespaces.js'
import { isRaw } from '../raw.js'
import { mapsWithReservedKeys } from '../read/collection.js'
import { scalarOf } from '../scalars/scalar.js'
import { labelledType, writeAs, writeNil, writeShape, writeWhole, writeWithText } from './element.js'
import { checkedXml, writeOtherAttributes } from './record.js'
import { attributeXml, textXml, type Writing, XSI_NIL, XSI_TYPE } from './writing.js'

const LARGEST_LONG = 2n ** 63n - 1n

/** The built-in type that a JavaScript value has where the schema names none. */
function naturalBuiltin(value: unknown): Type | undefined {
  if (typeof value === 'string' || typeof value === 'boolean') return builtinType(typeof value)
  if (typeof value === 'number') return builtinType('double')
  if (typeof value === 'bigint')
    return builtinType(value > LARGEST_LONG || value < -LARGEST_LONG - 1n ? 'integer' : 'long')
  if (isDate(value)) return builtinType('dateTime')
  return isBytes(value) ? builtinType('base64Binary') : undefined
}

export const takesNoType = ({ element, fixed }: Slot): boolean =>
  element.block?.includes('restriction') || fixed !== undefined

export function writeAny(writing: Writing, slot: Slot, value: unknown): undefined {
  const { codec } = writing
  if (typeof value === 'string' && takesNoType(slot)) return writeWithText(writing, slot, '', value)
  if (isFields(value) && !mapsWithReservedKeys.has(value)) {
    if (value.$type !== undefined) {
      const type = labelledType(writing, value.$type, ANY_TYPE)
      return writeAs(writing, slot, type, value, writing.typeAttribute(type.name as QName))
    }
    if (value.$xml !== undefined || value.$attributes !== undefined) return writeUntyped(writing, slot, value)
  }
  const type = naturalType(codec, value)
  return writeShape(writing, slot, codec.shapeOf(type), value, writing.typeAttribute(type.name as QName))
}

/** The type that a value is sent as where the schema names none. */
export function naturalType({ schemas }: Codec, value: unknown): Type {
  let type = naturalBuiltin(value)
  if (Array.isArray(value)) type = schemas.type({ namespace: ENCODING_NS, local: 'Array' })
  else if (isFields(value)) type = schemas.type({ namespace: APACHE_NS, local: 'Map' })
  if (!type) throw expected('a string, a number, a boolean, a bigint, a Date, bytes, an array or an object', value)
  return type
}

function writeUntyped(writing: Writing, slot: Slot, { $xml = '', $attributes, $value, ...rest }: Fields): undefined {
  const [stray] = Object.keys(rest)
  if (stray)
    throw new Mismatch('cannot go with $xml or $attributes, which are the whole element').within(shorten(stray))
  const attributes = writeOtherAttributes(writing, $attributes)
  if ($value === null) return writeNil(writing, slot, attributes)
  writeWhole(writing, slot, attributes, $value === undefined ? checkedXml(writing, $xml) : plainText(writing, $value))
}

function plainText(writing: Writing, value: unknown): string {
  return textXml(writing, textOf(writing, value))
}

function textOf(writing: Writing, value: unknown): string {
  const type = naturalBuiltin(value)
  if (type?.kind !== 'simple') throw expected('a string, a number, a boolean, a bigint, a Date or bytes', value)
  return scalarOf(type).write(value, writing.names, writing.options, false)
}

/** One element of `$any`, ready to be sent. */
export interface Fragment extends QName {
  readonly xml: string
}

/** The elements of a `$any`: XML, or an object whose keys become elements in the wildcard's namespace. */
export function fragmentsOf(writing: Writing, any: unknown, wildcard?: Wildcard, layout?: Layout): Fragment[] {
  if (any === undefined) return []
  try {
    if (isFields(any) && !isRaw(any)) {
      const namespace =
        wildcard?.except === false ? wildcard.namespaces[0] : wildcard?.namespaces.length ? '' : homeOf(layout)
      return elementsOf(writing, any, namespace)
    }
    if (!Array.isArray(any)) throw expected('an array of XML fragments, or an object', any)
    return mapItems(any, (item) => {
      const xml = typeof item === 'object' && item && isRaw(item) ? item.xml : item
      if (typeof xml !== 'string') throw expected('XML as a string', item)
      const fragments = writing.parse(xml, splitElements)
      return fragments.map((fragment) => ({ ...fragment, xml: writing.embed(fragment.xml) }))
    }).flat()
  } catch (error) {
    throw within(error, '$any')
  }
}

const homeOf = (layout?: Layout): string => layout?.members[0]?.namespace ?? layout?.type.name?.namespace ?? ''

/** The reverse of `parseXml`. */
export function elementsOf(
  writing: Writing,
  fields: Fields,
  home: string,
  outer = writing.names.defaultNamespace,
): Fragment[] {
  writing.enter(fields)
  const fragments = Object.entries(fields).flatMap(([key, value]) => {
    if (value === undefined || key.startsWith('@') || key === '$value' || key === '$type') return []
    try {
      const { local, namespace } = key.startsWith('{') ? parseExpandedName(key) : { namespace: home, local: key }
      if (!isWritable({ namespace, local })) throw new Mismatch('is not a name that an element can have')
      const start = `<${local}${namespace === outer ? '' : declaration('', namespace)}`
      const items = Array.isArray(value) ? value : [value]
      return items.map((item) => ({
        namespace,
        local,
        xml: start + untypedRest(writing, item, { namespace, local }),
      }))
    } catch (error) {
      throw within(error, shorten(key))
    }
  })
  writing.leave()
  return fragments
}

/** The name that `$type` gives an untyped element. A bare one is the contract's, or else in the element's own namespace. */
function untypedTypeName({ codec }: Writing, label: unknown, home: string): QName {
  if (typeof label !== 'string') throw expected('the name of a type', label).within('$type')
  const [known, rival] = codec.typesLabelled(label, ANY_TYPE)
  const name =
    (!rival && known?.name) || (label.startsWith('{') ? parseExpandedName(label) : { namespace: home, local: label })
  if (!isWritable(name)) throw expected('the name of a type', label).within('$type')
  return name
}

/** It declares its own prefixes, since the element may stand where no other declares any. */
function untypedAttributes(writing: Writing, fields: Fields, home: string): string {
  const names = new Declarations(writing.codec.prefixes)
  const qualify = (name: QName): string => {
    if (name.namespace !== XSI_NS && name.namespace !== XSD_NS) return names.qualify(name)
    names.use(name.namespace)
    return writing.codec.prefixes.qualify(name)
  }
  let xml = fields.$value === null ? ` ${qualify(XSI_NIL)}="true"` : ''
  if (fields.$type !== undefined)
    xml += ` ${qualify(XSI_TYPE)}="${qualify(untypedTypeName(writing, fields.$type, home))}"`
  for (const [key, text] of Object.entries(fields)) {
    // Beside `$type`, `@type` is the same attribute as it was spelt.
    if (!key.startsWith('@') || text === undefined || (key === '@type' && fields.$type !== undefined)) continue
    const name = parseExpandedName(key.slice(1))
    if (!isWritable(name) || name.local === 'xmlns')
      throw new Mismatch('is not a name that an attribute can have').within(shorten(key))
    xml += attributeXml(writing, names.qualify(name), textOf(writing, text))
  }
  return names.take() + xml
}

/** An untyped element's attributes, the end of its start tag, its content and its end tag. */
function untypedRest(writing: Writing, value: unknown, { namespace, local }: QName): string {
  if (typeof value === 'object' && value && isRaw(value)) return `>${checkedXml(writing, value.xml, false)}</${local}>`
  const fields = isFields(value) ? value : { $value: value }
  const attributes = untypedAttributes(writing, fields, namespace)
  const children = elementsOf(writing, fields, namespace, namespace).map((child) => child.xml)
  const content = plainText(writing, fields.$value ?? '') + children.join('')
  return content || !writing.codec.form.selfClosing ? `${attributes}>${content}</${local}>` : `${attributes}/>`
}
