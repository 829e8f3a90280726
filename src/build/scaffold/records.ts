import type { XmlOptions } from '../../base/index.js'
import { type ContentNode, type Field, isLeaf, type Layout, Member } from '../../codec/index.js'
import { documentationOfField } from '../../contract/index.js'
import { type ComplexType, documentationOf } from '../../schema/index.js'
import { block, propertyName } from '../../typegen/index.js'
import { isQualified } from '../wire/conventions.js'
import { type Draft, unlessSame, type Written } from './draft.js'
import { jsDoc, quoted } from './syntax.js'

/** A child element or an attribute. */
export interface WrittenField {
  type: string
  isOptional: boolean
  xml: XmlOptions
  tags: string[]
}

export interface FieldWriter {
  field(field: Field, owner: string, usualNamespace: string): WrittenField
  text(layout: Layout, owner: string): Written
}

interface Interface {
  readonly name: string
  readonly namespace: string
  base?: ComplexType
  /** Some element has this very type, so one that derives from it may stand there. */
  isUsed?: boolean
  members: string[]
  xml: XmlOptions
}

const hasChoice = (node: ContentNode): boolean =>
  !isLeaf(node) && ((node.kind === 'choice' && node.children.length > 1) || node.children.some(hasChoice))

/** What a type's content has that a class cannot say. */
export function obstacleIn(layout: Layout): string | undefined {
  if (layout.isMixed) return 'has mixed content'
  if (layout.wildcards.length > 0) return 'takes any element'
  if (hasChoice(layout.root)) return 'has a choice, or a substitution group'
  return layout.isOrdered ? 'has a group that repeats, or an element that comes in two places' : undefined
}

const isExtension = ({ node }: ComplexType): boolean =>
  (node?.child('complexContent') ?? node?.child('simpleContent'))?.child('extension') !== undefined

export const localOf = (field: Field): string => (field instanceof Member ? field.local : field.use.name.local)

const keyText = (key: string): string => (propertyName(key) === key ? key : quoted(key))

/** Writes complex types as interfaces. They may refer to each other at any depth, so members are written later, by `complete`. */
export class RecordWriter {
  readonly #interfaces = new Map<ComplexType, Interface>()

  constructor(
    private readonly draft: Draft,
    private readonly fields: FieldWriter,
  ) {}

  use(type: ComplexType, hint: string): Written {
    const declared = this.#declare(type, hint)
    const { name, namespace } = declared
    if (!declared.isUsed) for (const derived of this.#derivedFrom(type)) this.#declare(derived, name)
    declared.isUsed = true
    const local = type.name?.local ?? this.draft.conventions.typeName?.(name) ?? name
    return { text: name, content: { name: local, namespace, isValueType: false } }
  }

  /** Writes the members of all that has been used, and of all that this uses in turn. */
  complete(): void {
    for (const [type, declared] of this.#interfaces) this.#fill(type, declared)
  }

  /** A member with its comment. */
  member(key: string, { type, isOptional, xml, tags }: WrittenField, local: string, documentation?: string): string {
    const notes = this.draft.tagsFor({ name: unlessSame(local, key), ...xml }, tags)
    return `${jsDoc(documentation, notes)}${keyText(key)}${isOptional ? '?' : ''}: ${type}`
  }

  /** The members that hold what the schema leaves open. */
  openMembers(layout: Layout, inherited?: Layout): string[] {
    const keysOf = (one?: Layout) => [
      one?.wildcards.length ? '$any?: string[]' : '',
      one?.anyAttribute ? '$attributes?: Record<string, string>' : '',
      one?.isOrdered ? '$order?: string[]' : '',
      one?.isMixed ? '$xml?: string' : '',
    ]
    return keysOf(layout).filter((member) => member && !keysOf(inherited).includes(member))
  }

  #derivedFrom(type: ComplexType): ComplexType[] {
    return type.name ? this.draft.codec.schemas.derivedTypes(type) : []
  }

  #declare(type: ComplexType, hint: string): Interface {
    const { draft } = this
    const known = this.#interfaces.get(type)
    if (known) return known
    const name = draft.typeName(type.name?.local ?? hint, type.name !== undefined)
    const qualified = type.name ? undefined : draft.codec.layoutOf(type).members.find(({ namespace }) => namespace)
    const namespace = (type.name ?? qualified)?.namespace ?? draft.conventions.typeNamespace
    const xml = draft.naming(name, { local: type.name?.local ?? draft.conventions.typeName?.(name) ?? name, namespace })
    const declared: Interface = { name, namespace, members: [], xml }
    this.#interfaces.set(type, declared)
    draft.declarations.push(() => this.#text(type, declared))
    return declared
  }

  /** An interface can extend only what it keeps as it is. */
  #baseOf(type: ComplexType, layout: Layout): ComplexType | undefined {
    const { codec } = this.draft
    const { base } = type
    const shape = base && codec.shapeOf(base)
    if (shape?.kind !== 'record' || !isExtension(type) || shape.layout.isMixed !== layout.isMixed) return undefined
    const isKept = ([key, field]: [string, Field]): boolean => {
      const own = layout.byKey.get(key)
      return field instanceof Member
        ? own instanceof Member && own.max === field.max && own.min === field.min && own.nillable === field.nillable
        : own !== undefined && !(own instanceof Member) && own.use === field.use
    }
    return [...shape.layout.byKey].every(isKept) ? shape.type : undefined
  }

  #fill(type: ComplexType, declared: Interface): void {
    const { draft, fields } = this
    const { name, namespace } = declared
    const layout = draft.codec.layoutOf(type)
    const obstacle = obstacleIn(layout)
    if (obstacle) draft.cannot(`${type.name?.local ?? name} ${obstacle}`, type.node)
    declared.base = this.#baseOf(type, layout)
    if (declared.base) this.#declare(declared.base, `${name}Base`)
    const inherited = declared.base && draft.codec.layoutOf(declared.base)
    const own = [...layout.byKey.values()].filter(({ key }) => !inherited?.byKey.has(key))
    const elements = own.filter((field) => field instanceof Member)
    for (const element of elements) draft.vote('elementForm', element.namespace ? 'qualified' : 'unqualified')
    const usual = isQualified(draft.conventions) ? namespace : ''
    const other = usual ? '' : namespace
    const isOtherForm = other !== usual && elements.length > 1 && elements.every((one) => one.namespace === other)
    const isSorted = elements.every((one, at) => at === 0 || elements[at - 1].local < one.local)
    const standsAlone = !declared.base && this.#derivedFrom(type).length === 0 && layout.arrays.length === 0
    const isUnordered = layout.root.kind === 'all' && elements.length > 1 && standsAlone
    Object.assign(declared.xml, {
      elementForm: isOtherForm ? (other ? 'qualified' : 'unqualified') : undefined,
      order: isUnordered ? 'any' : draft.conventions.order && !isSorted ? 'written' : undefined,
      abstract: type.abstract || undefined,
    })
    if (layout.text && !inherited?.text) {
      const { text, tags = [] } = fields.text(layout, name)
      declared.members.push(this.member('$value', { type: text, isOptional: false, xml: {}, tags }, '$value'))
    }
    for (const field of own) {
      const written = fields.field(field, name, isOtherForm ? other : usual)
      // Mixed content that holds text has only `$xml`.
      if (layout.isMixed && field instanceof Member) written.isOptional = true
      declared.members.push(this.member(field.key, written, localOf(field), documentationOfField(field)))
    }
    declared.members.push(...this.openMembers(layout, inherited))
  }

  #ancestorsOf(type: ComplexType): ComplexType[] {
    const { base } = this.#interfaces.get(type) ?? {}
    return base ? [base, ...this.#ancestorsOf(base)] : []
  }

  #text(type: ComplexType, { name, base, isUsed, members, xml }: Interface): string {
    const { draft } = this
    const isListedAbove = this.#ancestorsOf(type).some((one) => this.#interfaces.get(one)?.isUsed)
    const derived = isUsed ? this.#derivedFrom(type) : []
    const stray = derived.find((one) => !this.#ancestorsOf(one).includes(type))
    if (stray) draft.cannot(`${stray.name?.local} may stand for ${name}, but does not simply extend it`, stray.node)
    const listed = isListedAbove ? [] : derived
    const labels = listed.flatMap((one) => (one.abstract ? [] : quoted(draft.codec.labelOf(one, type))))
    const isShort = labels.length <= 6 && !labels.some((label) => label.includes('{'))
    const label = `/** Names the type that a value really has. */\n$type?: ${isShort ? labels.join(' | ') : 'string'}`
    const subtypes = listed.flatMap((one) => this.#interfaces.get(one)?.name ?? [])
    const tags = draft.tagsFor({ ...xml, subtypes: subtypes.length > 0 ? subtypes : undefined })
    const heritage = base ? ` extends ${this.#interfaces.get(base)?.name}` : ''
    return `${jsDoc(documentationOf(type), tags)}export interface ${name}${heritage} ${block(labels.length > 0 ? [label, ...members] : members)}`
  }
}
