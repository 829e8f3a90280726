import { append } from '../../base/index.js'

/** One difference between two contracts. */
export interface Change {
  /** Whether a caller that was written for the old contract may fail with the new one. */
  breaking: boolean
  path: string
  message: string
}

/** What a change does to the set of valid messages. The direction decides which of these breaks callers. */
type Effect = 'narrows' | 'widens' | 'replaces' | 'keeps'
export type Note = (effect: Effect, message: string) => void

const shown = (value: unknown): string =>
  value === undefined || value === '' ? 'none' : value === Infinity ? 'unbounded' : String(value)

export const changed = (what: string, old: unknown, next: unknown): string =>
  `The ${what} changes from ${shown(old)} to ${shown(next)}`

export const effectOf = (keepsOld: boolean, addsNothing: boolean): Effect =>
  keepsOld ? (addsNothing ? 'keeps' : 'widens') : addsNothing ? 'narrows' : 'replaces'

/** For a rule that is either there or not, and whose forms cannot be ranked. */
export function compareRule(what: string, old: string | undefined, next: string | undefined, note: Note): void {
  if (old !== next) note(effectOf(next === undefined, old === undefined), changed(what, old, next))
}

/** Pairs items by the first key, and what is left by each further key. An item with no partner stands alone. */
export function pairUp<Item>(
  olds: readonly Item[],
  nexts: readonly Item[],
  ...keys: ((item: Item) => string)[]
): ([Item, Item] | [Item, undefined] | [undefined, Item])[] {
  const partners = new Map<Item, Item>()
  const free = new Set(nexts)
  for (const keyOf of keys) {
    const byKey = new Map<string, Item[]>()
    for (const item of free) append(byKey, keyOf(item), item)
    for (const old of olds) {
      const partner = partners.has(old) ? undefined : byKey.get(keyOf(old))?.shift()
      if (partner === undefined) continue
      partners.set(old, partner)
      free.delete(partner)
    }
  }
  return [
    ...olds.map((old) => [old, partners.get(old)] as [Item, Item] | [Item, undefined]),
    ...[...free].map((next): [undefined, Item] => [undefined, next]),
  ]
}
