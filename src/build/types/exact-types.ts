import { KIND_OF_FAMILY } from '../../base/index.js'
import { BUILTINS } from '../../schema/index.js'
import type { TypeReference } from '../metadata.js'
import { builtIn, failAtSite, type Mapping, type Site } from './mapping.js'

export const isBuiltInList = (name: string): boolean => /^(NMTOKENS|IDREFS|ENTITIES)$/.test(name)

function readAs(name: string): string {
  if (name === 'anyType') return 'unknown'
  return isBuiltInList(name) ? 'string[]' : KIND_OF_FAMILY[BUILTINS[name].family].replace('bytes', 'Uint8Array')
}

export const hasSameValues = (one: string, other: string): boolean => readAs(one) === readAs(other)

/** A type with the built-in type that `@xml` names. Both must have the same values, which callers then get too. */
export function withExactType(type: TypeReference, site: Site, { table }: Mapping): TypeReference {
  const wanted = site.xml?.type
  const defined = table.find(type)
  // A collection has handed the option to its items.
  if (!wanted || defined?.kind === 'array' || defined?.kind === 'map') return type
  const base = defined?.kind === 'restriction' ? defined.base : type.kind === 'builtIn' ? type.name : undefined
  if (base === wanted) return type
  if (!base || !hasSameValues(base, wanted) || (defined?.kind === 'restriction' && defined.converter))
    failAtSite(
      site,
      `xsd:${wanted} is read as ${readAs(wanted)}; give it that type, or a converter without @xml's type`,
    )
  return defined?.kind === 'restriction'
    ? table.defineLocal(site.fallbackName, wanted, defined.facets)
    : builtIn(wanted)
}

/** A simple type under the name that `@xml` on its alias gives it. */
export function withOwnName(type: TypeReference, site: Site, { table }: Mapping): TypeReference {
  const { name, namespace } = site.xml ?? {}
  const defined = table.find(type)
  if (!name || defined?.xml || (defined ? defined.kind !== 'restriction' : type.kind !== 'builtIn')) return type
  if (type.name === 'anyType') failAtSite(site, 'a type that takes any value cannot have a name')
  const { base = type.name, facets = [], converter } = defined?.kind === 'restriction' ? defined : {}
  return table.defineByShape(name, { kind: 'restriction', base, facets, converter, xml: { name, namespace } })
}
