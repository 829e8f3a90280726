import type { QName } from './names.js'

export interface Attribute extends QName {
  readonly prefix: string
  readonly value: string
}

const FEW_ATTRIBUTES = 8

/** The first attribute that has the name of an earlier one. No name is joined, since a namespace may be long. */
export function repeatedAttribute(attributes: readonly Attribute[]): Attribute | undefined {
  const isFirstOfItsName = ({ local }: Attribute, index: number): boolean =>
    attributes.findIndex((other) => other.local === local) === index
  if (attributes.length <= FEW_ATTRIBUTES && attributes.every(isFirstOfItsName)) return undefined
  const seen = new Map<string, Set<string>>()
  return attributes.find(({ namespace, local }) => {
    const locals = seen.get(namespace) ?? new Set()
    if (locals.size === 0) seen.set(namespace, locals)
    return locals.size === locals.add(local).size
  })
}
