import { escapeAttribute, type XmlElement } from '../xml/index.js'
import type { ContractDocument } from './documents.js'

/** A new value for an attribute that an element has. */
export interface Edit {
  readonly node: XmlElement
  readonly attribute: string
  readonly value: string
}

const ATTRIBUTE = /([^\s=]+)(\s*=\s*)(?:"[^"]*"|'[^']*')/g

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
  for (const { node, attribute, value } of edits.sort((a, b) => a.node.start - b.node.start)) {
    const edit = (whole: string, name: string, equals: string): string =>
      name === attribute ? `${name}${equals}"${escapeAttribute(value)}"` : whole
    text += source.slice(done, node.start) + source.slice(node.start, node.tagEnd).replace(ATTRIBUTE, edit)
    done = node.tagEnd
  }
  return (text + source.slice(done))
    .trimStart()
    .replace(/^(<\?xml[^>]*?encoding\s*=\s*["'])(?!utf-8)[^"']*/i, '$1UTF-8')
}
