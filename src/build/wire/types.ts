// The extractor names types as the source does. This applies `@xml` and the stack's conventions to them. Names go to
// whoever claims them first, so those that `@xml` fixes are claimed before the rest.
import { ContractError, type Place } from '../../base/index.js'
import { javaClassName } from '../../contract/index.js'
import { XSD_NS } from '../../schema/index.js'
import type { ArrayShape, MemberMetadata, ObjectShape, TypeDefinition, TypeReference, TypeUse } from '../metadata.js'
import { collectionName, keyOf, required } from '../types/foreign-types.js'
import { builtIn } from '../types/mapping.js'
import { TEXT_KEY } from '../types/members.js'
import { UUID_PATTERN } from '../types/scalars.js'
import { freeName } from '../types/table.js'
import type { Conventions } from './conventions.js'
import type { CollectionNames, Content } from './stacks.js'

type Collection = Extract<TypeDefinition, { kind: 'array' | 'map' }>

/** Whether .NET has a value type for a built-in type. It keeps what it has no type for in a string. */
export const isValueType = (builtin: string): boolean =>
  /^(boolean|(unsigned)?([bB]yte|[sS]hort|[iI]nt|[lL]ong)|float|double|decimal|date|dateTime|time)$/.test(builtin)

const isUuid = (type: TypeDefinition | undefined): boolean =>
  type?.kind === 'restriction' && type.facets.some(({ value }) => value === UUID_PATTERN)

export const xmlNameOf = ({ name, xml }: MemberMetadata): string => xml?.name ?? name

/** Gives the types of a service the names, namespaces and shapes that they have on the wire. */
export class WireTypes {
  readonly #sources: Map<string, TypeDefinition>
  readonly #references = new Map<TypeDefinition, TypeReference>()
  readonly #owners = new Map<string, TypeDefinition>()
  readonly #javaNames = new Set<string>()
  /** What a stack would call each collection, which a namesake of another shape does not change. */
  readonly #collections = new Map<TypeDefinition, CollectionNames & { name: string }>()
  /** The collections that some element holds. One that is always repeated needs no type. */
  readonly #held = new Set<TypeDefinition>()
  readonly #textTypes = new Set<string>()

  constructor(
    private readonly types: TypeDefinition[],
    private readonly conventions: Conventions,
    private readonly place: Place,
  ) {
    this.#sources = new Map(types.map((type) => [keyOf(type), type]))
    for (const type of types) if (type.xml?.name) this.#referenceTo(type)
    // Names that need no change come before those that a stack makes up.
    for (const type of types) if (!conventions.list || type.kind === 'object') this.#referenceTo(type)
  }

  /** Call it last, once every use is known. */
  definitions(faultDetails: ReadonlySet<string>): TypeDefinition[] {
    const settled = new Map<TypeDefinition, TypeDefinition>()
    const isCollection = ({ kind, namespace }: TypeDefinition): boolean => kind === 'array' && !namespace
    for (const type of this.types)
      if (!isCollection(type)) settled.set(type, this.#definition(type, faultDetails.has(type.name)))
    for (const type of this.#held) settled.set(type, this.#definition(type, false))
    return this.types.flatMap((source) => {
      const type = settled.get(source)
      const needsName = type?.kind === 'restriction' && this.#textTypes.has(keyOf(type))
      return needsName ? { ...type, isLocal: false } : (type ?? [])
    })
  }

  /** A place that holds one element, whatever the conventions: a part, a header, an item. */
  whole<Use extends TypeUse>(use: Use): Use {
    const source = this.#sourceOf(use.type)
    if (!source) return use
    if (source.kind === 'array') this.#held.add(source)
    const { restriction, isJson } = use.type
    return {
      ...use,
      type: { ...this.#referenceTo(source), ...(restriction && { restriction }), ...(isJson && { isJson }) },
    }
  }

  /** A child of a type or of a wrapper. */
  member(member: MemberMetadata): MemberMetadata {
    const { xml = {}, nullable, optional } = member
    const source = this.#sourceOf(member.type)
    if (source?.kind === 'array' && (xml.repeated ?? (this.conventions.arrays === 'repeated' && !source.xml))) {
      const { type, nullable } = this.whole(source.item)
      const { min = 0, max } = source.bounds ?? {}
      return { ...member, type, nullable, occurs: { min: optional || member.nullable ? 0 : min, max } }
    }
    const settled = this.whole(member)
    if (member.name === TEXT_KEY) this.#textTypes.add(keyOf(settled.type))
    if (!nullable || xml.nillable || member.name === TEXT_KEY) return settled
    const isAny = member.type.kind === 'builtIn' && member.type.name === 'anyType'
    const usual = optional || isAny ? undefined : this.conventions.nulls?.(this.contentOf(member))
    const nulls = xml.nillable === false ? 'absent' : usual
    return nulls ? { ...settled, optional: true, nullable: nulls === 'either', isNullIfAbsent: true } : settled
  }

  contentOf({ type, nullable }: TypeUse): Content {
    const source = this.#sourceOf(type)
    const isEnumeration = source?.kind === 'restriction' && source.facets.some(({ name }) => name === 'enumeration')
    if (!source || (source.kind === 'restriction' && !isEnumeration && !source.xml)) {
      const name = isUuid(source) ? 'guid' : (source?.base ?? type.name)
      return { name, namespace: XSD_NS, isValueType: isUuid(source) || isValueType(name), nullable }
    }
    const { name, namespace = this.conventions.namespace } = this.#referenceTo(source)
    return { name: this.#collections.get(source)?.name ?? name, namespace, isValueType: isEnumeration, nullable }
  }

  isAnonymous(type: TypeReference): boolean {
    const source = this.#sourceOf(type)
    return source?.kind !== 'object' || source.isAnonymous === true
  }

  #sourceOf(type: TypeReference): TypeDefinition | undefined {
    return this.#sources.get(keyOf(type))
  }

  #referenceTo(type: TypeDefinition): TypeReference {
    const known = this.#references.get(type)
    if (known) return known
    const reference = type.namespace
      ? { kind: 'defined' as const, name: type.name, namespace: type.namespace }
      : this.#claim(type)
    this.#references.set(type, reference)
    return reference
  }

  #claim(type: TypeDefinition): TypeReference {
    const { conventions } = this
    const { xml } = type
    const isGuid = conventions.guidNamespace && isUuid(type) && !xml
    const guid = isGuid ? { name: 'guid', namespace: conventions.guidNamespace } : undefined
    const usual = type.kind === 'array' || type.kind === 'map' ? this.#namesOf(type) : guid
    const own = xml?.namespace === undefined ? type.name : (type.sourceName ?? type.name)
    const wanted = xml?.name ?? usual?.name ?? conventions.typeName?.(own) ?? own
    const home = xml?.namespace ?? usual?.namespace ?? conventions.typeNamespace
    const isFree = (name: string): boolean =>
      !this.#owners.has(`{${home}}${name}`) &&
      !(conventions.distinctNames && !xml?.name && this.#javaNames.has(`{${home}}${javaClassName(name)}`))
    if (xml?.name && !isFree(wanted)) {
      const rival = this.#owners.get(`{${home}}${wanted}`)
      // One alias has a type for each set of facets or bounds that its uses add.
      if (!rival?.sourceName || rival.sourceName !== type.sourceName || type.kind === 'object')
        throw new ContractError(`@xml gives the name ${wanted} to both ${rival?.name} and ${type.name}`, this.place)
    }
    const name = freeName(wanted, (one) => !isFree(one))
    this.#owners.set(`{${home}}${name}`, type)
    this.#javaNames.add(`{${home}}${javaClassName(name)}`)
    return { kind: 'defined', name, ...(home !== conventions.namespace && { namespace: home }) }
  }

  #namesOf(type: Collection): CollectionNames {
    const { list, map } = this.conventions
    const content = type.kind === 'array' ? type.item : type.value
    const inner = this.#sourceOf(content.type)
    const innerName = inner ? this.#referenceTo(inner).name : content.type.name
    const usual =
      type.kind === 'array'
        ? list?.(this.contentOf(content))
        : map?.(this.contentOf(type.key ?? required(builtIn('string'))), this.contentOf(content))
    const renamed =
      innerName === content.type.name
        ? type.name
        : collectionName(type.kind === 'array' ? 'ArrayOf' : 'MapOf', {
            ...content,
            type: { ...content.type, name: innerName },
          })
    const names = {
      ...usual,
      name: type.xml?.name ?? type.sourceName ?? usual?.name ?? renamed,
      item: type.xml?.item ?? usual?.item ?? 'item',
    }
    this.#collections.set(type, names)
    return names
  }

  #definition(type: TypeDefinition, isFaultDetail: boolean): TypeDefinition {
    const { name, namespace } = this.#referenceTo(type)
    const named = { ...type, name, namespace }
    const { item, entryNames } = this.#collections.get(type) ?? {}
    switch (named.kind) {
      case 'object':
        return { ...named, ...this.#content(named, isFaultDetail) }
      case 'array':
        if (named.bounds && this.conventions.style === 'rpc-encoded' && !named.xml?.item)
          throw new ContractError(
            `${name} has bounds, which an encoded array cannot state; give it an item`,
            this.place,
          )
        return { ...named, ...this.#itemOf(named), itemName: item }
      case 'map':
        return {
          ...named,
          key: named.key && this.whole(named.key),
          value: this.whole(named.value),
          itemName: item,
          entryNames,
        }
      default:
        return named
    }
  }

  /** In the encoding, a named array of plain arrays is `T[][]`, as other stacks have it. */
  #itemOf({ item, xml }: TypeDefinition & ArrayShape): Pick<ArrayShape, 'item' | 'ranks'> {
    const inner = this.#sourceOf(item.type)
    const hasRanks = this.conventions.style === 'rpc-encoded' && xml && !xml.item
    if (!hasRanks || inner?.kind !== 'array' || inner.xml) return { item: this.whole(item) }
    const { item: innermost, ranks = 1 } = this.#itemOf({ ...inner, xml })
    return { item: { ...innermost, nullable: item.nullable }, ranks: ranks + 1 }
  }

  #content(type: TypeDefinition & ObjectShape, isFaultDetail: boolean): Pick<ObjectShape, 'base' | 'members'> {
    const { order = this.conventions.order } = type.xml ?? {}
    const members = type.members.map((member) => this.member(member))
    const lacksMessage = !members.some(({ name }) => name === 'message' || name === TEXT_KEY)
    if (isFaultDetail && type.isAnonymous && lacksMessage && this.conventions.repeatsFaultMessage)
      members.push({ name: 'message', ...required(builtIn('string')), optional: true, isFaultMessage: true })
    const isUnordered = (one?: TypeDefinition): boolean => one?.xml?.order === 'any'
    if (
      isUnordered(type)
        ? type.base || members.some(({ occurs }) => occurs)
        : isUnordered(type.base && this.#sourceOf(type.base))
    )
      throw new ContractError(
        `${type.name}: with order 'any', XML Schema allows no extension and no repeated member`,
        this.place,
      )
    if (order === 'alphabetical') members.sort((a, b) => (xmlNameOf(a) < xmlNameOf(b) ? -1 : 1))
    return { members, base: type.base && this.whole(required(type.base)).type }
  }
}
