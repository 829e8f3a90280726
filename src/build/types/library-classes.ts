import ts from '../source/compiler.js'
import { isHidden } from '../source/symbols.js'

const DELIVERS_LATER = /^(subscribe|then|pipe|__@(asyncI|i)terator@\d+)$/
const HAS_OWN_FORM = /^__@(toStringTag|toPrimitive)@|^toStringTag$/
const SIMPLE = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike

const isLibrarys = ({ declarations }: ts.Symbol): boolean =>
  declarations?.every((node) => node.getSourceFile().isDeclarationFile) ?? false

/**
 * Why the members of a library's class are not its value, if they are not. A class of plain data with a few methods,
 * such as an entity from a shared package, is sent like the user's own.
 */
export function whyNotData(type: ts.Type, checker: ts.TypeChecker): string | undefined {
  const properties = type.getProperties()
  const isCallable = (property: ts.Symbol) => checker.getTypeOfSymbol(property).getCallSignatures().length > 0
  const methods = properties.filter((property) => isLibrarys(property) && isCallable(property))
  if (methods.length === 0) return undefined
  if (methods.some(({ name }) => DELIVERS_LATER.test(name)))
    return 'it delivers its values later or one by one; return a promise, an array or an AsyncIterable'
  const data = properties.filter((property) => !isCallable(property) && !property.declarations?.some(isHidden))
  if (!data.every(isLibrarys)) return undefined
  const givesSimpleValue = (method: ts.Symbol): boolean =>
    /^(toJSON|valueOf)$/.test(method.name) &&
    (checker.getTypeOfSymbol(method).getCallSignatures()[0].getReturnType().flags & SIMPLE) !== 0
  const isCryptic = methods.some(({ name }) => name === 'toString') && data.every(({ name }) => /^(_|.$)/.test(name))
  const hidesItsValue =
    data.every(({ name }) => name.startsWith('_')) ||
    isCryptic ||
    methods.some(givesSimpleValue) ||
    properties.some(({ name }) => HAS_OWN_FORM.test(name))
  return hidesItsValue
    ? "its members are a library's private workings; map it to a schema type in the service's static converters"
    : undefined
}
