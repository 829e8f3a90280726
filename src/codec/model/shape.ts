import {
  ANY_TYPE,
  CASTILE_NS,
  type ComplexType,
  DEEPEST_DEFINITION,
  type Element,
  familyOf,
  type Type,
  throwContractError,
  tooDeep,
  wordsOf,
} from '../../schema/index.js'
import type { QName } from '../../xml/index.js'
import { APACHE_NS, isEncodingNamespace, WSDL_NS } from '../namespaces.js'
import { type Scalar, scalarOf } from '../scalars/scalar.js'
import type { Codec } from './codec.js'
import { hintOf, type Layout, type Member } from './layout.js'
import { Slot } from './slot.js'

/** What JavaScript value a type has. Reading, writing, examples and generated types all go by this. */
export type Shape = SimpleShape | RecordShape | ListShape | ArrayShape | MapShape | AnyShape

/** A simple type, or simple content with no attributes. */
export interface SimpleShape {
  readonly kind: 'simple'
  readonly type: Type
  readonly scalar: Scalar
}

export interface RecordShape {
  readonly kind: 'record'
  readonly type: ComplexType
  readonly layout: Layout
}

/** A type named `ArrayOf…` that only wraps its items. */
export interface ListShape {
  readonly kind: 'list'
  readonly type: ComplexType
  readonly item: Member
}

/** An array of the SOAP encoding. One that is an item of another has no type of its own. */
export interface ArrayShape {
  readonly kind: 'array'
  readonly type?: ComplexType
  readonly item: Slot
  readonly dimensions: number
  /** Of each dimension; 0 or `NaN` where it is not given. */
  readonly sizes: readonly number[]
}

export interface MapShape {
  readonly kind: 'map'
  readonly type: ComplexType
  readonly entry: Member
  readonly key: Member
  readonly value: Member
}

export interface AnyShape {
  readonly kind: 'any'
  readonly type: ComplexType
}

const ITEM_NAME: QName = { namespace: '', local: 'item' }

export function classify(codec: Codec, type: Type): Shape {
  if (type.kind === 'simple') return { kind: 'simple', type, scalar: scalarOf(type) }
  if (type === ANY_TYPE) return { kind: 'any', type }
  if (isEncodedArray(type)) return encodedArrayShape(codec, type)
  const layout = codec.layoutOf(type)
  const record: Shape = { kind: 'record', type, layout }
  if (layout.attributes.length > 0 || layout.anyAttribute) return record
  if (layout.text) return { kind: 'simple', type, scalar: layout.text }
  const item = layout.soleMember
  if (!item || item.max < 2) return record
  const { namespace, local } = type.name ?? ITEM_NAME
  if (layout.listItem) return codec.form.arrays === 'wrapped' ? record : { kind: 'list', type, item }
  const isApacheMap = namespace === APACHE_NS && local === 'Map'
  const shape = hintOf(type.node, 'shape')
  const isMap = shape ? shape === 'map' : isApacheMap || local.startsWith('MapOf')
  return (isMap && mapShape(codec, type, item, isApacheMap)) || record
}

function mapShape(codec: Codec, type: ComplexType, entry: Member, takesAnyKey: boolean): MapShape | undefined {
  const entryType = entry.element.type()
  if (entryType.kind === 'simple') return undefined
  const { members, attributes } = codec.layoutOf(entryType)
  const [key, value] = ['key', 'value'].map((name) => members.find((one) => one.key === name && one.max === 1))
  if (!key || !value || members.length + attributes.length > 2) return undefined
  const keyType = key.element.type()
  const hasTextKeys = keyType.kind === 'simple' && familyOf(keyType) === 'string'
  return takesAnyKey || hasTextKeys || hintOf(type.node, 'shape') ? { kind: 'map', type, entry, key, value } : undefined
}

function isEncodedArray(type: Type | undefined): boolean {
  if (type?.name?.local === 'Array' && isEncodingNamespace(type.name.namespace)) return true
  return type !== undefined && isEncodedArray(type.base)
}

function encodedArrayShape(codec: Codec, type: ComplexType): ArrayShape {
  const child = codec.layoutOf(type).members[0]?.element
  const name = child?.name ?? ITEM_NAME
  const nodes = type.content().attributes.flatMap(({ node }) => node ?? [])
  const node = nodes.find((one) => one.attribute('arrayType', WSDL_NS) ?? one.attribute('itemType', WSDL_NS))
  const { itemType, ranks } = parseArrayType(
    node?.attribute('arrayType', WSDL_NS) ?? node?.attribute('itemType', WSDL_NS) ?? '',
  )
  if (node && ranks.length > DEEPEST_DEFINITION) throwContractError(node, tooDeep('this array'))
  // SOAP 1.2 gives the dimensions in an attribute of their own.
  const sizes = wordsOf(nodes.map((one) => one.attribute('arraySize', WSDL_NS)).find(Boolean))
  if (sizes.length > 0 && !node?.attribute('arrayType', WSDL_NS)) ranks.push(sizes)
  const itemName = node && codec.schemas.resolve('type', node, itemType, type.name?.namespace ?? '')
  const item = (itemName && codec.schemas.type(itemName)) ?? child?.type() ?? ANY_TYPE
  const shape = { ...nestArrays(codec, item, ranks, name), type }
  // Any item of an encoded array may be nil, unless the contract is ours and says otherwise.
  shape.item.nillable = node?.attribute('nillable', CASTILE_NS) !== 'false'
  return shape
}

/** Nearly every array of a message has this form, which one match takes apart. */
const ONE_DIMENSION = /^([^\s[,]*)\[(\d*)\]$/

/** Splits `xsd:int[][2,3]` into the innermost type and the sizes in each pair of brackets. */
export function parseArrayType(text: string): { itemType: string; ranks: string[][] } {
  const usual = ONE_DIMENSION.exec(text)
  if (usual) return { itemType: usual[1], ranks: [[usual[2]]] }
  const [itemType, ...brackets] = text.replace(/\s/g, '').split('[')
  return { itemType, ranks: brackets.map((sizes) => sizes.replace(']', '').split(',')) }
}

/** The last rank is the outermost array's. */
export function nestArrays(codec: Codec, innermost: Type, ranks: string[][], name = ITEM_NAME): ArrayShape {
  const element: Element = { kind: 'element', name, type: () => innermost, nillable: true }
  const inner = ranks.length > 1 ? nestArrays(codec, innermost, ranks.slice(0, -1), name) : undefined
  const item = Object.assign(new Slot(codec, element, inner), { isAccessor: true })
  const sizes = ranks.at(-1)?.map(Number) ?? [0]
  return { kind: 'array', item, dimensions: sizes.length, sizes }
}

/** In a tagged union of a class service: the member whose fixed value tells the types apart, in place of `$type`. */
export function tagOf(type: Type | undefined): string | undefined {
  return type && (type.node?.attribute('tag', CASTILE_NS) ?? tagOf(type.base))
}

/** In a contract of ours in Axis's shapes: the looser type whose name a value carries on the wire. */
export function sentAs({ node }: Type): QName | undefined {
  const reference = node?.attribute('sentAs', CASTILE_NS)
  return reference ? node?.scope.resolve(reference) : undefined
}
