// What is written about a declaration beside its type: facets, bounds and `@xml`, as JSDoc tags or as a decorator.
import { type AnyKind, choice, FLAG, NAMES, type OptionTable, TEXT, type XmlOptions } from '../../base/index.js'
import { builtinType } from '../../schema/index.js'
import { findDecorator, inlineCommentOf } from '../extract/find-markers.js'
import { readMarkerOptions } from '../extract/marker-options.js'
import { ELEMENT_FORM, NAMESPACE_OR_NONE, XML_NAME } from '../extract/service-options.js'
import ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import { annotationOf, symbolAt } from '../source/symbols.js'
import { isBound, isFacet } from './facets.js'
import type { Notes, Site } from './mapping.js'

const OPTIONS = {
  name: XML_NAME,
  namespace: NAMESPACE_OR_NONE,
  type: TEXT.where((name) => builtinType(name)?.name?.local === name, 'is not a built-in type of XML Schema'),
  item: XML_NAME,
  attribute: FLAG,
  repeated: FLAG,
  nillable: FLAG,
  fixed: TEXT,
  default: TEXT,
  ignore: FLAG,
  part: XML_NAME,
  encoded: FLAG,
  elementForm: ELEMENT_FORM,
  order: choice('written', 'alphabetical', 'any'),
  abstract: FLAG,
  subtypes: NAMES,
} satisfies Record<keyof XmlOptions, AnyKind>

const tableOf = (...names: (keyof XmlOptions)[]): OptionTable =>
  Object.fromEntries(['name' as const, 'namespace' as const, ...names].map((name) => [name, OPTIONS[name]]))

const VALUE = ['type', 'item', 'repeated', 'nillable', 'fixed', 'default'] as const

/** The options that `@xml` takes in each place. */
const PLACES = {
  'a member': tableOf(...VALUE, 'attribute', 'ignore', 'part'),
  'a parameter': tableOf(...VALUE, 'attribute', 'part'),
  'a result': tableOf(...VALUE, 'part'),
  'a header': tableOf('type', 'item', 'part', 'encoded'),
  'a type': tableOf('type', 'item', 'elementForm', 'order', 'abstract', 'subtypes'),
  'a fault': tableOf(),
}

/** Other tools have an `@xml` tag too, so it counts only with options. */
const isXmlTag = ({ tagName, comment }: ts.JSDocTag): boolean =>
  tagName.text === 'xml' && /^\s*\(?\s*\{/.test(ts.getTextOfJSDocComment(comment) ?? '')

const isNote = (tag: ts.JSDocTag): boolean => isFacet(tag) || isBound(tag) || isXmlTag(tag)

const tagsOn = (node: ts.Node): readonly ts.JSDocTag[] =>
  ts.getJSDocCommentsAndTags(node).findLast(ts.isJSDoc)?.tags ?? []

/** In a method's comment, a note belongs to the `@param` or `@returns` before it. */
function notesAfter(method: ts.Node, isOwner: (tag: ts.JSDocTag) => boolean): ts.JSDocTag[] {
  let owner: ts.JSDocTag | undefined
  return tagsOn(method).filter((tag) => {
    if (ts.isJSDocParameterTag(tag) || ts.isJSDocReturnTag(tag)) owner = tag
    if (!isNote(tag)) return false
    return isOwner(owner ?? failAt(tag, `@${tag.tagName.text} must follow the @param or @returns that it limits`))
  })
}

function tagsAt(declaration: ts.Node): ts.JSDocTag[] {
  if (ts.isMethodDeclaration(declaration)) return notesAfter(declaration, ts.isJSDocReturnTag)
  const own = tagsOn(declaration).filter(isNote)
  if (!ts.isParameter(declaration)) return own
  const name = declaration.name.getText()
  return [
    ...notesAfter(declaration.parent, (tag) => ts.isJSDocParameterTag(tag) && tag.name.getText() === name),
    ...own,
  ]
}

/** The notes on a declaration; on a method, those on its result. */
export function notesAt(checker: ts.TypeChecker, declaration: ts.Node, place: keyof typeof PLACES): Notes {
  const tags = tagsAt(declaration)
  const markers = [...tags.filter(isXmlTag), findDecorator(checker, declaration, 'xml') ?? []].flat()
  // Passed over, `ignore` would publish what was meant to stay private.
  if (markers.length === 0 && /@xml[\s(]*\{/.test(inlineCommentOf(declaration)))
    failAt(declaration, 'a JSDoc comment with @xml must start its line')
  const kind = { name: `@xml on ${place}`, example: "{ name: 'Order-ID' }", table: PLACES[place] }
  const options = markers.map((marker) => readMarkerOptions(checker, marker, kind))
  return { tags: tags.filter((tag) => !isXmlTag(tag)), xml: options[0] && Object.assign({}, ...options) }
}

/** The checker forgets an alias of a simple type, so it is found through what is written at the site. Innermost first. */
export function aliasesAt(type: ts.Type, site: Site, checker: ts.TypeChecker): ts.TypeAliasDeclaration[] {
  const seen = new Set<ts.Node>()
  const visit = (node: ts.Node | undefined): ts.TypeAliasDeclaration[] => {
    if (!node || seen.has(node)) return []
    seen.add(node)
    if (ts.isUnionTypeNode(node)) return node.types.flatMap(visit)
    if (ts.isArrayTypeNode(node)) return visit(node.elementType)
    if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node)) return visit(node.type)
    if (!ts.isTypeReferenceNode(node)) return []
    if (node.typeArguments) return visit(node.typeArguments.at(-1))
    const alias = symbolAt(checker, node.typeName)?.declarations?.find(ts.isTypeAliasDeclaration)
    const isThisType = alias && checker.getNonNullableType(checker.getTypeAtLocation(alias)) === type
    return [...visit(alias?.type), ...(isThisType ? [alias] : [])]
  }
  return visit(annotationOf(site.declaration))
}

/**
 * The aliases with `@xml`, by the type that each stands for. A type that is inferred, as zod's are, also turns up
 * where nothing is written.
 */
export function taggedAliasesIn(program: ts.Program): Map<ts.Type, ts.TypeAliasDeclaration> {
  const checker = program.getTypeChecker()
  const aliases = new Map<ts.Type, ts.TypeAliasDeclaration>()
  const visit = (node: ts.Node): void => {
    if (ts.isTypeAliasDeclaration(node) && tagsOn(node).some(isXmlTag))
      aliases.set(checker.getNonNullableType(checker.getTypeAtLocation(node)), node)
    else if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) ts.forEachChild(node, visit)
  }
  for (const source of program.getSourceFiles()) if (source.text.includes('@xml')) ts.forEachChild(source, visit)
  return aliases
}

/** The tagged alias's own type for an inferred one with the very same members, which the checker may hold apart. */
export function taggedTwinOf(
  type: ts.Type,
  tagged: ReadonlyMap<ts.Type, unknown>,
  checker: ts.TypeChecker,
): ts.Type | undefined {
  if (tagged.size === 0 || tagged.has(type) || !(type.flags & ts.TypeFlags.Object) || !type.symbol) return undefined
  const properties = type.getProperties()
  const isTwin = (other: ts.Type): boolean =>
    other.symbol === type.symbol &&
    other.getProperties().length === properties.length &&
    properties.every((own) => {
      const property = other.getProperty(own.name)
      return (
        property?.declarations?.[0] === own.declarations?.[0] &&
        property &&
        checker.getTypeOfSymbol(property) === checker.getTypeOfSymbol(own)
      )
    })
  const isMapped = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped
  return isMapped && properties.length > 0 ? [...tagged.keys()].find(isTwin) : undefined
}
