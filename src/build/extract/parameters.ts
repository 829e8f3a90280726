import type { HeaderDirection } from '../../base/index.js'
import ts from '../source/compiler.js'
import { isOwnExport } from '../source/own-package.js'
import { annotationOf, symbolAt } from '../source/symbols.js'
import { referredName } from '../source/unresolved.js'

/** A signature's parameters without a last `Context`. */
export function parametersOf(signature: ts.Signature, checker: ts.TypeChecker): ts.Symbol[] {
  const last = signature.parameters.at(-1)
  const lastType = last && checker.getNonNullableType(checker.getTypeOfSymbol(last))
  return signature.parameters.slice(0, isOwnExport(lastType?.getSymbol(), 'Context') ? -1 : undefined)
}

/** The type of a parameter's value, and which way it goes if it is a SOAP header. */
export function valueOfParameter(
  symbol: ts.Symbol,
  checker: ts.TypeChecker,
): { type: ts.Type; header?: HeaderDirection } {
  const type = checker.getTypeOfSymbol(symbol)
  const present = checker.getNonNullableType(type)
  for (const [name, header] of [
    ['OutHeader', 'out'],
    ['InOutHeader', 'inout'],
  ] as const) {
    if (isOwnExport(present.getSymbol(), name))
      return { type: checker.getTypeArguments(present as ts.TypeReference)[0], header }
  }
  const annotation = symbol.valueDeclaration && annotationOf(symbol.valueDeclaration)
  return annotation && namesHeader(annotation, checker) ? { type, header: 'in' } : { type }
}

/** To the checker `Header<T>` is plain `T`, so it is known by what is written. */
function namesHeader(node: ts.Node, checker: ts.TypeChecker, seen = new Set<ts.Node>()): boolean {
  if (seen.has(node)) return false
  seen.add(node)
  if (ts.isUnionTypeNode(node)) return node.types.some((one) => namesHeader(one, checker, seen))
  if (ts.isParenthesizedTypeNode(node) || ts.isJSDocOptionalType(node)) return namesHeader(node.type, checker, seen)
  const name = referredName(node)
  const symbol = name && symbolAt(checker, name)
  const alias = symbol?.declarations?.find(ts.isTypeAliasDeclaration)
  return isOwnExport(symbol, 'Header') || (alias !== undefined && namesHeader(alias.type, checker, seen))
}
