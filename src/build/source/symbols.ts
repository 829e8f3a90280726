import ts from './compiler.js'

/** The symbol that a name stands for, through any imports and re-exports. */
export function symbolAt(checker: ts.TypeChecker, name: ts.Node): ts.Symbol | undefined {
  const symbol = checker.getSymbolAtLocation(name)
  return symbol && followAlias(checker, symbol)
}

export const followAlias = (checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol

export const hasModifier = (declaration: ts.Declaration, flags: ts.ModifierFlags): boolean =>
  (ts.getCombinedModifierFlags(declaration) & flags) !== 0

export function isHidden(member: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(member)
  return (
    hasModifier(member, ts.ModifierFlags.NonPublicAccessibilityModifier) || (!!name && ts.isPrivateIdentifier(name))
  )
}

/** The type that is written on a declaration (on a method: its result's), in JSDoc if the file is JavaScript. */
export function annotationOf(declaration: ts.Node): ts.TypeNode | undefined {
  const { type } = declaration as { type?: ts.TypeNode }
  if (type || !(declaration.flags & ts.NodeFlags.JavaScriptFile)) return type
  if (ts.isJSDocPropertyLikeTag(declaration)) return declaration.typeExpression?.type
  return ts.isFunctionLike(declaration) ? ts.getJSDocReturnType(declaration) : ts.getJSDocType(declaration)
}

export const alternativesOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type])

/** Like `getPropertiesOfType`, but a base type's come first, and no order hangs on unrelated code. */
export function propertiesInOrder(checker: ts.TypeChecker, type: ts.Type): ts.Symbol[] {
  const properties = checker.getPropertiesOfType(type)
  const { objectFlags = 0, target = type } = type as Partial<ts.TypeReference>
  if (objectFlags & ts.ObjectFlags.Mapped) return properties.toSorted(byDeclaration)
  const bases = type.isIntersection() ? type.types : target.isClassOrInterface() ? checker.getBaseTypes(target) : []
  const inherited = bases.flatMap((base) => propertiesInOrder(checker, base)).map(({ name }) => name)
  const rank = ({ name }: ts.Symbol) => (inherited.includes(name) ? inherited.indexOf(name) : inherited.length)
  return properties.toSorted((a, b) => rank(a) - rank(b))
}

function byDeclaration(a: ts.Symbol, b: ts.Symbol): number {
  const position = (symbol: ts.Symbol) => symbol.declarations?.[0]?.pos ?? 0
  return position(a) - position(b) || (a.name < b.name ? -1 : 1)
}

/** The name under which its file exports a class. */
export function exportNameOf(checker: ts.TypeChecker, declaration: ts.ClassLikeDeclaration): string | undefined {
  const module = checker.getSymbolAtLocation(declaration.getSourceFile())
  const exported = module ? checker.getExportsOfModule(module) : []
  return exported.find((symbol) => followAlias(checker, symbol).valueDeclaration === declaration)?.name
}
