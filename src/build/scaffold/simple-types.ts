import { KIND_OF_FAMILY } from '../../base/index.js'
import { codecOptionsFor, literalValues } from '../../codec/index.js'
import {
  compilePattern,
  documentationOf,
  effectiveFacets,
  familyOf,
  type SimpleType,
  XSD_NS,
} from '../../schema/index.js'
import { FACET_TAGS, takesFacet } from '../types/facets.js'
import { UUID_PATTERN } from '../types/scalars.js'
import { xsdPattern } from '../types/xsd-pattern.js'
import { isValueType } from '../wire/types.js'
import { type Draft, unlessSame, type Written } from './draft.js'
import { arrayText, quoted, unionText } from './syntax.js'

const PLAIN: Record<string, string> = {
  string: 'string',
  boolean: 'boolean',
  double: 'number',
  long: 'bigint',
  dateTime: 'Date',
  base64Binary: 'Uint8Array',
}
const BRANDED: Record<string, string> = { int: 'Int', float: 'Float', decimal: 'Decimal', date: 'DateOnly' }
const BY_WHITE_SPACE = { preserve: 'string', replace: 'normalizedString', collapse: 'token' }
const READING = codecOptionsFor('client')

const kindOf = (type: SimpleType): string => KIND_OF_FAMILY[familyOf(type) ?? 'string'].replace('bytes', 'Uint8Array')

const builtInContent = (name: string): Written['content'] => ({
  name,
  namespace: XSD_NS,
  isValueType: isValueType(name),
})

function stepsOf(type: SimpleType | undefined): SimpleType[] {
  return type ? [type, ...stepsOf(type.base)] : []
}

/** In JavaScript's syntax where that means the same. */
function patternTag(pattern: string): string {
  const text = /^\s|\s$/.test(pattern) ? `(${pattern})` : pattern
  try {
    if (xsdPattern(text) === text && !text.includes('*/')) return `@pattern ${text}`
  } catch {
    // It has what only XML Schema has.
  }
  return `@xsdPattern ${text}`
}

export class SimpleTypeWriter {
  readonly #aliases = new Map<string, string>()
  readonly #named = new WeakMap<SimpleType, Written>()

  constructor(private readonly draft: Draft) {}

  /** Unless `takesTags`, the facets of a type without a name go on an alias called after `hint`. */
  write(type: SimpleType, hint: string, takesTags: boolean): Written {
    const known = this.#named.get(type)
    if (known) return known
    const written = type.itemType || type.memberTypes ? this.#compound(type, hint) : this.#atom(type, hint, takesTags)
    if (!written.tags) this.#named.set(type, written)
    return written
  }

  #compound(type: SimpleType, hint: string): Written {
    const { draft } = this
    const { itemType, memberTypes = [], name } = type
    const content = builtInContent('string')
    if (name?.namespace === XSD_NS) return { text: this.#builtIn(name.local, 'string[]'), content }
    draft.cannot(`${name?.local ?? hint} is a ${itemType ? 'list' : 'union'} of simple values`, type.node)
    const texts = (itemType ? [itemType] : memberTypes).map((one) => this.write(one, hint, false).text)
    return { text: itemType ? arrayText(texts[0]) : [...new Set(texts)].join(' | '), content }
  }

  #builtIn(name: string, kind: string): string {
    const { draft } = this
    if (PLAIN[name] || (!draft.fixesWire && !BRANDED[name])) return kind
    if (BRANDED[name]) return draft.imported(BRANDED[name])
    const known = this.#aliases.get(name)
    if (known) return known
    const alias = draft.typeName(name)
    this.#aliases.set(name, alias)
    draft.declareAlias(alias, kind, undefined, { type: name })
    return alias
  }

  #atom(type: SimpleType, hint: string, takesTags: boolean): Written {
    const { draft } = this
    const builtin = type.builtin === 'string' ? BY_WHITE_SPACE[type.whiteSpace] : type.builtin
    const content = builtInContent(builtin)
    const enumerated = stepsOf(type).find(({ facets }) => facets.enumeration)
    const enumeration = enumerated && this.#enumeration(type, enumerated, builtin, hint)
    if (enumeration) return enumeration
    const [pattern] = effectiveFacets(type).patterns ?? []
    if (!draft.isEncoded && pattern?.replaceAll('\\d', '0-9') === UUID_PATTERN)
      return { text: draft.imported('Uuid'), content: { ...builtInContent('guid'), isValueType: true } }
    const text = this.#builtIn(builtin, kindOf(type))
    const tags = draft.fixesWire ? this.#facetTags(type, hint) : []
    const name = type.node && type.base ? type.name : undefined
    if (!name && (takesTags || tags.length === 0)) return { text, content, ...(tags.length > 0 && { tags }) }
    const alias = draft.typeName(name?.local ?? hint)
    // Only the encoding puts the name of a simple type on the wire.
    const isOnWire = name !== undefined && draft.isEncoded
    const xml = isOnWire ? { ...draft.naming(alias, name), name: name.local } : undefined
    draft.declareAlias(alias, text, documentationOf(type), xml, tags)
    return {
      text: alias,
      content: isOnWire ? { name: name.local, namespace: name.namespace, isValueType: false } : content,
    }
  }

  #enumeration(type: SimpleType, { facets, node }: SimpleType, builtin: string, hint: string): Written | undefined {
    const { draft } = this
    const kind = kindOf(type)
    const nodes = node?.child('restriction')?.childrenNamed('enumeration') ?? []
    const values = (facets.enumeration ?? []).flatMap((literal, index) =>
      literalValues(type, [literal], READING).map((value) => ({
        value,
        documentation: documentationOf({ node: nodes[index] }),
      })),
    )
    const isSpellable = ({ value }: { value: unknown }) => typeof value !== 'number' || Number.isFinite(value)
    if (
      !/^(string|number|bigint)$/.test(kind) ||
      builtin === 'QName' ||
      values.length === 0 ||
      !values.every(isSpellable)
    ) {
      draft.cannot(`${type.name?.local ?? hint} is an enumeration of ${builtin}`, type.node)
      return undefined
    }
    const spelt = (value: unknown) =>
      typeof value === 'string' ? quoted(value) : `${value}${kind === 'bigint' ? 'n' : ''}`
    const members = new Map(values.map(({ value, documentation }) => [value, { text: spelt(value), documentation }]))
    const isWhole = values.every(({ value }) => typeof value !== 'number' || (value | 0) === value)
    const usual = { string: 'string', bigint: 'long', number: isWhole ? 'int' : 'double' }[kind]
    const alias = draft.typeName(type.name?.local ?? hint, type.name !== undefined)
    const xml = { ...(type.name && draft.naming(alias, type.name)), type: unlessSame(builtin, usual) }
    draft.declareAlias(alias, unionText([...members.values()]), documentationOf(type), xml)
    const { typeName, typeNamespace } = draft.conventions
    const { local = typeName?.(alias) ?? alias, namespace = typeNamespace } = type.name ?? {}
    return { text: alias, content: { name: local, namespace, isValueType: true } }
  }

  #facetTags(type: SimpleType, hint: string): string[] {
    const cannot = (problem: string): [] => {
      this.draft.cannot(`${type.name?.local ?? hint} ${problem}`, type.node)
      return []
    }
    const { enumeration: _, patterns: __, ...limits } = effectiveFacets(type)
    const tags = Object.entries(limits).flatMap(([facet, value]) => {
      const [tag = facet, text] = [FACET_TAGS.get(facet), String(value).trim().replace(/^\+/, '')]
      // A whole number has no digits after its point anyway.
      if (value === undefined || (facet === 'fractionDigits' && familyOf(type) !== 'decimal')) return []
      return takesFacet(tag, type.builtin, text) ? `@${tag} ${text}` : cannot(`has a ${facet} that no tag takes`)
    })
    const [pattern, rival] = new Set(stepsOf(type).flatMap(({ facets }) => facets.patterns?.join('|') ?? []))
    if (pattern === undefined || !compilePattern(pattern)) return tags
    if (rival !== undefined) return cannot('must match several patterns at once')
    const isWritable = takesFacet('pattern', type.builtin, pattern) && !/\s@\w|[\r\n]/.test(pattern)
    return isWritable ? [...tags, patternTag(pattern)] : cannot('has a pattern that no tag takes')
  }
}
