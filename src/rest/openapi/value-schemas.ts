import { unlessContractError } from '../../base/index.js'
import {
  type ArrayShape,
  type Codec,
  exclusiveChoices,
  type Field,
  isRequired,
  type Layout,
  type ListShape,
  type MapShape,
  Member,
  type Shape,
  type Slot,
  tagOf,
} from '../../codec/index.js'
import { documentationOfField } from '../../contract/index.js'
import {
  type ComplexType,
  documentationOf,
  type Literal,
  type SimpleType,
  type Type,
  XSD_NS,
} from '../../schema/index.js'
import { capitalize } from '../../xml/index.js'
import type { Components } from './components.js'
import { described, type JsonSchema, literalsOf, type ScalarRules, scalarSchema } from './scalar-schema.js'

export interface SchemaRules extends ScalarRules {
  readonly takesRawXml: boolean
}

const STRING: JsonSchema = { type: 'string' }
const NULL: JsonSchema = { type: 'null' }

export const anyOf = (schemas: JsonSchema[]): JsonSchema => (schemas.length === 1 ? schemas[0] : { anyOf: schemas })

export const objectSchema = (properties: Record<string, JsonSchema>, required: string[] = []): JsonSchema => ({
  type: 'object',
  properties,
  required: required.length > 0 ? required : undefined,
})

const arrayOf = (items: JsonSchema, { min = 0, max = Infinity } = {}): JsonSchema => ({
  type: 'array',
  items,
  minItems: min || undefined,
  maxItems: max < Infinity ? max : undefined,
})

function orNull(schema: JsonSchema): JsonSchema {
  if (Object.keys(schema).length === 0) return schema
  const isPlain = typeof schema.type === 'string' && !schema.enum && schema.const === undefined
  return isPlain ? { ...schema, type: [schema.type as string, 'null'] } : { anyOf: [schema, NULL] }
}

/** The JSON Schemas of one contract's values, as `toJson` gives them. One schema serves both directions. */
export class ValueSchemas {
  constructor(
    private readonly codec: Codec,
    private readonly components: Components,
    readonly rules: SchemaRules,
  ) {}

  /** The value of a property, without its documentation. */
  field(field: Field): JsonSchema {
    if (!(field instanceof Member)) return this.simple(field.scalar.type, field.use.fixed)
    return field.max > 1 ? arrayOf(this.slot(field), field) : this.slot(field)
  }

  /** The value of one element. `hint` names a type that has no name. */
  slot(slot: Slot, hint = slot.local): JsonSchema {
    const shape = unlessContractError(() => slot.shape)
    if (!shape) return {}
    const schema =
      shape.kind === 'simple' && slot.fixed ? this.simple(shape.scalar.type, slot.fixed) : this.shape(shape, hint)
    if (!slot.nillable) return schema
    const hasAttributes = shape.kind === 'record' && (shape.layout.attributes.length > 0 || shape.layout.anyAttribute)
    return hasAttributes ? { anyOf: [schema, objectSchema({ $value: NULL }, ['$value']), NULL] } : orNull(schema)
  }

  shape(shape: Shape, hint: string): JsonSchema {
    if (shape.kind === 'any') return {}
    if (shape.kind !== 'record' && shape.kind !== 'simple') {
      // Only a name can end the circle of a collection that holds itself.
      const inner = unlessContractError(() => (shape.kind === 'map' ? shape.value : shape.item).shape.kind)
      const isNested = inner === 'list' || inner === 'array' || inner === 'map'
      return shape.type && isNested
        ? this.named(shape.type, hint, () => this.collection(shape))
        : this.collection(shape)
    }
    const { type } = shape
    const own = (): JsonSchema =>
      shape.kind === 'record' ? this.fields(shape.type, hint) : this.simple(shape.scalar.type)
    if (this.codec.derivedFrom(type).length === 0) return own()
    const all = (): JsonSchema =>
      anyOf([
        ...(type.kind === 'complex' && type.abstract ? [] : [own()]),
        ...this.codec.derivedFrom(type).map((one) => this.derived(one, type)),
      ])
    // A simple type's plain name is taken by its text.
    return this.named(type, hint, all, type.kind === 'simple' ? 'OrDerived' : '')
  }

  private named(type: Type, hint: string, make: () => JsonSchema, role = ''): JsonSchema {
    const name = type.name?.local ?? capitalize(hint)
    return this.components.reference(type, name, () => described(make(), documentationOf(type)), role)
  }

  private derived(type: ComplexType, declared: Type): JsonSchema {
    if (tagOf(type)) return this.fields(type, '')
    const label = objectSchema({ $type: { ...STRING, const: this.codec.labelOf(type, declared) } }, ['$type'])
    return { allOf: [this.fields(type, ''), label] }
  }

  /** The properties of exactly this type. They have its plain name unless that stands for something wider. */
  private fields(type: ComplexType, hint: string): JsonSchema {
    const isWhole =
      unlessContractError(() => this.codec.shapeOf(type).kind) === 'record' && this.codec.derivedFrom(type).length === 0
    return this.named(type, hint, () => this.record(this.codec.layoutOf(type)), isWhole ? '' : 'Fields')
  }

  private record(layout: Layout): JsonSchema {
    const fields = [...layout.byKey.values()]
    const properties = Object.fromEntries(
      fields.map((field) => [field.key, described(this.field(field), documentationOfField(field))]),
    )
    // Text in mixed content takes the place of all children.
    const required = fields.filter((field) => isRequired(field) && !(layout.isMixed && field instanceof Member))
    const choices = exclusiveChoices(layout).map(({ node, isOptional }) => {
      const branches = node.children.map(({ keys }) => [...keys].join(' and '))
      return `${isOptional ? 'At most one' : 'One'} of: ${branches.join('; ')}.`
    })
    const keys = [...(layout.text ? ['$value'] : []), ...required.map(({ key }) => key)]
    return described(objectSchema({ ...properties, ...this.reservedKeys(layout) }, keys), ...choices)
  }

  private reservedKeys({
    text,
    isOrdered,
    root,
    wildcards,
    anyAttribute,
    isMixed,
  }: Layout): Record<string, JsonSchema> {
    const raw = (schema: JsonSchema): JsonSchema => (this.rules.takesRawXml ? schema : { ...schema, readOnly: true })
    const any = this.rules.options.values.any === 'object' ? { type: 'object' } : arrayOf(STRING)
    return {
      ...(text && { $value: this.simple(text.type) }),
      ...(isOrdered && { $order: arrayOf({ ...STRING, enum: [...root.keys] }) }),
      ...(wildcards.length > 0 && { $any: raw(any) }),
      ...(anyAttribute && { $attributes: raw({ type: 'object', additionalProperties: STRING }) }),
      ...(isMixed && { $xml: raw(STRING) }),
    }
  }

  private collection(shape: ListShape | ArrayShape | MapShape): JsonSchema {
    if (shape.kind === 'list') return arrayOf(this.slot(shape.item), shape.item)
    if (shape.kind === 'map') {
      const { value } = shape
      const schema = value.min === 0 && !value.nillable ? orNull(this.slot(value)) : this.slot(value)
      return { type: 'object', additionalProperties: schema }
    }
    let schema = this.slot(shape.item)
    for (let rank = shape.dimensions; rank > 0; rank--) schema = arrayOf(schema)
    return schema
  }

  private simple(type: SimpleType, fixed?: Literal): JsonSchema {
    const schema = (): JsonSchema => scalarSchema(type, this.rules)
    const [only] = fixed ? literalsOf(type, [fixed], this.rules) : []
    if (only !== undefined) return { type: schema().type, const: only }
    return type.name && type.node && type.name.namespace !== XSD_NS ? this.named(type, '', schema) : schema()
  }
}
