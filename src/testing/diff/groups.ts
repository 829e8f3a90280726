// Compares content models without comparing their trees, since different groups can allow the same messages. Each model
// is reduced to rules about pairs of members, and a rule that is gained or lost is the change.
import { type ContentNode, isLeaf, type Layout } from '../../codec/index.js'
import { admits, type Wildcard } from '../../schema/index.js'
import { changed, effectOf, type Note } from './change.js'

const outline = (node: ContentNode): string =>
  `${node.kind} ${node.min} ${node.max}(${isLeaf(node) ? [...node.keys] : node.children.map(outline)})`

/** What the groups demand of each two of the given members: an order, or that only one is there. */
function rulesOf(node: ContentNode, keys: ReadonlySet<string>, rules = new Set<string>()): Set<string> {
  if (isLeaf(node) || (node.kind === 'choice' && node.max > 1)) return rules
  for (const child of node.children) rulesOf(child, keys, rules)
  if (node.kind === 'all') return rules
  node.children.forEach((first, index) => {
    for (const second of node.children.slice(index + 1)) {
      for (const a of first.keys) {
        for (const b of second.keys) {
          if (!keys.has(a) || !keys.has(b) || second.keys.has(a) || first.keys.has(b)) continue
          rules.add(`${a} comes before ${b}`)
          // Two that never meet satisfy either order.
          if (node.kind === 'choice') rules.add(`${b} comes before ${a}`).add(exclusion(a, b))
        }
      }
    }
  })
  return rules
}

const exclusion = (a: string, b: string): string => [a, b].sort().join(' excludes ')

export function compareGroups(old: Layout, next: Layout, shared: ReadonlySet<string>, note: Note): void {
  if (outline(old.root) === outline(next.root)) return
  const [was, is] = [rulesOf(old.root, shared), rulesOf(next.root, shared)]
  const [gained, lost] = [firstMissing(is, was), firstMissing(was, is)]
  if (gained) note(lost ? 'replaces' : 'narrows', `The arrangement changes: ${gained}`)
  else if (lost) note('widens', `The arrangement changes: it no longer holds that ${lost}`)
}

function firstMissing(rules: Set<string>, from: Set<string>): string | undefined {
  const missing = [...rules].filter((rule) => !from.has(rule))
  return missing.find((rule) => rule.includes(' excludes ')) ?? missing[0]
}

/** Whether a member must come along with one of the shared members, as in a branch of a choice. */
export function isDemanded(node: ContentNode, key: string, shared: ReadonlySet<string>): boolean {
  if (!node.keys.has(key)) return false
  if (isLeaf(node)) return node.min > 0
  const isInUse = ({ keys }: ContentNode): boolean => [...keys].some((other) => other !== key && shared.has(other))
  const reached = node.kind === 'choice' ? node.children.filter(isInUse) : node.children
  return (node.min > 0 || isInUse(node)) && reached.some((child) => isDemanded(child, key, shared))
}

const PROCESSING = ['skip', 'lax', 'strict']

export function compareWildcards(what: string, olds: Wildcard[], nexts: Wildcard[], note: Note): void {
  // A space is no namespace's name, so it stands for all that neither side lists.
  const namespaces = [' ', ...[...olds, ...nexts].flatMap((wildcard) => wildcard.namespaces)]
  const takesAll = (wide: Wildcard[], narrow: Wildcard[]): boolean =>
    namespaces.every((name) => wide.some((one) => admits(one, name)) || !narrow.some((one) => admits(one, name)))
  const effect = effectOf(takesAll(nexts, olds), takesAll(olds, nexts))
  if (effect !== 'keeps') {
    const how = olds.length === 0 ? 'is added' : nexts.length === 0 ? 'is removed' : 'takes other namespaces'
    note(effect, `The wildcard for ${what} ${how}`)
  }
  if (olds.length === 0 || nexts.length === 0) return
  const [was, is] = [olds, nexts].map((all) => Math.max(...all.map(({ process }) => PROCESSING.indexOf(process))))
  if (was !== is)
    note(is > was ? 'narrows' : 'widens', changed(`processContents for ${what}`, PROCESSING[was], PROCESSING[is]))
}
