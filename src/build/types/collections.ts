import type { TypeReference, TypeShape, TypeUse } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { isOwnExport } from '../source/own-package.js'
import { isBuiltInList } from './exact-types.js'
import { collectionName, defineApacheMap, defineQueryBean } from './foreign-types.js'
import { builtIn, failAtSite, isFromLibrary, type Mapping, type Site, type TypeRule } from './mapping.js'
import { typeOptions } from './names.js'

const STREAMS = ['AsyncIterable', 'AsyncIterableIterator', 'AsyncGenerator']

/** The type of a stream's items, if it is one. */
export function streamedType(type: ts.Type, { program, checker }: Mapping): ts.Type | undefined {
  const symbol = type.getSymbol()
  const isStream = STREAMS.includes(symbol?.name ?? '') && isFromLibrary(program, symbol)
  return isStream ? checker.getTypeArguments(type as ts.TypeReference)[0] : undefined
}

function contentOf(type: ts.Type, site: Site, mapping: Mapping): TypeUse {
  const exact = site.xml?.type
  const { xml: _, ...content } = mapping.slotFor(type, site, { tags: [], xml: exact ? { type: exact } : undefined })
  return content
}

/** A collection whose alias has `@xml` is called after that, and any other after its content. */
function defineCollection(
  name: string,
  shape: TypeShape,
  content: TypeUse,
  site: Site,
  { table }: Mapping,
): TypeReference {
  const alias = site.tagged?.name?.getText()
  const options = alias ? typeOptions(alias, site) : site.xml?.item ? { xml: { item: site.xml.item } } : {}
  const reference = table.defineByShape(alias ?? name, { ...shape, ...options }, symbolDocumentationOf(site.tagged))
  return content.type.isJson ? { ...reference, isJson: true } : reference
}

export const mapArray: TypeRule = (type, site, mapping) => {
  const itemType = mapping.checker.isArrayType(type)
    ? mapping.checker.getTypeArguments(type as ts.TypeReference)[0]
    : site.direction === 'result' && streamedType(type, mapping)
  if (!itemType) return undefined
  const exact = site.xml?.type
  if (exact && isBuiltInList(exact) && itemType.flags & ts.TypeFlags.String) return builtIn(exact)
  const item = contentOf(itemType, site, mapping)
  if (item.optional) failAtSite(site, 'an item of an array cannot be undefined; use null')
  const shape = { kind: 'array' as const, item, ...(site.bounds && { bounds: site.bounds }) }
  return defineCollection(collectionName('ArrayOf', item), shape, item, site, mapping)
}

export const mapRecord: TypeRule = (type, site, mapping) => {
  if (!(type.flags & ts.TypeFlags.Object) || type.getProperties().length > 0) return undefined
  const [index, another] = mapping.checker.getIndexInfosOfType(type)
  if (!index || another || index.keyType.flags & ts.TypeFlags.ESSymbolLike) return undefined
  // An entry whose value is undefined is left out.
  const value = { ...contentOf(index.type, site, mapping), optional: false }
  const name = collectionName('MapOf', value)
  if (!(index.keyType.flags & ts.TypeFlags.String)) {
    const key = mapping.slotFor(index.keyType, { ...site, fallbackName: `${site.fallbackName}Key` })
    return defineCollection(collectionName(`${name}By`, key), { kind: 'map', value, key }, value, site, mapping)
  }
  if (value.type.kind === 'builtIn' && value.type.name === 'anyType' && !site.xml)
    return { ...defineApacheMap(mapping.table), ...(value.type.isJson && { isJson: true }) }
  return defineCollection(name, { kind: 'map', value }, value, site, mapping)
}

export const mapQuery: TypeRule = (type, _site, { table }) =>
  isOwnExport(type.getSymbol(), 'Query') ? defineQueryBean(table) : undefined
