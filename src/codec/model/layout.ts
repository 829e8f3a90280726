// Turns a complex type's content model into the properties of an object: their keys, which of them repeat, and whether
// their order must be kept in `$order`. Reading and writing share the result.
import { append, ContractError } from '../../base/index.js'
import {
  type AttributeUse,
  CASTILE_NS,
  type ComplexType,
  DEEPEST_DEFINITION,
  type Element,
  type Group,
  type Particle,
  tooDeep,
  type Wildcard,
} from '../../schema/index.js'
import { expandedName, intern, type QName, SIGNATURE_NS, sameName, type XmlElement } from '../../xml/index.js'
import { APACHE_NS, isEncodingNamespace, isEnvelopeNamespace } from '../namespaces.js'
import { type Scalar, scalarOf } from '../scalars/scalar.js'
import type { Codec } from './codec.js'
import { ContentModel } from './content-model.js'
import { ObjectMaker } from './objects.js'
import { Slot } from './slot.js'

export const ANY_KEY = '$any'

const SIGNATURE: QName = { namespace: SIGNATURE_NS, local: 'Signature' }

/** A group that is used twice in a group that is used twice, and so on, doubles the content with each line. */
const MOST_REPEATED_PARTICLES = 10_000

/** What a contract that was built from a class says of the class's own values, such as a member's `key`. */
export const hintOf = (node: XmlElement | undefined, name: string): string | undefined =>
  node?.attribute(name, CASTILE_NS)

/** The keys of all the branches that a member is in. The members of a branch share its set. */
class BranchKeys implements Iterable<string> {
  readonly sets = new Set<ReadonlySet<string>>();

  *[Symbol.iterator](): Iterator<string> {
    for (const keys of this.sets) yield* keys
  }
}

/** A child element as a property. All declarations of one name share a member. */
export class Member extends Slot {
  readonly key: string
  /** How often the content model lets it occur. */
  min = 0
  max = 0
  /** Inside a choice: the keys of its branch, since it is `[]` only where that branch is present. */
  branch?: BranchKeys
  /** Every object inherits a property of this name. */
  readonly isShadowed: boolean
  /** `null` is sent by leaving the element out, as some stacks do. */
  omitsNull = false

  constructor(
    codec: Codec,
    element: Element,
    key: string,
    /** Its place among the members, in the order of their declaration. */
    readonly index: number,
  ) {
    super(codec, element)
    this.key = intern(key)
    this.isShadowed = key in Object.prototype
  }

  /** Whether it can be sent although it is required and was left out: with its fixed value, or as nil. */
  get canBeFilledIn(): boolean {
    return this.fixed !== undefined || (this.nillable && !this.element.mustBeGiven)
  }
}

export interface AttributeMember {
  readonly key: string
  readonly use: AttributeUse
  readonly scalar: Scalar
}

interface Occurring {
  readonly min: number
  readonly max: number
  /** The keys of all that lies inside. */
  readonly keys: ReadonlySet<string>
}

export type Leaf = Occurring & ({ kind: 'member'; member: Member } | { kind: 'any'; wildcard: Wildcard })
export type Branch = Occurring & { kind: Group['kind']; children: readonly ContentNode[] }
/** The content model, with members in place of elements and a choice in place of a substitution group. */
export type ContentNode = Leaf | Branch

export const isLeaf = (node: ContentNode): node is Leaf => node.kind === 'member' || node.kind === 'any'

/** How a complex type maps to an object. */
export class Layout {
  readonly members: Member[] = []
  readonly attributes: AttributeMember[] = []
  readonly wildcards: Wildcard[] = []
  readonly byKey = new Map<string, Member | AttributeMember>()
  readonly root: ContentNode
  readonly arrays: readonly Member[]
  /** The members that are `null` when their element is absent. */
  readonly nulls: Member[] = []
  /** The type of the text, for simple content. */
  readonly text?: Scalar
  readonly anyAttribute?: Wildcard
  readonly isMixed: boolean
  /** Keys alone do not give the order of the children, so the value has `$order`. */
  readonly isOrdered: boolean
  /** The members go in the order of their declaration, each by its own bounds, whatever the value. */
  readonly isLinear: boolean
  /** In a type named `ArrayOf…` that only wraps its items: their member. */
  readonly listItem?: Member
  readonly objects = new ObjectMaker()

  private automaton?: ContentModel
  private readonly byLocal = new Map<string, Member[]>()

  constructor(
    private readonly codec: Codec,
    readonly type: ComplexType,
  ) {
    const { particle, simple, mixed, attributes, anyAttribute } = type.content()
    this.root = particle
      ? this.nodeOf(particle, 0, { seen: new Set(), repeated: 0 })
      : branch('sequence', [], { min: 1, max: 1 })
    for (const [key, { min, max }] of boundsOf(this.root)) {
      const member = this.byKey.get(key)
      if (member instanceof Member) Object.assign(member, { min, max })
    }
    this.markBranches(this.root)
    this.arrays = this.members.filter(({ max }) => max > 1)
    for (const use of attributes) this.addAttribute(use)
    this.text = simple && scalarOf(simple)
    this.anyAttribute = anyAttribute
    this.isMixed = mixed
    this.isOrdered = this.members.length > 0 && needsOrder(this.root)
    this.isLinear = !this.isOrdered && isLinear(this.root)
    const { namespace, local = '' } = type.name ?? {}
    const isNamedSo = local.startsWith('ArrayOf') || (namespace === APACHE_NS && local === 'Vector')
    const shape = hintOf(type.node, 'shape')
    this.listItem = (shape ? shape === 'list' : isNamedSo) ? this.soleMember : undefined
  }

  model(): ContentModel {
    this.automaton ??= new ContentModel(this.root)
    return this.automaton
  }

  /** The one member, if the type has nothing else. */
  get soleMember(): Member | undefined {
    const hasMore = this.attributes.length > 0 || this.anyAttribute || this.wildcards.length > 0 || this.isMixed
    return this.members.length === 1 && !hasMore ? this.members[0] : undefined
  }

  /** Whether all its children go to `$any`, as where a service takes a document that another schema describes. */
  get isOnlyWildcard(): boolean {
    return this.members.length === 0 && this.wildcards.length > 0
  }

  memberNamed({ namespace, local }: QName): Member | undefined {
    return this.byLocal.get(local)?.find((member) => member.namespace === namespace)
  }

  /** The member that an element in a wrong namespace must mean, if only one has its local name. */
  onlyMemberNamed(local: string): Member | undefined {
    const namesakes = this.byLocal.get(local)
    return namesakes?.length === 1 ? namesakes[0] : undefined
  }

  private refuse(problem: string): never {
    throw new ContractError(problem, this.type.node?.place)
  }

  private nodeOf(particle: Particle, depth: number, visits: { seen: Set<Particle>; repeated: number }): ContentNode {
    const { term, min, max } = particle
    if (depth > DEEPEST_DEFINITION) this.refuse(tooDeep(`the content of ${this.name}`))
    if (visits.seen.has(particle) && ++visits.repeated > MOST_REPEATED_PARTICLES)
      this.refuse(`${this.name} has groups within groups that multiply beyond ${MOST_REPEATED_PARTICLES} particles`)
    visits.seen.add(particle)
    if (term.kind === 'any') {
      this.wildcards.push(term)
      return { kind: 'any', wildcard: term, min, max, keys: new Set([ANY_KEY]) }
    }
    if (term.kind !== 'element') {
      const children = term.particles.map((child) => this.nodeOf(child, depth + 1, visits))
      return branch(term.kind, children, particle)
    }
    if (this.codec.form.unsigned && sameName(term.name, SIGNATURE)) return this.leafOf(term, { ...particle, min: 0 })
    const usable = [term, ...(term.substitutes?.() ?? [])].filter((element) => !element.abstract)
    if (usable.length <= 1) return this.leafOf(usable[0] ?? term, particle)
    const alternatives = usable.map((element) => this.leafOf(element, { min: 1, max: 1 }))
    return branch('choice', alternatives, particle)
  }

  private leafOf(element: Element, { min, max, key, node }: Omit<Particle, 'term'>): Leaf {
    const { local } = element.name
    let member = key === undefined ? this.memberNamed(element.name) : undefined
    if (member) {
      member.nillable ||= element.nillable
      if (member.fixed?.text !== element.fixed?.text) member.fixed = undefined
    } else {
      const ownKey = key ?? this.freeKey(this.valueHint(node, 'key') ?? local, element.name)
      member = new Member(this.codec, element, ownKey, this.members.length)
      if (this.valueHint(node, 'absent') === 'null') {
        Object.assign(member, { omitsNull: !element.nillable, nillable: true })
        this.nulls.push(member)
      }
      // A part of a message keeps its namespace, and so does a member that only its namespace tells from another.
      member.isAccessor = key === undefined && !this.byLocal.has(local)
      const namesake = this.onlyMemberNamed(local)
      if (namesake) namesake.isAccessor = false
      this.members.push(member)
      this.byKey.set(member.key, member)
      append(this.byLocal, local, member)
    }
    return { kind: 'member', member, min, max, keys: new Set([member.key]) }
  }

  private valueHint(node: XmlElement | undefined, name: string): string | undefined {
    return this.codec.form.isWireOnly ? undefined : hintOf(node, name)
  }

  private freeKey(wanted: string, { namespace, local }: QName, mark = ''): string {
    return this.byKey.has(wanted) ? `${mark}{${namespace}}${local}` : wanted
  }

  private addAttribute(use: AttributeUse): void {
    const { namespace, local } = use.name
    if (isEncodingNamespace(namespace) || isEnvelopeNamespace(namespace)) return
    const mark = this.byLocal.has(local) ? '@' : ''
    const key = this.freeKey(this.valueHint(use.node, 'key') ?? mark + local, use.name, mark)
    const attribute = { key, use, scalar: scalarOf(use.type) }
    this.attributes.push(attribute)
    this.byKey.set(attribute.key, attribute)
  }

  private markBranches(node: ContentNode, keys?: ReadonlySet<string>): void {
    if (node.kind === 'member' && keys) {
      node.member.branch ??= new BranchKeys()
      node.member.branch.sets.add(keys)
    }
    if (isLeaf(node)) return
    const isChoice = node.kind === 'choice' && node.children.length > 1
    for (const child of node.children) {
      if (node.max === 1) this.markBranches(child, isChoice ? child.keys : keys)
      else for (const leaf of leavesOf(child)) this.markBranches(leaf, keys)
    }
  }

  /** For messages. */
  get name(): string {
    return this.type.name ? expandedName(this.type.name) : 'the type'
  }
}

const leavesOf = (node: ContentNode): Leaf[] => (isLeaf(node) ? [node] : node.children.flatMap(leavesOf))

function branch(kind: Group['kind'], children: ContentNode[], { min, max }: Omit<Particle, 'term'>): Branch {
  return { kind, children, min, max, keys: new Set(children.flatMap((child) => [...child.keys])) }
}

/** How often each key may occur within a node. */
export function boundsOf(node: ContentNode): Map<string, { min: number; max: number }> {
  if (isLeaf(node)) return new Map([...node.keys].map((key) => [key, { min: node.min, max: node.max }]))
  const total = new Map<string, { min: number; max: number }>()
  const isChoice = node.kind === 'choice'
  for (const child of node.children) {
    for (const [key, { min, max }] of boundsOf(child)) {
      const sum = total.get(key)
      if (!sum) total.set(key, { min, max })
      else if (isChoice) total.set(key, { min: Math.min(sum.min, min), max: Math.max(sum.max, max) })
      else total.set(key, { min: sum.min + min, max: sum.max + max })
    }
  }
  for (const [key, bounds] of total) {
    const isAvoidable = isChoice && node.children.some((child) => !child.keys.has(key))
    total.set(key, { min: isAvoidable ? 0 : bounds.min * node.min, max: bounds.max * node.max })
  }
  return total
}

function needsOrder(node: ContentNode): boolean {
  if (isLeaf(node)) return false
  if (node.max > 1 && node.keys.size > 1) return true
  const mentions = node.children.reduce((sum, child) => sum + child.keys.size, 0)
  const onlyWildcards = node.keys.size === 1 && node.keys.has(ANY_KEY)
  return (node.kind !== 'choice' && mentions > node.keys.size && !onlyWildcards) || node.children.some(needsOrder)
}

function isLinear(node: ContentNode): boolean {
  if (isLeaf(node)) return node.kind === 'member'
  const isCertain = node.children.length < 2 || (node.kind !== 'choice' && node.min === 1)
  return isCertain && (node.min === 1 || node.keys.size < 2) && node.children.every(isLinear)
}
