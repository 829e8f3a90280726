import ts from '../source/compiler.js'
import { isOwnExport } from '../source/own-package.js'
import { collectionName, defineApacheMap, defineArray, defineQueryBean } from './foreign-types.js'
import { failAtSite, type TypeRule } from './mapping.js'

const STREAMS = ['AsyncIterable', 'AsyncIterableIterator', 'AsyncGenerator']

export const mapArray: TypeRule = (type, site, mapping) => {
  const symbol = type.getSymbol()
  const isStream =
    site.direction === 'result' &&
    STREAMS.includes(symbol?.name ?? '') &&
    symbol?.declarations?.some((node) => mapping.program.isSourceFileDefaultLibrary(node.getSourceFile()))
  const [itemType] =
    isStream || mapping.checker.isArrayType(type) ? mapping.checker.getTypeArguments(type as ts.TypeReference) : []
  if (!itemType) return undefined
  const item = mapping.slotFor(itemType, site)
  if (item.optional) failAtSite(site, 'an item of an array cannot be undefined; use null')
  return defineArray(mapping.table, item)
}

export const mapRecord: TypeRule = (type, site, mapping) => {
  if (!(type.flags & ts.TypeFlags.Object) || type.getProperties().length > 0) return undefined
  const [index, another] = mapping.checker.getIndexInfosOfType(type)
  if (!index || another || !(index.keyType.flags & ts.TypeFlags.String)) return undefined
  // An entry whose value is undefined is left out.
  const value = { ...mapping.slotFor(index.type, site), optional: false }
  if (value.type.kind === 'builtIn' && value.type.name === 'anyType') return defineApacheMap(mapping.table)
  return mapping.table.defineByShape(collectionName('MapOf', value), { kind: 'map', value })
}

export const mapQuery: TypeRule = (type, _site, { table }) =>
  isOwnExport(type.getSymbol(), 'Query') ? defineQueryBean(table) : undefined
