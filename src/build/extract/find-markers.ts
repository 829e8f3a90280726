import ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import { isOwnExport } from '../source/own-package.js'
import { hasModifier, isHidden, symbolAt } from '../source/symbols.js'

export type Marker = ts.Decorator | ts.JSDocTag
type MarkerName = 'remote' | 'service' | 'xml'

export function findMarker(checker: ts.TypeChecker, node: ts.Node, name: MarkerName): Marker | undefined {
  const tags = ts.getJSDocTags(node).filter(({ tagName }) => tagName.text === name)
  const inProse = tags.find((tag) => !startsItsLine(tag))
  if (inProse) refuseProse(inProse, name)
  return findDecorator(checker, node, name) ?? tags[0]
}

export function findDecorator(checker: ts.TypeChecker, node: ts.Node, name: MarkerName): ts.Decorator | undefined {
  // Not `getDecorators`, which hides a decorator that stands where none is allowed.
  const decorators = (node as ts.HasDecorators).modifiers?.filter(ts.isDecorator)
  return decorators?.find((decorator) => isMarker(checker, decorator, name))
}

export const isRemote = (checker: ts.TypeChecker, node: ts.Node): boolean =>
  findMarker(checker, node, 'remote') !== undefined || hasInlineMarker(node)

/** The compiler sees no JSDoc in a comment that follows code on its line, as in a class written on one line. */
export function inlineCommentOf(node: ts.Node): string {
  const { text } = node.getSourceFile()
  const range = ts.getTrailingCommentRanges(text, node.pos)?.at(-1)
  const isBefore = range && /^[ \t]*$/.test(text.slice(range.end, node.getStart()))
  return isBefore && text.startsWith('/**', range.pos) ? text.slice(range.pos, range.end) : ''
}

function hasInlineMarker(node: ts.Node): boolean {
  const comment = ts.isClassElement(node) ? inlineCommentOf(node) : ''
  if (!/[\s*]@remote[\s*(]/.test(comment)) return false
  if (/@remote[\s(]*\{(?!@)/.test(comment)) failAt(node, 'a JSDoc comment with options for @remote must start its line')
  return /(^\/\*\*|[\r\n])[ \t*]*@remote[\s*(]/.test(comment) || refuseProse(node, 'remote')
}

function refuseProse(node: ts.Node, name: MarkerName): never {
  return failAt(node, `@${name} stands inside prose; start a line with it, or put it in backticks`)
}

// The compiler also finds a tag in the middle of a sentence, such as "Not @remote yet".
function startsItsLine(tag: ts.JSDocTag): boolean {
  const before = tag.getSourceFile().text.slice(tag.parent.pos, tag.getStart())
  return /(^\/\*\*|[\r\n])[ \t*]*$/.test(before)
}

function isMarker(checker: ts.TypeChecker, decorator: ts.Decorator, name: MarkerName): boolean {
  const { expression } = decorator
  const callee = ts.isCallExpression(expression) ? expression.expression : expression
  const symbol = symbolAt(checker, callee)
  if (!symbol?.declarations?.length && callee.getText().split('.').at(-1) === name) {
    failAt(decorator, `cannot resolve @${name}; import it from 'castile'`)
  }
  return isOwnExport(symbol, name)
}

/** The class that a node's marker belongs to. A marker that could have no effect is refused. */
export function classMarkedBy(checker: ts.TypeChecker, node: ts.Node): ts.ClassDeclaration | undefined {
  if (isRemote(checker, node)) return topLevelClass(requireRemotable(node).parent)
  // Other tools have a `@service` tag too, so it counts only on a class.
  return ts.isClassLike(node) && findMarker(checker, node, 'service') ? topLevelClass(node) : undefined
}

export function requireRemotable(node: ts.Node): ts.MethodDeclaration {
  if (!ts.isMethodDeclaration(node) || !ts.isClassLike(node.parent))
    failAt(node, '@remote marks only methods of a class')
  const name = node.name.getText()
  if (hasModifier(node, ts.ModifierFlags.Static)) failAt(node, `${name} is static, so it cannot be remote`)
  if (isHidden(node)) failAt(node, `${name} is private or protected, so it cannot be remote`)
  return node
}

function topLevelClass(node: ts.Node): ts.ClassDeclaration {
  if (ts.isClassDeclaration(node) && ts.isSourceFile(node.parent)) return node
  return failAt(node, 'a service must be a class declaration at the top level of its file')
}
