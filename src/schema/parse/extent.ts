// A few lines of schema can stand for a very deep or a very large type, since each may refer to the one before.
// All that works with a type follows its bases and members by recursion, so such a type is refused when it is parsed.
import { memoize } from '../../base/index.js'
import type { XmlElement } from '../../xml/index.js'
import type { Type } from '../model.js'
import { throwContractError } from './declaration.js'

/** Far beyond any real schema, and well within the stack. */
export const DEEPEST_DEFINITION = 500
const MOST_UNION_ATTEMPTS = 100_000

export const tooDeep = (subject: string): string =>
  `${subject} is defined through more than ${DEEPEST_DEFINITION} levels of other definitions`

const partsOf = (type: Type): readonly Type[] => {
  if (type.base) return [type.base]
  return type.kind === 'simple' ? (type.memberTypes ?? (type.itemType ? [type.itemType] : [])) : []
}

const depthOf = memoize((type: Type): number =>
  partsOf(type).reduce((most, part) => Math.max(most, depthOf(part) + 1), 0),
)

/** How many types a wrong value is tried against. A union goes over its members twice. */
const attemptsOf = memoize((type: Type): number => {
  const attempts = partsOf(type).reduce((sum, part) => sum + attemptsOf(part), 0)
  return type.kind === 'simple' && type.memberTypes && !type.base ? 2 * attempts : attempts || 1
})

export function checkExtent<Parsed extends Type>(type: Parsed, node: XmlElement): Parsed {
  const subject = `the type ${type.name?.local ?? 'here'}`
  if (depthOf(type) > DEEPEST_DEFINITION) throwContractError(node, tooDeep(subject))
  if (attemptsOf(type) > MOST_UNION_ATTEMPTS)
    throwContractError(node, `${subject} has unions within unions that multiply beyond ${MOST_UNION_ATTEMPTS} cases`)
  return type
}
