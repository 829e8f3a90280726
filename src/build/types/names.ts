import { capitalize } from '../../xml/index.js'
import type { TypeShape } from '../metadata.js'
import ts from '../source/compiler.js'
import { requireXmlName } from '../source/errors.js'
import { annotationOf, symbolAt } from '../source/symbols.js'
import { isXmlName } from '../xml-text.js'
import { isFromLibrary, type Mapping, type Site } from './mapping.js'

const NAMED = ts.SymbolFlags.Class | ts.SymbolFlags.Interface | ts.SymbolFlags.Enum
const PRIMITIVE = ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.Boolean | ts.TypeFlags.BigInt

/** The user's declaration that names a type. Utility types such as `Partial` say too little to count. */
export function namingSymbol(type: ts.Type, { program }: Mapping): ts.Symbol | undefined {
  if (type.aliasSymbol && !isFromLibrary(program, type.aliasSymbol)) return type.aliasSymbol
  const symbol = type.getSymbol()
  return symbol && symbol.flags & NAMED ? symbol : undefined
}

export function typeName(type: ts.Type, site: Site, mapping: Mapping): string {
  const alias =
    site.tagged && ts.isTypeAliasDeclaration(site.tagged) && !site.tagged.typeParameters ? site.tagged : undefined
  const name =
    alias?.name.text ??
    ownName(type, mapping) ??
    writtenAlias(type, annotationOf(site.declaration), mapping.checker) ??
    site.fallbackName
  if (site.xml?.name && !isXmlName(name)) return site.xml.name
  return requireXmlName(name, namingSymbol(type, mapping)?.declarations?.[0] ?? site.declaration)
}

/** What `@xml` says of a named type. Its name in the source is kept, since a namesake in another namespace needs no number. */
export function typeOptions(sourceName: string, { xml }: Site): Pick<TypeShape, 'xml' | 'sourceName'> {
  return xml ? { xml, sourceName } : {}
}

/** `Page<User>` is `PageOfUser`. A type with a nameless part has no name. */
function ownName(type: ts.Type, mapping: Mapping, enclosing: ts.Type[] = []): string | undefined {
  if (type.flags & PRIMITIVE) return mapping.checker.typeToString(type)
  const symbol = namingSymbol(type, mapping)
  // A default export's symbol is called `default`, whatever its declaration says.
  const name = ts.getNameOfDeclaration(symbol?.declarations?.[0])?.getText()
  if (!name || enclosing.includes(type)) return undefined
  const typeArguments = symbol === type.aliasSymbol ? type.aliasTypeArguments : argumentsOf(type, mapping.checker)
  const parts = (typeArguments ?? []).map((argument) => ownName(argument, mapping, [...enclosing, type]))
  if (!parts.every((part) => part !== undefined)) return undefined
  return parts.length > 0 ? `${name}Of${parts.map(capitalize).join('And')}` : name
}

/** The checker forgets some aliases, such as `type Colour = (typeof COLOURS)[number]`. */
function writtenAlias(type: ts.Type, node: ts.Node | undefined, checker: ts.TypeChecker): string | undefined {
  if (!node) return undefined
  if (!ts.isTypeReferenceNode(node) || node.typeArguments) {
    return ts.forEachChild(node, (child) => writtenAlias(type, child, checker))
  }
  const symbol = symbolAt(checker, node.typeName)
  if (!symbol || !(symbol.flags & ts.SymbolFlags.TypeAlias)) return undefined
  return checker.getNonNullableType(checker.getDeclaredTypeOfSymbol(symbol)) === type ? symbol.name : undefined
}

function argumentsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  const count = (type as Partial<ts.TypeReference>).target?.typeParameters?.length
  return count ? checker.getTypeArguments(type as ts.TypeReference).slice(0, count) : []
}
