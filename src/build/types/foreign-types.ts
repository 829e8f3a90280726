import { APACHE_NS } from '../../codec/index.js'
import { capitalize } from '../../xml/index.js'
import type { TypeReference, TypeUse } from '../metadata.js'
import { builtIn } from './mapping.js'
import type { TypeTable } from './table.js'

export const COLDFUSION_NS = 'http://rpc.xml.coldfusion'

const FOREIGN_PREFIXES: Record<string, string> = { [APACHE_NS]: 'apachesoap', [COLDFUSION_NS]: 'tns1' }

export const prefixOf = ({ kind, namespace }: Omit<TypeReference, 'name'>): string =>
  kind === 'builtIn' ? 'xsd' : namespace ? FOREIGN_PREFIXES[namespace] : 'tns'

export const qualified = (type: TypeReference): string => `${prefixOf(type)}:${type.name}`

export const required = (type: TypeReference): TypeUse => ({ type, optional: false, nullable: false })

const ANY_VALUE: TypeUse = { ...required(builtIn('anyType')), nullable: true }

/** `ArrayOfUser`, `MapOfNullableInt`. */
export const collectionName = (prefix: string, { type, nullable }: TypeUse): string =>
  prefix + (nullable && type.name !== 'anyType' ? 'Nullable' : '') + capitalize(type.name)

export const defineArray = (table: TypeTable, item: TypeUse): TypeReference =>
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
