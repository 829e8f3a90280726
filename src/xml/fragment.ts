import type { Limits } from '../base/index.js'
import { NAME_PART, type Scope } from './names.js'
import { isBlank, type Mark, XmlReader } from './reader.js'
import type { Leniency } from './scanner.js'
import { declaration, escapeText } from './writer.js'

// Anything before a colon may be a prefix: names in attribute values and text need their declarations too.
const POSSIBLE_PREFIX = new RegExp(`(?<![${NAME_PART}])[${NAME_PART}]+(?=:)`, 'gu')
const REFERENCE_PAIR_OR_CDATA =
  /<!\[CDATA\[[\s\S]*?\]\]>|&#(x[dD][89abAB][\da-fA-F]{2}|5[56]\d{3});&#(x[dD][c-fC-F][\da-fA-F]{2}|5[67]\d{3});/g

/** Consumes the element that the reader stands on, and gives it with the declarations that it needs. */
export function takeElement(reader: XmlReader): string {
  const { start, outerScope } = reader.mark()
  const own = reader.scope === outerScope ? undefined : reader.scope.declared
  reader.skip()
  const xml = joinSurrogates(reader.source.slice(start, reader.position))
  let declarations = ''
  for (const prefix of new Set(['', ...(xml.match(POSSIBLE_PREFIX) ?? [])])) {
    const namespace = prefix === 'xml' || own?.has(prefix) ? undefined : outerScope.namespaceOf(prefix)
    if (namespace) declarations += declaration(prefix, namespace)
  }
  const nameEnd = xml.search(/[ \t\n/>]/)
  return xml.slice(0, nameEnd) + declarations + xml.slice(nameEnd)
}

function joinSurrogates(xml: string): string {
  if (!xml.includes('&#')) return xml
  return xml.replace(REFERENCE_PAIR_OR_CDATA, (whole, high?: string, low?: string) => {
    const pair = high ? String.fromCharCode(Number(`0${high}`), Number(`0${low}`)) : ''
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
export function splitElements(xml: string, limits: Limits): { namespace: string; local: string; xml: string }[] {
  const reader = XmlReader.open(`<content>${xml.replace(/^\s*<\?xml\s[^>]*\?>/, '')}</content>`, {}, limits)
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
