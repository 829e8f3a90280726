// One property of a value, as the page's tree of types shows it.
import { ContractError } from '../base/index.js'
import { type Codec, type Field, isRequired, Member, repeats, type Shape, shapeOfField } from '../codec/index.js'
import { documentationOfField } from '../contract/index.js'
import { documentationOf, effectiveFacets, familyOf, type SimpleType, type Type, XSD_NS } from '../schema/index.js'
import type { FieldView } from './protocol.js'

const JSON_FORMS: Record<string, FieldView['json']> = {
  boolean: 'boolean',
  int: 'number',
  long: 'number',
  decimal: 'number',
  double: 'number',
  base64Binary: 'binary',
  hexBinary: 'binary',
}

/** The shape of the values inside the arrays that a shape stands for, and how many arrays those are. */
export function unwrapped(outer: Shape): { shape: Shape; arrays: number } {
  const seen = new Set<Shape>()
  let [shape, arrays] = [outer, 0]
  while ((shape.kind === 'list' || shape.kind === 'array') && !seen.has(shape)) {
    seen.add(shape)
    arrays += shape.kind === 'array' ? shape.dimensions : 1
    shape = shape.item.shape
  }
  return { shape, arrays }
}

/** How a value of a shape is written in JSON. */
export function jsonFormOf(shape: Shape): FieldView['json'] {
  if (shape.kind !== 'simple') return shape.kind === 'any' ? 'any' : 'object'
  const { type } = shape.scalar
  return JSON_FORMS[familyOf(type.itemType ?? type) ?? ''] ?? 'string'
}

const nameOf = (type?: Type): string =>
  type?.name?.local ?? (type?.kind === 'simple' ? simpleName(type) : type?.base ? nameOf(type.base) : 'object')

function simpleName({ itemType, memberTypes, builtin }: SimpleType): string {
  return itemType ? `list of ${nameOf(itemType)}` : (memberTypes?.map(nameOf).join(' | ') ?? builtin)
}

function facetNotes(type: SimpleType): string[] {
  const { enumeration, patterns, ...bounds } = type.name?.namespace === XSD_NS ? {} : effectiveFacets(type)
  const isNamed = type.name && type.name.namespace !== XSD_NS
  return [
    ...(isNamed ? [simpleName(type)] : []),
    ...Object.entries(bounds).flatMap(([facet, value]) => (value === undefined ? [] : `${facet} ${value}`)),
    ...(patterns ? [`pattern ${patterns.join(' or ')}`] : []),
  ]
}

function allowedValues(type: SimpleType): NonNullable<FieldView['values']> {
  const { enumeration } = type.facets
  if (!enumeration) {
    const inner = type.base ?? type.itemType
    return inner ? allowedValues(inner) : (type.memberTypes?.flatMap(allowedValues) ?? [])
  }
  const nodes = type.node?.child('restriction')?.childrenNamed('enumeration') ?? []
  const notes = new Map(nodes.map((node) => [node.attribute('value'), documentationOf({ node })]))
  return enumeration.map(({ text }) => ({ value: text, documentation: notes.get(text) }))
}

/** A value of a shape, under a key. */
export function viewOfShape(codec: Codec, key: string, outer: Shape): FieldView {
  const { shape, arrays } = unwrapped(outer)
  const scalar = shape.kind === 'simple' ? shape.scalar.type : undefined
  const values = scalar ? allowedValues(scalar) : []
  const hasDerived = shape.type !== undefined && codec.derivedFrom(shape.type).length > 0
  return {
    key,
    type: nameOf(shape.type),
    json: jsonFormOf(shape),
    arrays: arrays + Number(scalar?.itemType !== undefined),
    isRequired: true,
    notes: scalar ? facetNotes(scalar) : [],
    values: values.length > 0 ? values : undefined,
    documentation: shape.type && documentationOf(shape.type),
    opens: shape.kind === 'record' || shape.kind === 'map' || hasDerived,
  }
}

function declarationNotes(field: Field): string[] {
  const declaration = field instanceof Member ? field.element : field.use
  const fixed = field instanceof Member ? field.fixed : declaration.fixed
  const isBounded = field instanceof Member && field.max > 1 && (field.min > 1 || field.max < Infinity)
  return [
    !(field instanceof Member) && 'attribute',
    field instanceof Member && field.nillable && 'nillable',
    isBounded && (field.max < Infinity ? `${field.min} to ${field.max} items` : `${field.min} or more items`),
    fixed && `fixed ${fixed.text}`,
    declaration.default && `default ${declaration.default.text}`,
  ].filter((note) => typeof note === 'string')
}

/** An element or an attribute. An error in its type is shown in its place, and spares its neighbours. */
export function viewOfField(codec: Codec, field: Field, isNeeded = isRequired(field)): FieldView {
  const { key } = field
  try {
    const view = viewOfShape(codec, key, shapeOfField(field))
    const documentation = [...new Set([documentationOfField(field), view.documentation])].filter(Boolean).join('\n\n')
    return {
      ...view,
      arrays: view.arrays + Number(repeats(field)),
      isRequired: isNeeded,
      notes: [...view.notes, ...declarationNotes(field)],
      documentation: documentation || undefined,
    }
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return { ...specialField(key, 'unknown'), isRequired: isNeeded, problem: error.message }
  }
}

/** A key such as `$any`, which no declaration stands behind. */
export const specialField = (key: string, type: string, more: Partial<FieldView> = {}): FieldView => ({
  key,
  type,
  json: 'string',
  arrays: 0,
  isRequired: false,
  notes: [],
  opens: false,
  ...more,
})
