import { messageOf } from '../../base/index.js'
import type { Facet, TypeReference } from '../metadata.js'
import ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import { annotationOf, symbolAt } from '../source/symbols.js'
import type { Mapping, Site } from './mapping.js'
import { xsdPattern } from './xsd-pattern.js'

const COUNT = /^\d+$/
const DIGITS = /^-?\d+(\.\d+)?$/
const REAL = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i
const ZONE = '(Z|[-+]\\d\\d:\\d\\d)?'

/** For each type that a facet fits, the form of its value. */
type Forms = Record<string, RegExp>

const BOUND: Forms = {
  int: /^-?\d+$/,
  long: /^-?\d+$/,
  decimal: DIGITS,
  float: REAL,
  double: REAL,
  date: new RegExp(`^\\d{4}-\\d\\d-\\d\\d${ZONE}$`),
  dateTime: new RegExp(`^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?${ZONE}$`),
}
const LENGTH: Forms = { string: COUNT, base64Binary: COUNT }

/** By JSDoc tag. */
const FACETS = new Map<string, [name: string, forms: Forms]>([
  ['minimum', ['minInclusive', BOUND]],
  ['maximum', ['maxInclusive', BOUND]],
  ['exclusiveMinimum', ['minExclusive', BOUND]],
  ['exclusiveMaximum', ['maxExclusive', BOUND]],
  ['length', ['length', LENGTH]],
  ['minLength', ['minLength', LENGTH]],
  ['maxLength', ['maxLength', LENGTH]],
  ['pattern', ['pattern', { string: /./, decimal: /./, date: /./ }]],
  ['totalDigits', ['totalDigits', { decimal: /^[1-9]\d*$/, int: /^[1-9]\d*$/, long: /^[1-9]\d*$/ }]],
  ['fractionDigits', ['fractionDigits', { decimal: COUNT }]],
])

const isFacet = (tag: ts.JSDocTag): boolean => FACETS.has(tag.tagName.text)

const tagsOn = (node: ts.Node): readonly ts.JSDocTag[] =>
  ts.getJSDocCommentsAndTags(node).findLast(ts.isJSDoc)?.tags ?? []

/** In a method's comment, a facet belongs to the `@param` or `@returns` before it. */
function facetsAfter(method: ts.Node, isOwner: (tag: ts.JSDocTag) => boolean): ts.JSDocTag[] {
  let owner: ts.JSDocTag | undefined
  return tagsOn(method).filter((tag) => {
    if (ts.isJSDocParameterTag(tag) || ts.isJSDocReturnTag(tag)) owner = tag
    if (!isFacet(tag)) return false
    return isOwner(owner ?? failAt(tag, `@${tag.tagName.text} must follow the @param or @returns that it limits`))
  })
}

/** The facets that are written on a parameter, a member or a result. */
export function facetTagsAt(declaration: ts.Node): ts.JSDocTag[] {
  if (ts.isMethodDeclaration(declaration)) return facetsAfter(declaration, ts.isJSDocReturnTag)
  const own = tagsOn(declaration).filter(isFacet)
  if (!ts.isParameter(declaration)) return own
  const name = declaration.name.getText()
  return [
    ...facetsAfter(declaration.parent, (tag) => ts.isJSDocParameterTag(tag) && tag.name.getText() === name),
    ...own,
  ]
}

/** The checker forgets an alias of a simple type, so its facets are found through what is written at the site. */
export function aliasFacetTags(type: ts.Type, site: Site, checker: ts.TypeChecker): ts.JSDocTag[] {
  const seen = new Set<ts.Node>()
  const visit = (node: ts.Node | undefined): ts.JSDocTag[] => {
    if (!node || seen.has(node)) return []
    seen.add(node)
    if (ts.isUnionTypeNode(node)) return node.types.flatMap(visit)
    if (ts.isArrayTypeNode(node)) return visit(node.elementType)
    if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node)) return visit(node.type)
    if (!ts.isTypeReferenceNode(node)) return []
    if (node.typeArguments) return visit(node.typeArguments.at(-1))
    const alias = symbolAt(checker, node.typeName)?.declarations?.find(ts.isTypeAliasDeclaration)
    const isThisType = alias && checker.getNonNullableType(checker.getTypeAtLocation(alias)) === type
    return [...visit(alias?.type), ...(isThisType ? tagsOn(alias).filter(isFacet) : [])]
  }
  return visit(annotationOf(site.declaration))
}

/** A simple type with more facets. A later facet replaces an earlier one of its name. */
export function restricted(type: TypeReference, tags: ts.JSDocTag[], site: Site, { table }: Mapping): TypeReference {
  if (tags.length === 0) return type
  const defined = type.kind === 'defined' ? table.definitions.find(({ name }) => name === type.name) : undefined
  const simple = defined?.kind === 'restriction' ? defined : undefined
  const base = simple?.base ?? type.name
  const added = new Map(tags.map((tag) => readFacet(tag, base, site)).map((facet) => [facet.name, facet]))
  const facets = [...(simple?.facets ?? []).filter(({ name }) => !added.has(name)), ...added.values()]
  const restriction = { kind: 'restriction' as const, base, facets, isLocal: true }
  return { ...table.defineByShape(site.fallbackName, restriction), restriction }
}

function readFacet(tag: ts.JSDocTag, base: string, site: Site): Facet {
  const [name, forms] = FACETS.get(tag.tagName.text) as [string, Forms]
  const fail = (problem: string): never => failAt(tag, `${site.label}: @${tag.tagName.text} ${problem}`)
  if (!Object.hasOwn(forms, base)) fail(`does not fit ${base}; it fits ${Object.keys(forms).join(', ')}`)
  // From the source, since the compiler takes an @ or a brace in a pattern for more JSDoc.
  const [line] = tag
    .getSourceFile()
    .text.slice(tag.tagName.end, tag.parent.end - 2)
    .split(/[\r\n]/)
  const text = line.replace(/\s@\w+(\s.*)?$/, '').trim()
  if (!forms[base].test(text)) fail(`cannot take the value ${JSON.stringify(text)} on ${base}`)
  try {
    return { name, value: name === 'pattern' ? xsdPattern(text) : text }
  } catch (error) {
    return fail(`${text}: ${messageOf(error)}`)
  }
}
