import { type Limits, NO_LIMITS } from '../base/index.js'
import { NAME_PART, type Scope } from './names.js'
import { isBlank, type Mark, XmlReader } from './reader.js'
import { htmlEntity, type Leniency } from './scanner.js'
import { declaration, escapeAttribute, escapeText } from './writer.js'

// Anything before a colon may be a prefix: names in attribute values and text need their declarations too.
const POSSIBLE_PREFIX = new RegExp(`(?<![${NAME_PART}])[${NAME_PART}]+(?=:)`, 'gu')
/** A section in which `&` means nothing; a pair of references to surrogates; or an `&` that XML does not allow. */
const UNLAWFUL_REFERENCE =
  /<!\[CDATA\[[\s\S]*?\]\]>|<!--[\s\S]*?-->|<\?[\s\S]*?\?>|&#(x[dD][89abAB][\da-fA-F]{2}|5[56]\d{3});&#(x[dD][c-fC-F][\da-fA-F]{2}|5[67]\d{3});|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(?:(\w{1,60});)?/g

/** Consumes the element that the reader stands on, and gives it with the declarations that it needs. */
export function takeElement(reader: XmlReader): string {
  const { start, outerScope } = reader.mark()
  const own = reader.scope === outerScope ? undefined : reader.scope.declared
  reader.skip()
  const xml = withLawfulReferences(reader.source.slice(start, reader.position))
  let declarations = ''
  for (const prefix of new Set(['', ...(xml.match(POSSIBLE_PREFIX) ?? [])])) {
    const namespace = prefix === 'xml' || own?.has(prefix) ? undefined : outerScope.namespaceOf(prefix)
    if (namespace) declarations += declaration(prefix, namespace)
  }
  const nameEnd = xml.search(/[ \t\n/>]/)
  return xml.slice(0, nameEnd) + declarations + xml.slice(nameEnd)
}

/** Mends what a tolerant reader has let pass, so that the fragment can be parsed and sent on. */
function withLawfulReferences(xml: string): string {
  if (!xml.includes('&')) return xml
  return xml.replace(UNLAWFUL_REFERENCE, (whole, high?: string, low?: string, entity?: string) => {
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
  let xml = ''
  while (fork.nextChild()) xml += escapeText(fork.text) + takeElement(fork)
  return xml + escapeText(fork.text)
}

/** Checks that `xml` is well-formed as the content of an element. Throws an `XmlError` if it is not. */
export function checkContent(xml: string, limits: Limits, leniency?: Leniency, scope?: Scope): void {
  const reader = XmlReader.open(`<content>${xml}</content>`, leniency, limits, scope)
  reader.skip()
  reader.finish()
}

/** Splits well-formed content into its elements. Throws an `XmlError` if there is text between them. */
export function splitElements(
  xml: string,
  limits: Limits,
  leniency?: Leniency,
): { namespace: string; local: string; xml: string }[] {
  const reader = XmlReader.open(`<content>${xml.replace(/^\s*<\?xml\s[^>]*\?>/, '')}</content>`, leniency, limits)
  const elements = []
  for (;;) {
    const isChild = reader.nextChild()
    if (!isBlank(reader.text)) reader.fail('expected elements, found text')
    if (!isChild) break
    const { namespace, local, tagStart } = reader
    reader.skip()
    elements.push({ namespace, local, xml: reader.source.slice(tagStart, reader.position) })
  }
  reader.finish()
  return elements
}

/** Well-formed content that means the same below an element that declares a default namespace. */
export function withoutInheritedDefault(xml: string): string {
  const reader = XmlReader.open(`<content>${xml}</content>`, { controlReferences: true }, NO_LIMITS)
  const { source } = reader
  let [result, copiedTo] = ['', reader.position]
  for (; reader.nextChild(); reader.skip()) {
    if (reader.scope.declares('')) continue
    const nameEnd = reader.tagStart + 1 + reader.tagName.text.length
    result += source.slice(copiedTo, nameEnd) + declaration('', '')
    copiedTo = nameEnd
  }
  return result + source.slice(copiedTo, reader.tagStart)
}
