import { ANY_KEY, type Branch, type ContentNode, isLeaf, type Layout } from './layout.js'

/** The compiler multiplies out the choices of a type, so those beyond this many cases stay optional properties. */
const MOST_CASES = 64

export interface Choice {
  readonly node: Branch
  /** A value may have none of the branches. */
  readonly isOptional: boolean
}

/** The choices that a value makes at most once, and whose branch its keys give away. */
export function exclusiveChoices(layout: Layout): Choice[] {
  const choices: Choice[] = []
  let cases = 1
  const visit = (node: ContentNode, isInOptional: boolean): void => {
    if (isLeaf(node) || node.max !== 1) return
    const isOptional = isInOptional || node.min === 0
    if (node.kind !== 'choice' || node.children.length < 2) {
      for (const child of node.children) visit(child, isOptional)
      return
    }
    const count = node.children.length + Number(isOptional)
    if (node.keys.size === 0 || node.keys.has(ANY_KEY) || cases * count > MOST_CASES) return
    cases *= count
    choices.push({ node, isOptional })
  }
  if (!layout.isOrdered && !layout.isMixed) visit(layout.root, false)
  return choices
}
