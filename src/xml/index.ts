// XML: the pull reader, escaping, charsets and canonical form.
export { type CanonicalForm, canonicalize, canonicalXml } from './canonical.js'
export { createDecoder, decodeDocument, detectEncoding } from './charset.js'
export { type TextSource, XmlFeed } from './feed.js'
export { checkContent, innerXml, splitElements, takeElement } from './fragment.js'
export { ElementHandle } from './handle.js'
export { indentXml } from './indent.js'
export {
  capitalize,
  expandedName,
  isNcName,
  NAME_PART,
  NAME_START,
  parseExpandedName,
  type QName,
  Scope,
  sameName,
  XML_NS,
  XMLNS_NS,
} from './names.js'
export { gatherUntyped, parseXml, readUntyped } from './parse-xml.js'
export { type Attribute, isBlank, isTrueText, type Mark, textIn, XmlReader } from './reader.js'
export { type Leniency, lineAt, XmlError } from './scanner.js'
export { intern } from './symbols.js'
export { parseTree, XmlElement } from './tree.js'
export {
  Declarations,
  declaration,
  describeCharacter,
  escapeAttribute,
  escapeLossily,
  escapeText,
  indexOfForbidden,
  isVerbatim,
  isWritable,
  Prefixes,
  withControlReferences,
} from './writer.js'
