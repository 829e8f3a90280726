import { canonicalXml, type ElementHandle } from '../../xml/index.js'

/**
 * What the STR Dereference Transform gives for a token: its exclusive form, whose first tag always declares the default
 * namespace. See section 8.3 of SOAP Message Security 1.1.
 */
export function dereferenced(token: ElementHandle): string {
  const reader = token.open()
  const nameEnd = 1 + reader.tagName.text.length
  const xml = canonicalXml(reader, { inclusivePrefixes: new Set(['']) })
  return xml.startsWith(' xmlns="', nameEnd) ? xml : `${xml.slice(0, nameEnd)} xmlns=""${xml.slice(nameEnd)}`
}
