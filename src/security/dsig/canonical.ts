import { ExclusiveCanonicalization, SignedXml } from 'xml-crypto'
import { childOf, declare, declaredOn, elementsOf, parseOwn, scopeOf, treeOf } from '../dom.js'
import { EXCLUSIVE } from '../names.js'
import type { Element } from '../nodes.js'

const DEFAULT_PREFIX = '#default'
const { HashAlgorithms, SignatureAlgorithms } = new SignedXml()

export const digestOf = (xml: string, algorithm: string): string => new HashAlgorithms[algorithm]().getHash(xml)
export const signatureMethod = (algorithm: string) => new SignatureAlgorithms[algorithm]()

export function canonicalXml(element: Element, prefixes: string[]): string {
  return new ExclusiveCanonicalization().process(element, {
    inclusiveNamespacesPrefixList: prefixes,
    ancestorNamespaces: Array.from(scopeOf(element), ([prefix, namespaceURI]) => ({ prefix, namespaceURI })),
  })
}

/** Every prefix that a value inside may use. Unless it is listed, a signature leaves its declaration out. */
export function prefixesIn(element: Element): string[] {
  const declarations = [...scopeOf(element), ...treeOf(element).flatMap(declaredOn)]
  return [...new Set(declarations.filter(([, namespace]) => namespace).map(([prefix]) => prefix || DEFAULT_PREFIX))]
}

/** The InclusiveNamespaces list of a Transform or CanonicalizationMethod. */
export const listedPrefixes = (method: Element): string[] =>
  childOf(method, EXCLUSIVE, 'InclusiveNamespaces')?.getAttribute('PrefixList')?.match(/\S+/g) ?? []

/**
 * The element that the signed bytes spell. Peers leave out declarations that only values such as xsi:type use,
 * so those come from `original`; but never for a prefix that the signed bytes bind.
 */
export function signedCopy(canonical: string, original: Element): Element {
  const copy = parseOwn(canonical)
  restoreDeclarations(copy, original, scopeOf(original), new Set())
  return copy
}

function restoreDeclarations(
  copy: Element,
  original: Element,
  declarations: Iterable<[string, string]>,
  signedAbove: ReadonlySet<string>,
): void {
  const own = declaredOn(copy).map(([prefix]) => prefix)
  const signed = own.length > 0 ? new Set([...signedAbove, ...own]) : signedAbove
  for (const [prefix, namespace] of declarations) if (!signed.has(prefix)) declare(copy, prefix, namespace)
  const originals = elementsOf(original)
  for (const [index, child] of elementsOf(copy).entries())
    restoreDeclarations(child, originals[index], declaredOn(originals[index]), signed)
}
