import { admits } from '../../schema/index.js'
import type { ExpectedTag, TagName } from '../../xml/index.js'
import type { Scalar } from '../scalars/scalar.js'
import type { ContentNode, Leaf, Member } from './layout.js'

/** Beyond this a bound is not counted here, or each count would be a state of its own. */
const HIGHEST_COUNT = 32

const MOST_TAGS = 6
const MOST_LEAVES = 4

/** What is left to match: `node`, of which `count` rounds are done, and then `next`. */
interface Rest {
  readonly id: number
  readonly node?: ContentNode
  readonly count: number
  readonly next?: Rest
}

export interface Step {
  /** Absent where a wildcard takes the element. */
  readonly member?: Member
  readonly next: State
}

/** A step whose element holds only text, with all that taking it needs in one place in memory. */
export interface LeafStep extends Required<Step>, ExpectedTag {
  readonly key: string
  readonly repeats: boolean
  /** Absent unless the value can be put at `key` just as this gives it. */
  readonly glance: Scalar['glance']
  readonly hasFacets: boolean
  /** The one to try next, as where this member is optional. */
  rival?: LeafStep
}

function leafStepOf(
  { member, next }: Step,
  { length, words, prefix }: TagName,
  rival?: LeafStep,
): LeafStep | undefined {
  if (!words || member?.shape.kind !== 'simple') return undefined
  const { key, namespace, max, isShadowed, fixed, guessedType } = member
  const { glance, hasFacets = false } = member.shape.scalar
  const isOrdinary = max === 1 && !isShadowed && !fixed && !guessedType
  return {
    length,
    words,
    prefix,
    namespace,
    member,
    next,
    key,
    repeats: max > 1,
    glance: isOrdinary ? glance : undefined,
    hasFacets,
    rival,
  }
}

export class State {
  /** The member's step that was taken from here last, which the next message most likely takes again. */
  likely?: Step = undefined
  /** The first of a few steps from here whose elements hold only text, with how those were spelt. */
  likelyLeaf?: LeafStep = undefined
  /** How the last few children that came here were spelt, the latest first. */
  tags: readonly TagName[] = []
  readonly steps = new Map<Member | string, Step | undefined>()

  constructor(
    readonly rests: readonly Rest[],
    readonly isFinal: boolean,
  ) {}

  /** Notes the step that a child has taken, and its name. */
  expect(step: Step, tag: TagName): void {
    this.likely = step
    let last = this.likelyLeaf
    for (let leaf = last, count = 1; leaf; leaf = leaf.rival, count++) {
      if (leaf.words === tag.words && leaf.member === step.member) return
      if (count < MOST_LEAVES) last = leaf
    }
    const leaf = leafStepOf(step, tag, this.likelyLeaf)
    if (leaf && last) last.rival = undefined
    this.likelyLeaf = leaf ?? this.likelyLeaf
    if (tag.words && !this.tags.includes(tag)) this.tags = [tag, ...this.tags.slice(0, MOST_TAGS - 1)]
  }
}

const END: Rest = { id: 0, count: 0 }

/** Where the children are once they have left the model. */
export const LOST = new State([], false)

/** A content model as an automaton, whose states are made when a message first reaches them. */
export class ContentModel {
  readonly start: State
  /** Children that it accepts need no counting: it has no `all` group and no bound above the highest count. */
  isExact = true

  private readonly wildcards: Leaf[] = []
  private readonly nodeIds = new Map<ContentNode, number>()
  private readonly rests = new Map<string, Rest>()
  private readonly states = new Map<string, State>()

  constructor(root: ContentNode) {
    this.survey(root)
    this.start = this.stateOf([this.restOf(root, 0, END)])
  }

  /** The step for an element: the member of that exact name, if any, or else a wildcard that admits its namespace. */
  step(state: State, member: Member | undefined, namespace: string): Step | undefined {
    const asMember = member && this.follow(state, member, (leaf) => leaf.kind === 'member' && leaf.member === member)
    if (asMember) return asMember
    if (this.wildcards.length === 0) return undefined
    const isOpen = (leaf: Leaf): boolean => leaf.kind === 'any' && admits(leaf.wildcard, namespace)
    // Keyed by which wildcards admit it, so that a sender's namespaces cannot grow the table.
    return this.follow(state, this.wildcards.map((leaf) => Number(isOpen(leaf))).join(''), isOpen)
  }

  private follow(state: State, symbol: Member | string, takes: (leaf: Leaf) => boolean): Step | undefined {
    if (state === LOST || state.steps.has(symbol)) return state.steps.get(symbol)
    const after: Rest[] = []
    this.explore(state.rests, (leaf, rest) => takes(leaf) && after.push(rest))
    const member = typeof symbol === 'string' ? undefined : symbol
    const step = after.length > 0 ? { member, next: this.stateOf(after) } : undefined
    state.steps.set(symbol, step)
    return step
  }

  /** Visits each leaf that can come next, with what is left after it; says whether the content may end here. */
  private explore(starts: readonly Rest[], visit: (leaf: Leaf, after: Rest) => unknown): boolean {
    const reached = new Set(starts)
    for (const { node, count, next } of reached) {
      if (!node || !next) continue
      const min = node.kind === 'all' ? 0 : Math.min(node.min, HIGHEST_COUNT)
      const max = node.kind === 'all' || node.max > HIGHEST_COUNT ? Infinity : node.max
      if (count >= min) reached.add(next)
      const counted = max === Infinity ? Math.min(count + 1, min) : count + 1
      const after = counted < max ? this.restOf(node, counted, next) : next
      if (node.kind === 'member' || node.kind === 'any') visit(node, after)
      else if (node.kind !== 'sequence' && node.children.length > 0) {
        for (const child of node.children) reached.add(this.restOf(child, 0, after))
      } else reached.add(node.children.reduceRight((later: Rest, child) => this.restOf(child, 0, later), after))
    }
    return reached.has(END)
  }

  private restOf(node: ContentNode, count: number, next: Rest): Rest {
    const key = `${this.nodeIds.get(node)} ${count} ${next.id}`
    const rest = this.rests.get(key) ?? { id: this.rests.size + 1, node, count, next }
    this.rests.set(key, rest)
    return rest
  }

  private stateOf(found: Rest[]): State {
    const rests = [...new Set(found)].sort((a, b) => a.id - b.id)
    const key = rests.map(({ id }) => id).join()
    const state =
      this.states.get(key) ??
      new State(
        rests,
        this.explore(rests, () => undefined),
      )
    this.states.set(key, state)
    return state
  }

  private survey(node: ContentNode): void {
    this.nodeIds.set(node, this.nodeIds.size)
    const highest = node.max === Infinity ? node.min : node.max
    if (node.kind === 'all' || highest > HIGHEST_COUNT) this.isExact = false
    if (node.kind === 'any') this.wildcards.push(node)
    else if (node.kind !== 'member') for (const child of node.children) this.survey(child)
  }
}
