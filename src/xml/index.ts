// XML: the pull reader, escaping, charsets and canonical form.

export type { Attribute } from './attributes.js'
export { type CanonicalForm, canonicalize, canonicalXml } from './canonical.js'
export { charsetName, decoderFor, EncodingError, isCharset, isWritableCharset, XmlEncoder } from './charset.js'
export { decodeChunks, decodeDocument, withDeclaredEncoding } from './decode.js'
export { type TextSource, XmlFeed } from './feed.js'
export { checkContent, innerXml, splitElements, takeElement, withoutInheritedDefault } from './fragment.js'
export { ElementHandle, textIn } from './handle.js'
export { indentXml } from './indent.js'
export { wordsOfName } from './mirror.js'
export {
  capitalize,
  expandedName,
  isNcName,
  localPart,
  NAME_PART,
  NAME_START,
  parseExpandedName,
  prefixPart,
  type QName,
  Scope,
  sameName,
  UNDECLARED_NS,
  XML_NS,
  XMLNS_NS,
} from './names.js'
export { gatherUntyped, keyOf, parseXml, readUntyped } from './parse-xml.js'
export { Declarations, Prefixes } from './prefixes.js'
export { type ExpectedTag, type Leaf, type Mark, XmlReader } from './reader.js'
export { Incomplete, type Leniency, lineAt, XmlError } from './scanner.js'
export { SIGNATURE_NS } from './signed.js'
export { Sink, type Tags, tagsOf } from './sink.js'
export { intern, LONGEST_SYMBOL, type TagName } from './symbols.js'
export { isBlank, isPadding, isTrueText, withoutDeclaration } from './text.js'
export { lineIn, parseTree, XmlElement } from './tree.js'
export {
  declaration,
  describeCharacter,
  escapeAttribute,
  escapeLossily,
  escapeText,
  indexOfForbidden,
  indexOfNoCharacter,
  isVerbatim,
  isWritable,
  withControlReferences,
  withoutForbidden,
} from './writer.js'
