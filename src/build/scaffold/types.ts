// Writes the types of a contract's values, each with the options that the conventions would get wrong.
import type { XmlOptions } from '../../base/index.js'
import {
  APACHE_NS,
  type ArrayShape,
  type Field,
  type Layout,
  type ListShape,
  type MapShape,
  Member,
  type Shape,
  type Slot,
  SWA_REF,
} from '../../codec/index.js'
import { type ComplexType, documentationOf, type Type, XSD_NS } from '../../schema/index.js'
import { capitalize } from '../../xml/index.js'
import { isQualified } from '../wire/conventions.js'
import { type Draft, unlessSame, type Written } from './draft.js'
import { type FieldWriter, localOf, RecordWriter, type WrittenField } from './records.js'
import { SimpleTypeWriter } from './simple-types.js'
import { arrayText, orNull } from './syntax.js'

const UNKNOWN: Written = { text: 'unknown', content: { name: 'anyType', namespace: XSD_NS, isValueType: false } }

const boundTags = ({ min, max }: Member): string[] => [
  ...(min > 0 ? [`@minItems ${min}`] : []),
  ...(max < Infinity ? [`@maxItems ${max}`] : []),
]

export class TypeWriter implements FieldWriter {
  readonly records: RecordWriter
  readonly #simple: SimpleTypeWriter
  readonly #collections = new Map<Shape, Written>()

  constructor(private readonly draft: Draft) {
    this.#simple = new SimpleTypeWriter(draft)
    this.records = new RecordWriter(draft, this)
  }

  /** A place that always holds one element: a part, a header, an item. */
  whole(slot: Slot, hint: string, takesTags = false): Written {
    if (slot.element.abstract) this.draft.cannot(`the element ${slot.local} is abstract`, slot.element.node)
    const written = this.#shape(slot.shape, hint, takesTags)
    return { ...written, text: orNull(written.text, slot.nillable) }
  }

  /** A member or a parameter. An element with no option is in `usualNamespace`. */
  field(field: Field, owner: string, usualNamespace: string): WrittenField {
    const hint = owner + capitalize(localOf(field))
    if (!(field instanceof Member)) {
      const { name, required, type, fixed, default: usual } = field.use
      const { text, tags = [] } = this.#simple.write(type, hint, true)
      const xml = {
        attribute: true,
        namespace: name.namespace || undefined,
        fixed: fixed?.text,
        default: fixed ? undefined : usual?.text,
      }
      return { type: text, isOptional: !required, xml, tags }
    }
    const { conventions } = this.draft
    const { min, max, nillable, namespace, element, branch } = field
    const written = this.whole(field, hint, max === 1)
    const xml = { namespace: unlessSame(namespace, usualNamespace), ...this.constraintOf(field) }
    if (max > 1) {
      this.draft.vote('arrays', 'repeated')
      const repeated = conventions.arrays === 'repeated' ? undefined : true
      if (element.fixed) this.draft.cannot(`${field.local} repeats and has a fixed value`, element.node)
      return {
        type: arrayText(written.text),
        isOptional: branch !== undefined,
        xml: { namespace: xml.namespace, repeated },
        tags: boundTags(field),
      }
    }
    if (written.isPlainArray) this.draft.vote('arrays', 'wrapped')
    const repeated = written.isPlainArray && conventions.arrays === 'repeated' ? false : undefined
    const isNeverNil = written.text === 'unknown' && !nillable && min === 0
    const wouldOmitNull =
      nillable && min > 0 && written.text !== 'unknown' && conventions.nulls?.({ ...written.content, nullable: true })
    return {
      type: written.text,
      isOptional: min === 0,
      xml: { ...xml, repeated, nillable: wouldOmitNull ? true : isNeverNil ? false : undefined },
      tags: written.tags ?? [],
    }
  }

  text({ text }: Layout, owner: string): Written {
    return text ? this.#simple.write(text.type, `${owner}Value`, true) : UNKNOWN
  }

  constraintOf({ shape, element }: Slot): XmlOptions {
    const { fixed, default: usual, name, node } = element
    if (shape.kind === 'simple') return fixed ? { fixed: fixed.text } : { default: usual?.text }
    if (fixed) this.draft.cannot(`${name.local} has a fixed value, and is more than text`, node)
    return {}
  }

  #shape(shape: Shape, hint: string, takesTags: boolean): Written {
    const { draft } = this
    if (shape.kind === 'any') return UNKNOWN
    if (shape.kind === 'record') return this.records.use(shape.type, hint)
    if (shape.type && draft.codec.derivedFrom(shape.type).length > 0 && shape.kind === 'simple') {
      draft.cannot(`other types add attributes to ${shape.type.name?.local}`, shape.type.node)
      return UNKNOWN
    }
    if (shape.kind === 'simple') {
      if (shape.scalar.type === SWA_REF || shape.scalar.type.name?.namespace === APACHE_NS) {
        draft.cannot(`${hint} is an attachment`)
        return { ...UNKNOWN, text: shape.scalar.type === SWA_REF ? 'unknown' : 'Uint8Array' }
      }
      return this.#simple.write(shape.scalar.type, hint, takesTags)
    }
    const known = this.#collections.get(shape)
    if (known === UNKNOWN) draft.cannot(`${shape.type?.name?.local} is a collection of itself`, shape.type?.node)
    if (known) return known
    this.#collections.set(shape, UNKNOWN)
    const name = shape.type?.name?.local ?? hint
    const written =
      shape.kind === 'list'
        ? this.#list(shape, name)
        : shape.kind === 'map'
          ? this.#map(shape, name)
          : this.#encodedArray(shape, name)
    this.#collections.set(shape, written)
    return written
  }

  #list({ type, item }: ListShape, name: string): Written {
    const { conventions, fixesWire, isEncoded } = this.draft
    const inner = this.whole(item, capitalize(item.local))
    const usual = conventions.list?.({ ...inner.content, nullable: item.nillable })
    const namespace = usual?.namespace ?? conventions.typeNamespace
    const [text, tags] = [arrayText(inner.text), boundTags(item)]
    const isUsual =
      item.local === (usual?.item ?? 'item') && item.namespace === (isQualified(conventions) ? namespace : '')
    if (fixesWire && (!isUsual || isEncoded || tags.length > 0)) return this.#alias(type, name, text, item, tags)
    return { text, content: { name: usual?.name ?? name, namespace, isValueType: false }, isPlainArray: true }
  }

  #map({ type, entry, key, value }: MapShape, name: string): Written {
    const { draft } = this
    if (type.name?.namespace === APACHE_NS)
      return { text: 'Record<string, unknown>', content: { name, namespace: APACHE_NS, isValueType: false } }
    const inner = this.whole(value, `${name}Value`)
    const text = `Record<string, ${orNull(inner.text, value.min === 0 && !value.nillable)}>`
    const isPlain = key.shape.kind === 'simple' && key.shape.scalar.isPlainString && value.min === 1
    const isRenamed = draft.conventions.map?.(
      { ...inner.content, nullable: false },
      { ...inner.content, nullable: false },
    ).entryNames
    if (!isPlain || isRenamed || key.namespace !== entry.namespace || value.namespace !== entry.namespace)
      draft.cannot(`the entries of ${name} have a form of their own`, type.node)
    return draft.fixesWire ? this.#alias(type, name, text, entry) : { ...UNKNOWN, text }
  }

  /** A collection whose items have a name or a namespace of their own. */
  #alias(type: ComplexType, name: string, text: string, item: Member, tags?: string[]): Written {
    const { draft } = this
    const alias = draft.typeName(name)
    const namespace = item.namespace || (type.name?.namespace ?? draft.conventions.typeNamespace)
    const form = item.namespace ? 'qualified' : 'unqualified'
    const xml: XmlOptions = {
      name: unlessSame(name, alias),
      // A stack may have a namespace of its own for collections.
      namespace:
        draft.conventions.compat === 'wcf' ? namespace : unlessSame(namespace, draft.conventions.typeNamespace),
      item: item.local,
      elementForm: isQualified(draft.conventions) === (form === 'qualified') ? undefined : form,
    }
    draft.declareAlias(alias, text, documentationOf(type), xml, tags)
    return { text: alias, content: { name, namespace, isValueType: false } }
  }

  #encodedArray(shape: ArrayShape, name: string): Written {
    const { draft } = this
    const { type, item, dimensions } = shape
    if (!draft.isEncoded) draft.cannot(`${name} is an encoded array in a literal message`, type?.node)
    if (dimensions > 1) draft.cannot(`${name} has several dimensions`, type?.node)
    const inner =
      item.shape.kind === 'array' && item.shape.type
        ? this.#namedArray(item.shape, name)
        : this.#shape(item.shape, `${name}Item`, false)
    // The encoding lets any item be nil.
    let text = orNull(inner.text, true)
    for (let count = 0; count < dimensions; count++) text = arrayText(text)
    const written = { text, content: { name, namespace: draft.conventions.typeNamespace, isValueType: false } }
    // Under a name, an array of plain arrays is `T[][]` on the wire too.
    return type && item.shape.kind === 'array' && !item.shape.type ? this.#named(type, name, written) : written
  }

  /** An array that is an item gives its name to the outer one's `arrayType`. */
  #namedArray(shape: ArrayShape, hint: string): Written {
    const written = this.#shape(shape, `${hint}Item`, false)
    if (!shape.type || !written.text.endsWith('[]')) return written
    const named = this.#named(shape.type, `${hint}Item`, written)
    this.#collections.set(shape, named)
    return named
  }

  #named(type: Type, hint: string, written: Written): Written {
    const { draft } = this
    if (!draft.fixesWire) return written
    const { local = hint, namespace = draft.conventions.typeNamespace } = type.name ?? {}
    const alias = draft.typeName(local)
    draft.declareAlias(alias, written.text, documentationOf(type), {
      ...draft.naming(alias, { local, namespace }),
      name: local,
    })
    return { ...written, text: alias }
  }
}
