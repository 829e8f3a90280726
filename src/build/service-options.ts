import type { ServiceOptions } from '../markers.js'
import { suggestion } from '../suggest.js'
import ts from './compiler.js'
import type { Marker } from './find-markers.js'
import { refuse } from './refusal.js'
import { isXmlName } from './xml-text.js'

/** Gives what is wrong with a value, if anything is. */
type Rule = (value: string | boolean) => string | undefined

const text =
  (rule: (value: string) => string | undefined): Rule =>
  (value) =>
    typeof value === 'string' ? rule(value) : 'is not a string'
const xmlName: Rule = text((value) => (isXmlName(value) ? undefined : 'is not an XML name'))
const oneOf =
  (choices: readonly (string | boolean)[]): Rule =>
  (value) =>
    choices.includes(value)
      ? undefined
      : `is not one of ${choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice)).join(', ')}`

export const RULES: Record<keyof ServiceOptions, Rule> = {
  name: xmlName,
  path: text((value) => (/^\/[^\s?#]*$/.test(value) ? undefined : 'must start with / and hold no space, ? or #')),
  namespace: text((value) => (/^[^\s<>"\p{Cc}]+$/u.test(value) ? undefined : 'is not a URI')),
  style: oneOf(['document', 'rpc', 'rpc-encoded']),
  soapVersion: oneOf(['1.1', '1.2', 'both']),
  portName: xmlName,
  portTypeName: xmlName,
  bindingName: xmlName,
  displayName: text(() => undefined),
  wsdlFile: text((value) => (value ? undefined : 'names no file')),
  compat: oneOf(['axis']),
  addressing: oneOf([true, false, '1.0', '2004']),
  mtom: oneOf([true, false]),
}

export function readServiceOptions(checker: ts.TypeChecker, marker: Marker | undefined): ServiceOptions {
  const literal = marker && optionsLiteral(marker)
  if (!marker || !literal) return {}
  const options: Record<string, string | boolean> = {}
  for (const property of literal.properties) {
    // The literal of a JSDoc tag is parsed apart from the program, so it has neither a place nor types.
    const place = ts.isDecorator(marker) ? property : marker
    const key = property.name && 'text' in property.name ? property.name.text : undefined
    if (key === undefined) refuse(place, 'write each option of @service as name: value')
    if (!Object.hasOwn(RULES, key)) refuse(place, `@service has no option ${key}${suggestion(key, Object.keys(RULES))}`)
    const value = constantOf(property, ts.isDecorator(marker) ? checker : undefined)
    if (value === undefined)
      refuse(
        place,
        `the option ${key} must be a constant ${RULES[key as keyof ServiceOptions](true) ? 'string' : 'value'}`,
      )
    const problem = RULES[key as keyof ServiceOptions](value)
    if (problem) refuse(place, `${key}: '${value}' ${problem}`)
    options[key] = value
  }
  return options
}

function optionsLiteral(marker: Marker): ts.ObjectLiteralExpression | undefined {
  let argument = ts.isDecorator(marker) ? decoratorArgument(marker) : tagArgument(marker)
  while (argument && ts.isParenthesizedExpression(argument)) argument = argument.expression
  if (!argument || ts.isObjectLiteralExpression(argument)) return argument
  return refuse(marker, "@service takes an object literal, such as { path: '/orders' }")
}

const decoratorArgument = ({ expression }: ts.Decorator): ts.Expression | undefined =>
  ts.isCallExpression(expression) ? expression.arguments[0] : undefined

function tagArgument(tag: ts.JSDocTag): ts.Expression | undefined {
  const text = ts.getTextOfJSDocComment(tag.comment)?.trim()
  if (!text || text === '()') return undefined
  const [statement] = ts.createSourceFile('options.ts', `(${text})`, ts.ScriptTarget.ESNext).statements
  return statement && ts.isExpressionStatement(statement) ? statement.expression : undefined
}

function constantOf(
  property: ts.ObjectLiteralElementLike,
  checker: ts.TypeChecker | undefined,
): string | boolean | undefined {
  let type: ts.Type | undefined
  if (ts.isPropertyAssignment(property)) {
    if (ts.isStringLiteralLike(property.initializer)) return property.initializer.text
    if (property.initializer.kind === ts.SyntaxKind.TrueKeyword) return true
    if (property.initializer.kind === ts.SyntaxKind.FalseKeyword) return false
    type = checker?.getTypeAtLocation(property.initializer)
  } else {
    const variable = checker?.getShorthandAssignmentValueSymbol(property)
    type = variable && checker?.getTypeOfSymbol(variable)
  }
  if (type && type.flags & ts.TypeFlags.BooleanLiteral) return checker?.typeToString(type) === 'true'
  return type?.isStringLiteral() ? type.value : undefined
}
