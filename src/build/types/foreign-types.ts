import { APACHE_NS } from '../../codec/index.js'
import { capitalize } from '../../xml/index.js'
import type { TypeDefinition, TypeReference, TypeUse } from '../metadata.js'
import { builtIn } from './mapping.js'
import type { TypeTable } from './table.js'

export const COLDFUSION_NS = 'http://rpc.xml.coldfusion'

export const FOREIGN_PREFIXES = new Map([
  [APACHE_NS, 'apachesoap'],
  [COLDFUSION_NS, 'tns1'],
])

/** Tells one type from all others. */
export const keyOf = ({ kind, namespace, name }: TypeReference | TypeDefinition): string =>
  kind === 'builtIn' ? `xsd:${name}` : namespace === undefined ? name : `{${namespace}}${name}`

export const required = (type: TypeReference): TypeUse => ({ type, optional: false, nullable: false })

const ANY_VALUE: TypeUse = { ...required(builtIn('anyType')), nullable: true }

/** `ArrayOfUser`, `MapOfNullableInt`. */
export const collectionName = (prefix: string, { type, nullable }: TypeUse): string =>
  prefix + (nullable && type.name !== 'anyType' ? 'Nullable' : '') + capitalize(type.name)

const defineArray = (table: TypeTable, item: TypeUse): TypeReference =>
  table.defineByShape(collectionName('ArrayOf', item), { kind: 'array', item })

export const defineApacheMap = (table: TypeTable): TypeReference =>
  table.defineForeign(APACHE_NS, 'Map', { kind: 'map', value: ANY_VALUE })

export function defineQueryBean(table: TypeTable): TypeReference {
  const members = [
    { name: 'columnList', ...required(defineArray(table, required(builtIn('string')))) },
    { name: 'data', ...required(defineArray(table, required(defineArray(table, ANY_VALUE)))) },
  ]
  return table.defineForeign(COLDFUSION_NS, 'QueryBean', { kind: 'object', members })
}
