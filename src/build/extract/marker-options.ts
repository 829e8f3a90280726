import { alternativesIn, type OptionPath, type OptionTable, readOption, suggestion } from '../../base/index.js'
import ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import type { Marker } from './find-markers.js'

type Constant = string | boolean | (Constant | undefined)[] | { [key: string]: Constant | undefined }

/** A route without its braces counts too, so that it is refused and not taken for prose. */
const OPTIONS_START = /^(\(\s*)?(\{(?!@)|http:\s|['"]?[A-Z]+ \/)/

interface MarkerKind {
  /** As it is written, such as `@service`. */
  readonly name: string
  readonly example: string
  readonly table: OptionTable
}

/** The options of a marker, which are read from source and never run. */
export function readMarkerOptions(checker: ts.TypeChecker, marker: Marker, kind: MarkerKind): Record<string, Constant> {
  const { name, example, table } = kind
  const isDecorator = ts.isDecorator(marker)
  const literal = bare(isDecorator ? decoratorArgument(marker) : splitTag(marker).argument)
  if (!literal) return {}
  if (!ts.isObjectLiteralExpression(literal)) failAt(marker, `${name} takes an object literal, such as ${example}`)
  const options: Record<string, Constant> = {}
  for (const property of literal.properties) {
    // The literal of a JSDoc tag is parsed apart from the program, so it has neither a place nor types.
    const place = isDecorator ? property : marker
    const key = keyOf(property)
    if (key === undefined) failAt(place, `write each option of ${name} as name: value`)
    if (!Object.hasOwn(table, key)) failAt(place, `${name} has no option ${key}${suggestion(key, Object.keys(table))}`)
    const value = constantOf(property, isDecorator ? checker : undefined)
    if (value === undefined)
      failAt(
        place,
        `the option ${key} must be a constant ${alternativesIn({}, table[key]).some(({ rules }) => rules.fits(true)) ? 'value' : 'string'}`,
      )
    const lost = typeof value === 'string' && /(?<!\\)(?:\\\\)*(\\[dDwWsSpP.])/.exec(property.getText())?.[1]
    if (lost) failAt(place, `${key}: a string drops the backslash of ${lost}; write \\${lost}`)
    const shown = Array.isArray(value) ? 'the list' : typeof value === 'object' ? 'the object' : `'${value}'`
    const invalid = (_: OptionPath, problem: unknown): never => failAt(place, `${key}: ${shown} ${problem}`)
    readOption(table[key], value, [], { invalid, unknown: invalid })
    options[key] = value
  }
  return options
}

const bare = (node?: ts.Expression): ts.Expression | undefined =>
  node && ts.isParenthesizedExpression(node) ? bare(node.expression) : node

const keyOf = ({ name }: ts.ObjectLiteralElementLike): string | undefined =>
  name && 'text' in name ? name.text : undefined

const decoratorArgument = ({ expression }: ts.Decorator): ts.Expression | undefined =>
  ts.isCallExpression(expression) ? expression.arguments[0] : undefined

/** A tag's text starts with its options, if it has any. After `@remote`, any other text describes the method. */
export function splitTag(tag: ts.JSDocTag): { argument?: ts.Expression; prose?: string } {
  const text = ts.getTextOfJSDocComment(tag.comment)?.trim().replace(/^\(\)/, '')
  if (!text) return {}
  if (tag.tagName.text === 'remote' && !OPTIONS_START.test(text)) return { prose: text }
  const start = 'options = '
  const [statement] = ts.createSourceFile('options.ts', start + text, ts.ScriptTarget.ESNext, true).statements
  const { right } = (statement as ts.ExpressionStatement).expression as ts.BinaryExpression
  // Prose that follows may read as more of the expression.
  const argument = leftmost(right ?? statement)
  return { argument, prose: text.slice(argument.end - start.length) }
}

function leftmost(node: ts.Node): ts.Expression {
  const isWhole = ts.isObjectLiteralExpression(node) || ts.isParenthesizedExpression(node)
  const first = isWhole ? undefined : ts.forEachChild(node, (child) => child)
  return first ? leftmost(first) : (node as ts.Expression)
}

function constantOf(property: ts.ObjectLiteralElementLike, checker: ts.TypeChecker | undefined): Constant | undefined {
  let type: ts.Type | undefined
  if (ts.isPropertyAssignment(property)) {
    const { initializer } = property
    if (ts.isStringLiteralLike(initializer)) return initializer.text
    if (initializer.kind === ts.SyntaxKind.TrueKeyword) return true
    if (initializer.kind === ts.SyntaxKind.FalseKeyword) return false
    if (ts.isArrayLiteralExpression(initializer))
      return initializer.elements.map((one) => (ts.isStringLiteralLike(one) ? one.text : undefined))
    if (ts.isObjectLiteralExpression(initializer))
      return Object.fromEntries(initializer.properties.map((one) => [keyOf(one), constantOf(one, checker)]))
    type = checker?.getTypeAtLocation(initializer)
  } else {
    const variable = checker?.getShorthandAssignmentValueSymbol(property)
    type = variable && checker?.getTypeOfSymbol(variable)
  }
  if (type && type.flags & ts.TypeFlags.BooleanLiteral) return checker?.typeToString(type) === 'true'
  return type?.isStringLiteral() ? type.value : undefined
}
