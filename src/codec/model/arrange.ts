import { memoize } from '../../base/index.js'
import { admits } from '../../schema/index.js'
import { Mismatch } from '../mismatch.js'
import { ANY_KEY, type Branch, boundsOf, type ContentNode, isLeaf, type Layout, type Leaf, Member } from './layout.js'

/** What a value holds: how many of each member, and the namespace of each element in `$any`. */
export interface Holdings {
  readonly counts: ReadonlyMap<string, number>
  readonly anyNamespaces: readonly string[]
}

export interface ArrangeRules {
  /** No child may come more often than it is allowed. */
  readonly checked: boolean
  /** Required children must be there. */
  readonly needsValues: boolean
  /** A required member that is absent still gets a place if it is nillable or fixed. */
  readonly fillsIn: boolean
  /** Gets each mismatch, where the search is to go on after one. */
  readonly report?: (mismatch: Mismatch) => void
}

function refuse({ report }: ArrangeRules, mismatch: Mismatch): undefined {
  if (!report) throw mismatch
  report(mismatch)
}

export const missing = (key: string): Mismatch => new Mismatch('a required value is missing').of('missing').within(key)

export function wrongCount({ key, min, max }: Member, count: number): Mismatch {
  const wanted = count > max ? `at most ${max}` : `at least ${min}`
  return new Mismatch(`expected ${wanted} item${wanted.endsWith(' 1') ? '' : 's'}`, String(count))
    .of(count > max ? 'facet' : 'missing')
    .within(key)
}

export const isMiscounted = ({ min, max }: Member, count: number, rules: Omit<ArrangeRules, 'fillsIn'>): boolean =>
  count > max ? rules.checked : count < min && rules.needsValues

/** How many items of a key must be left for the nodes that come later. */
type Reserved = (key: string) => number

const boundsIn = memoize(boundsOf)

/** For each child of a group: what the children after it require of its keys. */
const requiredLater = memoize(({ children }: Branch): ReadonlyMap<string, number>[] => {
  const total = new Map<string, number>()
  const lastFirst = children.toReversed().map((child) => {
    const later = new Map([...child.keys].map((key) => [key, total.get(key) ?? 0]))
    for (const [key, { min }] of boundsIn(child)) total.set(key, (total.get(key) ?? 0) + min)
    return later
  })
  return lastFirst.reverse()
})

function mayBeEmpty(node: ContentNode): boolean {
  if (node.min === 0) return true
  if (isLeaf(node)) return false
  return node.kind === 'choice' && node.children.length > 0
    ? node.children.some(mayBeEmpty)
    : node.children.every(mayBeEmpty)
}

/** Finds an order for a value's children that the content model allows: one key for each child. */
export function arrange(layout: Layout, { counts, anyNamespaces }: Holdings, rules: ArrangeRules): string[] {
  const left = new Map(counts).set(ANY_KEY, anyNamespaces.length)
  const leftOf = (key: string): number => left.get(key) ?? 0
  const order: string[] = []
  const choices: [choice: Branch, taken: ContentNode][] = []

  const isAvailable = (leaf: Leaf): boolean =>
    leaf.kind === 'member'
      ? leftOf(leaf.member.key) > 0
      : leftOf(ANY_KEY) > 0 && admits(leaf.wildcard, anyNamespaces[anyNamespaces.length - leftOf(ANY_KEY)])
  const hasWork = (node: ContentNode): boolean => (isLeaf(node) ? isAvailable(node) : node.children.some(hasWork))

  function placeLeaf(leaf: Leaf, reserved: Reserved): undefined {
    const [key] = leaf.keys
    for (let count = 0; count < leaf.max; count++) {
      const isRequired = count < leaf.min
      if (isAvailable(leaf) && (isRequired || leftOf(key) > reserved(key))) left.set(key, leftOf(key) - 1)
      else if (!isRequired) return
      else if (leaf.kind === 'any' || leaf.member.max > 1 || !(rules.fillsIn && leaf.member.canBeFilledIn)) {
        if (!rules.needsValues) return
        const given = counts.get(key) ?? 0
        if (leaf.kind === 'any' || given === 0) return refuse(rules, missing(key))
        if (given < leaf.member.min) return refuse(rules, wrongCount(leaf.member, given))
        return refuse(rules, new Mismatch('has too few items for the group that it repeats with').within(key))
      }
      order.push(key)
    }
  }

  /** Best is the branch that takes the most of what is left, and then the one that lacks the least. */
  function pick(choice: Branch): ContentNode | undefined {
    const score = (node: ContentNode): number => {
      const lacking = [...boundsIn(node)].filter(([key, { min }]) => min > leftOf(key)).length
      const taken = choice.max > 1 ? 0 : [...node.keys].filter((key) => leftOf(key) > 0).length
      return taken - lacking / (node.keys.size + 1)
    }
    const candidates = choice.children.filter(hasWork)
    if (candidates.length > 1) {
      const scores = candidates.map(score)
      return candidates[scores.indexOf(scores.reduce((best, one) => Math.max(best, one)))]
    }
    if (candidates.length === 1 || choice.children.length === 1) return candidates[0] ?? choice.children[0]
    if (!rules.needsValues || choice.children.length === 0 || choice.children.some(mayBeEmpty)) return undefined
    const names = choice.children.map(({ keys }) => [...keys][0])
    return refuse(rules, new Mismatch(`one of ${names.join(', ')} is required`).of('missing'))
  }

  function placeRound(group: Branch, reserved: Reserved): void {
    if (group.kind === 'choice') {
      const taken = pick(group)
      if (taken && group.max === 1) choices.push([group, taken])
      if (taken) place(taken, reserved)
      return
    }
    for (const [index, child] of group.children.entries()) {
      const later = layout.isOrdered && requiredLater(group)[index]
      place(child, later ? (key) => reserved(key) + (later.get(key) ?? 0) : reserved)
    }
  }

  function place(node: ContentNode, reserved: Reserved): void {
    if (isLeaf(node)) {
      placeLeaf(node, reserved)
      return
    }
    for (let round = 0; round < node.max && (round < node.min || hasWork(node)); round++) {
      const placed = order.length
      const laterRounds = Math.max(0, node.min - round - 1)
      const forLaterRounds = (key: string): number =>
        Math.round(((boundsIn(node).get(key)?.min ?? 0) * laterRounds) / node.min)
      placeRound(node, laterRounds > 0 ? (key) => reserved(key) + forLaterRounds(key) : reserved)
      if (order.length === placed) return
    }
  }

  place(layout.root, () => 0)
  for (const [key, count] of left) {
    if (count === 0) continue
    const rival = choices.find(([choice, taken]) => choice.keys.has(key) && !taken.keys.has(key))?.[1]
    const other = rival && [...rival.keys].find((one) => order.includes(one))
    const member = layout.byKey.get(key)
    if (other && key !== ANY_KEY)
      refuse(rules, new Mismatch(`belongs to another branch of a choice than ${other}`).within(key))
    else if (rules.checked && member instanceof Member) {
      const given = counts.get(key) ?? 0
      refuse(
        rules,
        given > member.max ? wrongCount(member, given) : new Mismatch('has items that find no place').within(key),
      )
    }
    for (let extra = 0; extra < count; extra++) order.push(key)
  }
  return order
}

/** Checks that a value holds what is required, and no more than is allowed. */
export function checkCounts(
  layout: Layout,
  holdings: Holdings,
  hasValidOrder: boolean,
  needsValues: boolean,
  report?: ArrangeRules['report'],
): void {
  const rules = { checked: true, needsValues, fillsIn: false, report }
  // The search for an order takes no step back, so it must not judge children that have one.
  if (!hasValidOrder || !layout.isOrdered) arrange(layout, holdings, rules)
  for (const member of layout.members) {
    const count = holdings.counts.get(member.key) ?? 0
    if (isMiscounted(member, count, rules)) refuse(rules, wrongCount(member, count))
  }
}
