import { capitalize, type XmlElement } from '../xml/index.js'
import type { ContractModel } from './contract.js'

/**
 * The class that JAXB makes of an XML name.
 * @example javaClassName('order_line') // 'OrderLine'
 */
export const javaClassName = (name: string): string =>
  name
    .split(/[-._:\u00B7]|(?<=\d)(?=\D)/)
    .map(capitalize)
    .join('')

/** Whether a top-level declaration becomes a class. */
function isClass(node: XmlElement): boolean {
  if (node.local === 'element') return node.child('complexType') !== undefined
  if (node.local !== 'simpleType') return node.local === 'complexType'
  const restriction = node.child('restriction')
  return restriction?.child('enumeration') !== undefined && /\bstring$/.test(restriction.attribute('base') ?? '')
}

/**
 * The pairs of declarations that `wsimport` would turn into one class, for which it refuses the contract.
 * @example for (const [first, second] of javaNameClashes(contract)) console.warn(first.place, second.place)
 */
export function javaNameClashes({ schemas }: ContractModel): [first: XmlElement, second: XmlElement][] {
  const seen = new Map<string, XmlElement>()
  return [...schemas.declared('element'), ...schemas.declared('type')]
    .filter(({ node }) => isClass(node))
    .flatMap(({ name, node }): [XmlElement, XmlElement][] => {
      const key = `{${name.namespace}}${javaClassName(name.local)}`
      const first = seen.get(key)
      seen.set(key, first ?? node)
      return first ? [[first, node]] : []
    })
}
