import { ValidationError } from '../../base/index.js'
import { type Layout, Member } from '../../codec/index.js'
import type { SoapOperation } from '../../soap/index.js'

/** The keys from the body down to an array. `path` is dotted keys from the result, or else from the body. */
export function resolveStreamPath(operation: SoapOperation, path = ''): string[] {
  if (typeof path !== 'string') throw new TypeError('path must be keys joined by dots')
  const output = operation.output?.()
  if (!output) throw new ValidationError(`${operation.name} has no reply to stream`)
  const { layout, resultKey } = output
  const given = path === '' ? [] : path.split('.')
  const found = (resultKey === undefined ? [given] : [[resultKey, ...given], given]).find((keys) =>
    leadsToArray(layout, keys),
  )
  if (found) return found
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

function leadsToArray(layout: Layout | undefined, [key, ...rest]: readonly string[]): boolean {
  const member = layout?.byKey.get(key)
  return member instanceof Member && (rest.length === 0 ? isArray(member) : leadsToArray(layoutBelow(member), rest))
}

function arraysIn(layout: Layout | undefined, depth: number): string[] {
  if (!layout || depth === 0) return []
  return layout.members.flatMap((member) =>
    isArray(member) ? member.key : arraysIn(layoutBelow(member), depth - 1).map((path) => `${member.key}.${path}`),
  )
}
