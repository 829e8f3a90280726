import { splitTag } from '../extract/marker-options.js'
import ts from './compiler.js'

type Comment = ts.JSDoc['comment']

// Line ends are made uniform so that a checkout on Windows gives the same bytes.
const tidy = (comment: Comment): string | undefined =>
  ts.getTextOfJSDocComment(comment)?.replace(/\r\n?/g, '\n').trim() || undefined

const withoutDash = (text: string | undefined): string | undefined => text?.replace(/^-\s+/, '')

export const tidyTag = (tag: ts.JSDocTag | undefined): string | undefined => withoutDash(tidy(tag?.comment))

export function symbolDocumentationOf(declaration: ts.Node | undefined): string | undefined {
  if (!declaration) return undefined
  const own = tidy(ts.getJSDocCommentsAndTags(declaration).findLast(ts.isJSDoc)?.comment)
  return own ?? (ts.isParameter(declaration) ? tidyTag(ts.getJSDocParameterTags(declaration)[0]) : undefined)
}

/** Text that follows the `@remote` tag describes the method too. */
export function methodDocumentationOf(method: ts.MethodDeclaration): string | undefined {
  const tag = ts.getJSDocTags(method).find(({ tagName }) => tagName.text === 'remote')
  return symbolDocumentationOf(method) ?? withoutDash(tidy(tag && splitTag(tag).prose))
}

export const resultDocumentationOf = (method: ts.MethodDeclaration): string | undefined =>
  tidyTag(ts.getJSDocReturnTag(method))
