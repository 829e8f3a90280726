// Edits a document's source text in place, so that its comments, prefixes and layout stay as their author wrote them.
import { escapeAttribute, escapeText, withDeclaredEncoding, type XmlElement } from '../xml/index.js'
import type { ContractDocument } from './documents.js'

/** Gives an attribute that an element has a new value, or the element new text. With neither, it takes the attribute, or else the element, away. */
export interface Edit {
  readonly node: XmlElement
  readonly attribute?: string
  readonly value?: string
  readonly content?: string
}

const ATTRIBUTE = /(\s)([^\s=]+)(\s*=\s*)(?:"[^"]*"|'[^']*')/g

/** The text that takes the place of the element's, and where that ends. */
function edited(source: string, { node, attribute, value, content }: Edit): [text: string, end: number] {
  const tag = source.slice(node.start, node.tagEnd)
  if (content !== undefined)
    return [`${tag.replace(/\/?>$/, '>')}${escapeText(content)}</${node.open().tagName.text}>`, node.end]
  if (attribute === undefined) return ['', node.end]
  const edit = (whole: string, space: string, name: string, equals: string): string => {
    if (name !== attribute) return whole
    return value === undefined ? '' : `${space}${name}${equals}"${escapeAttribute(value)}"`
  }
  return [tag.replace(ATTRIBUTE, edit), node.tagEnd]
}

/** A comment may stand before the declaration of a contract that we read, but not of one that others are to. */
function withDeclarationFirst(text: string): string {
  let at = 0
  while (text.startsWith('<!--', at)) at = text.indexOf('<', text.indexOf('-->', at + 4))
  const declaration = at > 0 && /^<\?xml\s[^>]*>/.exec(text.slice(at, at + 400))?.[0]
  return declaration ? declaration + text.slice(0, at) + text.slice(at + declaration.length) : text
}

/** A document's own text, to be stored as UTF-8, with its links pointed at `locate`'s answers and other edits made. */
export function rewriteDocument(
  document: ContractDocument,
  locate: (target: ContractDocument) => string,
  others: readonly Edit[] = [],
): string {
  const { source } = document.root.document
  const links = document.links.flatMap(({ node, attribute, target }) =>
    target ? { node, attribute, value: locate(target) } : [],
  )
  const edits = [...links, ...others.filter(({ node }) => node.document === document.root.document)]
  let text = ''
  let done = 0
  for (const edit of edits.sort((a, b) => a.node.start - b.node.start)) {
    const [replacement, end] = edited(source, edit)
    text += source.slice(done, edit.node.start) + replacement
    done = end
  }
  return withDeclaredEncoding(withDeclarationFirst((text + source.slice(done)).trimStart()), 'UTF-8')
}
