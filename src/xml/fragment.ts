import { Budget, type Limits, memoize, NO_LIMITS, replaceEach, TextBuilder } from '../base/index.js'
import { NAME_PART, Scope } from './names.js'
import { type Mark, XmlReader } from './reader.js'
import { htmlEntity, type Leniency } from './scanner.js'
import { isSignedDocument } from './signed.js'
import { isBlank, withoutDeclaration } from './text.js'
import { declaration, escapeAttribute, escapeText } from './writer.js'

const NAME_CHARACTER = new RegExp(`[${NAME_PART}\\p{Surrogate}]`, 'u')
const IN_ASCII_NAME = Array.from({ length: 128 }, (_, code) => NAME_CHARACTER.test(String.fromCharCode(code)))
const UNITS_PER_FRAGMENT = 2.5
const UNITS_PER_WORD = 0.25
/** Fragments share their declarations, until something reads them. So many characters of those are usual. */
const USUAL_DECLARATIONS = 192
const MOST_REMEMBERED = 100

/** A section in which `&` means nothing; a pair of references to surrogates; or an `&` that XML does not allow. */
const UNLAWFUL_REFERENCE =
  /<!\[CDATA\[[\s\S]*?\]\]>|<!--[\s\S]*?-->|<\?[\s\S]*?\?>|&#(x[dD][89abAB][\da-fA-F]{2}|5[56]\d{3});&#(x[dD][c-fC-F][\da-fA-F]{2}|5[67]\d{3});|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(?:(\w{1,60});)?/g

/** The prefixes from outside that `xml` may use. Anything before a colon may be one, also in values and text. */
function inheritedPrefixes(xml: string, outerScope: Scope, { scope, budget }: XmlReader): string[] {
  const own = scope === outerScope ? undefined : scope.declared
  const prefixes = own?.has('') ? [] : ['']
  let found: Set<string> | undefined
  for (let [colon, last] = [xml.indexOf(':'), '']; colon >= 0; colon = xml.indexOf(':', colon + 1)) {
    let start = colon
    while (IN_ASCII_NAME[xml.charCodeAt(start - 1)] ?? NAME_CHARACTER.test(xml[start - 1])) start--
    const word = xml.slice(start, colon)
    if (word === last || word === '') continue
    last = word
    budget.spend(UNITS_PER_WORD + outerScope.searchCost)
    if (word === 'xml' || own?.has(word) || found?.has(word) || !outerScope.declares(word)) continue
    found = (found ?? new Set<string>()).add(word)
    prefixes.push(word)
  }
  return prefixes
}

/** By their prefixes. Siblings need few different ones. */
const declarationsIn = memoize((_: Scope) => new Map<string, string>())

function declarationsOf(prefixes: string[], scope: Scope, budget: Budget): string {
  const known = declarationsIn(scope)
  const key = prefixes.reduce((joined, prefix) => `${joined}${prefix}:`, '')
  let text = known.get(key)
  if (text !== undefined) return text
  text = prefixes
    .map((prefix) => {
      const namespace = scope.namespaceOf(prefix)
      return namespace ? declaration(prefix, namespace) : ''
    })
    .join('')
  budget.spendOnText(text.length)
  if (known.size < MOST_REMEMBERED) known.set(key, text)
  return text
}

/** Consumes the element that the reader stands on, and gives it with the declarations that it needs. */
export function takeElement(reader: XmlReader): string {
  const { budget } = reader
  const { start, outerScope } = reader.mark()
  const { text: name } = reader.tagName
  reader.skip()
  budget.spendOnText(reader.position - start)
  const taken = reader.source.slice(start, reader.position)
  if (isSignedDocument(taken, outerScope, budget)) return reader.verbatim(start, reader.position)
  const xml = withLawfulReferences(taken)
  const declarations = declarationsOf(inheritedPrefixes(xml, outerScope, reader), outerScope, budget)
  budget.spend(UNITS_PER_FRAGMENT)
  budget.spendOnText(Math.max(declarations.length - USUAL_DECLARATIONS, 0))
  return declarations ? xml.slice(0, 1 + name.length) + declarations + xml.slice(1 + name.length) : xml
}

/** Mends what a tolerant reader has let pass, so that the fragment can be parsed and sent on. */
function withLawfulReferences(xml: string): string {
  if (!xml.includes('&')) return xml
  return replaceEach(xml, UNLAWFUL_REFERENCE, ([whole, high, low, entity]) => {
    if (whole.startsWith('<')) return whole
    if (!high) {
      const text = entity && htmlEntity(entity)
      return text ? escapeAttribute(text) : `&amp;${whole.slice(1)}`
    }
    const pair = String.fromCharCode(Number(`0${high}`), Number(`0${low}`))
    return [...pair].length === 1 ? pair : whole
  })
}

/** The content of the marked element, with each child self-contained. */
export function innerXml(reader: XmlReader, mark: Mark): string {
  const fork = reader.fork(mark)
  const xml = new TextBuilder()
  fork.budget.spendOnServer(UNITS_PER_FRAGMENT)
  while (fork.nextChild()) {
    xml.add(escapeText(fork.text))
    const element = takeElement(fork)
    // Joining copies the declarations.
    fork.budget.spendOnText(element.length)
    xml.add(element)
  }
  fork.budget.spendOnText(fork.text.length)
  return xml + escapeText(fork.text)
}

/** Checks that `xml` is well-formed as the content of an element. Throws an `XmlError` if it is not. */
export function checkContent(xml: string, limits: Limits, leniency?: Leniency, budget?: Budget, scope?: Scope): void {
  const reader = XmlReader.open(`<content>${xml}</content>`, leniency, limits, budget, scope)
  reader.skip()
  reader.finish()
}

/** Splits well-formed content into its elements. Throws an `XmlError` if there is text between them. */
export function splitElements(
  xml: string,
  limits: Limits,
  leniency?: Leniency,
  budget = Budget.NONE,
): { namespace: string; local: string; xml: string }[] {
  const reader = XmlReader.open(`<content>${withoutDeclaration(xml)}</content>`, leniency, limits, budget)
  const elements = []
  for (;;) {
    const isChild = reader.nextChild()
    if (!isBlank(reader.text)) reader.fail('expected elements, found text')
    if (!isChild) break
    budget.spend(UNITS_PER_FRAGMENT * 4)
    const { namespace, local, tagStart } = reader
    reader.skip()
    elements.push({ namespace, local, xml: reader.verbatim(tagStart, reader.position) })
  }
  reader.finish()
  return elements
}

const WITH_DEFAULT = new Scope(new Map([['', 'urn:some-default']]))

/** Well-formed content that means the same below an element that declares a default namespace. */
export function withoutInheritedDefault(xml: string): string {
  const reader = XmlReader.open(`<content>${xml}</content>`, { controlReferences: true }, NO_LIMITS)
  let [result, copiedTo] = ['', reader.position]
  while (reader.nextChild()) {
    const { scope, tagStart, tagName } = reader
    reader.skip()
    if (scope.declares('') || isSignedDocument(reader.source.slice(tagStart, reader.position), WITH_DEFAULT)) continue
    const nameEnd = tagStart + 1 + tagName.text.length
    result += reader.verbatim(copiedTo, nameEnd) + declaration('', '')
    copiedTo = nameEnd
  }
  return result + reader.verbatim(copiedTo, reader.tagStart)
}
