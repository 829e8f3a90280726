import { ValidationError } from '../../base/index.js'
import { type Layout, Member, type Slot } from '../../codec/index.js'
import type { SoapOperation } from '../../soap/index.js'

export type NameTest = (local: string) => boolean

/** Where the items of one array stand in a reply. */
export interface StreamPath {
  /** From the body down to the array. */
  readonly keys: readonly string[]
  /** A test for each element from the Envelope down to an item. */
  readonly steps: readonly NameTest[]
  readonly item: Slot
  readonly min: number
  readonly max: number
  readonly isEncoded: boolean
}

const named =
  (...names: (string | undefined)[]): NameTest =>
  (local) =>
    names.includes(local)

/** `path` is dotted keys from the result, or else from the body. */
export function resolveStreamPath(operation: SoapOperation, path = ''): StreamPath {
  if (typeof path !== 'string') throw new TypeError('path must be keys joined by dots')
  const output = operation.output?.()
  if (!output) throw new ValidationError(`${operation.name} has no reply to stream`)
  const { layout, wrapper, resultKey } = output
  const isRpc = operation.definition.style === 'rpc'
  const given = path === '' ? [] : path.split('.')
  const candidates = resultKey === undefined ? [given] : [[resultKey, ...given], given]
  for (const keys of candidates) {
    const members = membersAlong(layout, keys)
    const last = members?.at(-1)
    if (!members || !last || !isArray(last)) continue
    const steps = members.map(({ local }) => named(local))
    // An rpc reply may give its wrapper and its result any name.
    if (isRpc && members[0] === layout.members[0])
      steps[0] = (local) => local === members[0].local || (local !== 'result' && !layout.onlyMemberNamed(local))
    if (wrapper) steps.unshift(isRpc ? (local) => local !== 'Fault' : named(wrapper.local))
    const isEncoded = output.encoding !== undefined
    let item: Slot = last
    if (last.max === 1 && (last.shape.kind === 'list' || last.shape.kind === 'array')) {
      item = last.shape.item
      const takesAnyName = isEncoded || last.shape.kind === 'array'
      steps.push(takesAnyName ? () => true : named(item.local, last.local, 'item', item.element.type().name?.local))
    }
    const { min, max } = item instanceof Member ? item : { min: 0, max: Infinity }
    return { keys, steps: [named('Envelope'), named('Body'), ...steps], item, min, max, isEncoded }
  }
  const known = arraysIn(layout, 4).slice(0, 12)
  if (!path && known.length === 0) throw new ValidationError(`The reply of ${operation.name} has no array to stream`)
  const problem = path ? `The path "${path}" leads to no array in the reply` : 'A path is needed for the reply'
  const hint = known.length > 0 ? `; it has ${known.join(', ')}` : ''
  throw new ValidationError(`${problem} of ${operation.name}${hint}`)
}

const isArray = ({ max, shape }: Member): boolean =>
  max > 1 || shape.kind === 'list' || (shape.kind === 'array' && shape.dimensions === 1)

const layoutBelow = ({ max, shape }: Member): Layout | undefined =>
  max === 1 && shape.kind === 'record' ? shape.layout : undefined

function membersAlong(layout: Layout | undefined, [key, ...rest]: readonly string[]): Member[] | undefined {
  if (key === undefined) return []
  const member = layout?.byKey.get(key)
  if (!(member instanceof Member)) return undefined
  const below = membersAlong(layoutBelow(member), rest)
  return below && [member, ...below]
}

function arraysIn(layout: Layout | undefined, depth: number): string[] {
  if (!layout || depth === 0) return []
  return layout.members.flatMap((member) =>
    isArray(member) ? member.key : arraysIn(layoutBelow(member), depth - 1).map((path) => `${member.key}.${path}`),
  )
}
