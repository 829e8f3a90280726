// An inclusive signature covers every namespace declaration in force, so one more on a signed document breaks it.
// A signed element that needs nothing from its surroundings therefore goes into a message, and out of it, untouched.
import { Budget, NO_LIMITS, unlessThrown } from '../base/index.js'
import type { Scope } from './names.js'
import { XmlReader } from './reader.js'
import { XmlError } from './scanner.js'

export const SIGNATURE_NS = 'http://www.w3.org/2000/09/xmldsig#'

const PREFIXED_NAME = /^\s*([^\s:]+):[^\s:/]+\s*$/
/** Most of this is for the error that a reader throws at a prefix from outside. */
const UNITS_PER_READER = 50
const UNITS_PER_NAME = 0.5

/** Whether `xml` holds a signature, and none of its names, in tags or in values, takes a namespace from `outerScope`. */
export function isSignedDocument(xml: string, outerScope: Scope, budget = Budget.NONE): boolean {
  if (!xml.includes(SIGNATURE_NS)) return false
  budget.spend(UNITS_PER_READER)
  budget.spendOnText(xml.length)
  const scan = (): boolean => {
    const reader = XmlReader.open(xml, {}, NO_LIMITS, budget)
    const isInherited = (prefix: string | undefined): boolean => {
      budget.spend(reader.scope.searchCost + outerScope.searchCost)
      return (
        prefix !== undefined && prefix !== 'xml' && !reader.scope.declares(prefix) && !!outerScope.namespaceOf(prefix)
      )
    }
    let isSigned = false
    for (let isStart = true; reader.depth > 0; isStart = reader.nextChild()) {
      if (!isStart && isInherited(prefixIn(reader.text))) return false
      if (!isStart) continue
      budget.spend(UNITS_PER_NAME * (1 + reader.attributes.length))
      isSigned ||= reader.local === 'Signature' && reader.namespace === SIGNATURE_NS
      const inValues = reader.attributes.map(({ namespace, local, value }) =>
        prefixIn(value, namespace !== '' && local === 'type'),
      )
      if ([reader.tagName.prefix, ...inValues].some(isInherited)) return false
    }
    return isSigned
  }
  return unlessThrown(XmlError, scan) ?? false
}

/** The prefix of a text that may be a QName. One without a colon counts only where it `isName` for sure. */
const prefixIn = (text: string, isName = false): string | undefined =>
  PREFIXED_NAME.exec(text)?.[1] ?? (isName ? '' : undefined)
