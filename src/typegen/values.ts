// Each schema type has two TypeScript forms: what is read, and the wider `Input` form that may be sent. Named types are
// only queued here, and their bodies are written later, so types may refer to each other in circles.
import { unlessContractError } from '../base/index.js'
import {
  type ArrayShape,
  type Codec,
  type CodecOptions,
  type ListShape,
  type MapShape,
  type Shape,
  type Slot,
  tagOf,
} from '../codec/index.js'
import { type ComplexType, documentationOf, type Literal, type SimpleType, type Type, XSD_NS } from '../schema/index.js'
import { capitalize } from '../xml/index.js'
import type { TypeDeclarations } from './declarations.js'
import { RecordTypes } from './records.js'
import { atomTypes, literalTypes, type TypeForm } from './scalars.js'
import { arrayOf, inlineObjectType, itemsOf, optional, type Property, quote, union } from './syntax.js'

export const NIL = `/** A nil element that carries attributes. */
type Nil<Value> = { [Key in keyof Value as Exclude<Key, "$value">]?: Value[Key] } & { $value: null }`

/** The TypeScript types of the codec's shapes, in one form. */
export class ValueTypes {
  readonly records: RecordTypes
  usesNil = false
  private readonly isSent: boolean

  constructor(
    private readonly codec: Codec,
    private readonly declarations: TypeDeclarations,
    readonly options: CodecOptions,
    private readonly form: TypeForm,
  ) {
    this.isSent = form === 'send'
    this.records = new RecordTypes(this, form)
  }

  /** The value of one element. */
  slot(slot: Slot): string {
    return unlessContractError(() => this.element(slot)) ?? 'unknown'
  }

  scalar(type: SimpleType, fixed?: Literal): string {
    return (fixed && literalTypes(type, [fixed], this.options)) ?? this.simple(type)
  }

  /** The object that holds a message's parameters, whatever shape its type has elsewhere. */
  wrapper(type: ComplexType, hint: string): string {
    const shape = this.codec.shapeOf(type)
    return shape.kind === 'record' ? this.shape(shape, hint) : this.fields(type, hint)
  }

  private element(slot: Slot): string {
    const { shape, nillable, fixed } = slot
    const layout = shape.kind === 'record' ? shape.layout : undefined
    const type =
      shape.kind === 'simple' && fixed ? this.scalar(shape.scalar.type, fixed) : this.shape(shape, slot.local)
    const hasNilObject = nillable && layout !== undefined && Boolean(layout.attributes.length || layout.anyAttribute)
    this.usesNil ||= hasNilObject
    const takesBare =
      this.isSent && !layout?.type.abstract && !layout?.attributes.some(({ use }) => use.required && !use.fixed)
    return union(
      type,
      takesBare && layout?.text && this.scalar(layout.text.type),
      hasNilObject && `Nil<${type}>`,
      this.isSent && 'castile.RawXml',
      nillable && 'null',
    )
  }

  private shape(shape: Shape, hint: string): string {
    if (shape.kind === 'any') return 'unknown'
    if (shape.kind !== 'record' && shape.kind !== 'simple') {
      const body = (): string => this.collection(shape)
      return shape.type ? this.declare(shape.type, '', hint, body) : body()
    }
    const { type } = shape
    const own = (): string => (shape.kind === 'record' ? this.fields(shape.type, hint) : this.simple(shape.scalar.type))
    if (this.codec.derivedFrom(type).length === 0) return own()
    // A simple type's plain name is taken by its text.
    return this.declare(type, type.kind === 'simple' ? 'OrDerived' : '', hint, () => {
      const label = this.isSent && type.name && quote(this.codec.labelOf(type, type))
      const mark = shape.kind === 'record' && !tagOf(type) ? ` & { $type?: ${union(label, 'undefined')} }` : ''
      const isAbstract = type.kind === 'complex' && type.abstract
      const derived = this.codec.derivedFrom(type).map((one) => unlessContractError(() => this.derived(one, type)))
      return union(!isAbstract && own() + mark, ...derived)
    })
  }

  private derived(type: ComplexType, declared: Type): string {
    const shape = this.codec.shapeOf(type)
    const label = quote(this.codec.labelOf(type, declared))
    if (this.isSent && shape.kind !== 'record' && shape.kind !== 'simple') {
      return `{ $type: ${label}; $value: ${this.shape(shape, '')} }`
    }
    const marks = [...(tagOf(type) ? [] : [{ key: '$type', type: label }]), ...this.removedBy(type, declared)]
    return this.fields(type, '') + (marks.length > 0 ? ` & ${inlineObjectType(marks)}` : '')
  }

  /** What a restriction takes from the declared type. Left out, it could be read from no member of the union. */
  private removedBy(type: ComplexType, declared: Type): Property[] {
    if (this.isSent || declared.kind !== 'complex') return []
    const kept = this.codec.layoutOf(type).byKey
    const all = [...this.codec.layoutOf(declared).byKey.keys()]
    return all.filter((key) => !kept.has(key)).map((key) => optional(key, 'undefined'))
  }

  /** The properties of exactly this type. They have its plain name unless that stands for something wider. */
  private fields(type: ComplexType, hint: string): string {
    const isWhole = this.codec.shapeOf(type).kind === 'record' && this.codec.derivedFrom(type).length === 0
    return this.declare(type, isWhole ? '' : 'Fields', hint, () => this.records.body(this.codec.layoutOf(type)))
  }

  private collection(shape: ListShape | ArrayShape | MapShape): string {
    if (shape.kind === 'map') {
      const { value } = shape
      return `{ [key: string]: ${union(this.slot(value), value.min === 0 && !value.nillable && 'null')} }`
    }
    let type = this.slot(shape.item)
    if (shape.kind === 'list' || shape.dimensions === 1)
      return (this.options.isDocument ? arrayOf : itemsOf)(type, this.isSent)
    for (let rank = shape.dimensions; rank > 0; rank--) type = arrayOf(type, this.isSent)
    return type
  }

  private simple(type: SimpleType): string {
    const text = this.simpleText(type, this.form)
    const isNamed = type.name && type.node && type.name.namespace !== XSD_NS
    if (!isNamed) return text
    return this.declare(type, '', '', () => text, text === this.simpleText(type, 'read') ? 'read' : this.form)
  }

  private simpleText(type: SimpleType, form: TypeForm): string {
    const alternatives = type.itemType
      ? [arrayOf(this.simpleText(type.itemType, form), form === 'send')]
      : (type.memberTypes?.map((member) => this.simpleText(member, form)) ?? atomTypes(type, form, this.options))
    return union(...alternatives, this.options.values.invalid === 'text' && 'string')
  }

  private declare(type: Type, role: string, hint: string, body: () => string, form = this.form): string {
    const suffix = role + (form === 'send' ? 'Input' : '')
    return this.declarations.nameFor(type, suffix, {
      name: (type.name?.local ?? capitalize(hint)) + suffix,
      isOwner: type.name !== undefined && suffix === '',
      documentation: documentationOf(type),
      body,
    })
  }
}
