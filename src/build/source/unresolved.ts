import ts from './compiler.js'
import { failAt } from './errors.js'
import { symbolAt } from './symbols.js'

/** The checker stands in a second kind of `any` for whatever it cannot resolve. */
export const isUnresolved = (checker: ts.TypeChecker, type: ts.Type): boolean =>
  (type.flags & ts.TypeFlags.Any) !== 0 && type !== checker.getAnyType()

/**
 * Refuses a name that resolves to nothing, in a written type or in the aliases and base types behind it.
 * The resulting type does not always show one: `interface A extends Missing` merely lacks members.
 */
export function requireResolved(checker: ts.TypeChecker, node: ts.Node, seen = new Set<ts.Node>()): void {
  // The members of an object type are looked at when they are mapped.
  if (seen.has(node) || ts.isTypeLiteralNode(node)) return
  seen.add(node)
  ts.forEachChild(node, (child) => requireResolved(checker, child, seen))
  const name = referredName(node)
  if (!name) return
  for (const declaration of symbolAt(checker, name)?.declarations ?? []) {
    const parts = ts.isTypeAliasDeclaration(declaration) ? [declaration.type] : baseClausesOf(declaration)
    for (const part of parts) requireResolved(checker, part, seen)
  }
  if (isUnresolved(checker, checker.getTypeAtLocation(node))) {
    failAt(node, `cannot resolve the type ${node.getText()}; check its name and its import`)
  }
}

export function baseClausesOf(declaration: ts.Node): readonly ts.Node[] {
  if (!ts.isClassLike(declaration) && !ts.isInterfaceDeclaration(declaration)) return []
  return declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types ?? []
}

export function referredName(node: ts.Node): ts.Node | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName
  if (ts.isExpressionWithTypeArguments(node)) return node.expression
  if (ts.isTypeQueryNode(node)) return node.exprName
  return ts.isImportTypeNode(node) ? node.qualifier : undefined
}
