import { ANY_TYPE, builtinType } from './builtins.js'
import type { Type } from './model.js'
import { XSD_NS } from './namespaces.js'
import { wordsOf } from './parse/declaration.js'

/** In each chain, a built-in type restricts the one before it. The model has no `base` for these. */
const CHAINS = [
  'string normalizedString token Name NCName ID',
  'token language',
  'token NMTOKEN',
  'NCName IDREF',
  'NCName ENTITY',
  'decimal integer long int short byte',
  'integer nonPositiveInteger negativeInteger',
  'integer nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte',
  'nonNegativeInteger positiveInteger',
].map((chain) => chain.split(' '))

function baseOf(type: Type): Type | undefined {
  if (type.base || type === ANY_TYPE) return type.base
  if (type.kind === 'complex' || type === builtinType('anySimpleType')) return ANY_TYPE
  const local = type.name?.namespace === XSD_NS ? type.name.local : ''
  const chain = CHAINS.find((names) => names.indexOf(local) > 0)
  return builtinType(chain ? chain[chain.indexOf(local) - 1] : 'anySimpleType')
}

function methodOf({ node }: Type): string {
  const content = node?.child('complexContent') ?? node?.child('simpleContent')
  return content?.child('extension') ? 'extension' : 'restriction'
}

/** Whether `xsi:type` may name `type` where `declared` is expected. `blocked` is the element's `block`. */
export function isValidlyDerived(type: Type, declared: Type, blocked: readonly string[] = []): boolean {
  const methods = [...blocked, ...wordsOf(declared.node?.attribute('block'))]
  for (let step: Type | undefined = type; step; step = baseOf(step)) {
    if (step === declared) return true
    if (methods.includes('#all') || methods.includes(methodOf(step))) return false
  }
  return declared.kind === 'simple' && (declared.memberTypes?.some((one) => isValidlyDerived(type, one)) ?? false)
}
