import { type AnyKind, FIELDS, FLAG, messageOf, type RemoteOptions, TEXT } from '../../base/index.js'
import { parseRoute } from '../../contract/index.js'
import type { OperationMetadata } from '../metadata.js'
import type ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import { findMarker } from './find-markers.js'
import { readMarkerOptions } from './marker-options.js'
import { ACTION, NAMESPACE_OR_NONE, URL_CALL_OPTIONS, XML_NAME } from './service-options.js'

const table: Record<keyof RemoteOptions, AnyKind> = {
  name: XML_NAME,
  action: ACTION,
  replyAction: ACTION,
  result: XML_NAME,
  results: FLAG,
  request: XML_NAME,
  response: XML_NAME,
  requestPart: XML_NAME,
  responsePart: XML_NAME,
  namespace: NAMESPACE_OR_NONE,
  bare: FLAG,
  oneWay: FLAG,
  ...URL_CALL_OPTIONS,
  http: TEXT,
  from: FIELDS.where(
    (from) => Object.values(from).every((place) => typeof place === 'string'),
    "must give each parameter a constant string, as { token: 'header X-Token' } does",
  ),
}

/** For each flag, the options that it leaves no meaning. */
const EXCLUDED = {
  bare: ['request', 'response', 'requestPart', 'responsePart'],
  results: ['result'],
  oneWay: ['result', 'results', 'response', 'responsePart', 'replyAction'],
} as const

/** The options of a method's `@remote`. Each part is absent where the marker says nothing of it. */
export function readRemoteOptions(
  checker: ts.TypeChecker,
  method: ts.MethodDeclaration,
): Pick<OperationMetadata, 'options' | 'route'> {
  const marker = findMarker(checker, method, 'remote')
  const kind = { name: '@remote', example: "{ http: 'GET /users/{id}' }", table }
  const { http, from, ...options }: RemoteOptions = marker ? readMarkerOptions(checker, marker, kind) : {}
  if (from && http === undefined) failAt(method, 'the option from needs the option http')
  for (const flag of Object.keys(EXCLUDED) as (keyof typeof EXCLUDED)[]) {
    const rival = options[flag] && EXCLUDED[flag].find((name) => options[name])
    if (rival) failAt(method, `the option ${rival} cannot go with ${flag}`)
  }
  return {
    ...(Object.keys(options).length > 0 && { options }),
    ...(http !== undefined && { route: from ? { http, from } : { http } }),
  }
}

/** The server would find the same errors in the WSDL, but without their place in the source. */
export function checkRoute({ route, parameters }: OperationMetadata, basePath: string, method: ts.Node): void {
  if (!route) return
  const needed = parameters.find(({ header, optional }) => header === 'in' && !optional)
  if (needed) failAt(method, `a route carries no SOAP header, so the parameter ${needed.name} must be optional`)
  const names = parameters.flatMap(({ name, header }) => (header ? [] : name))
  try {
    parseRoute(route, basePath, names)
  } catch (error) {
    failAt(method, messageOf(error))
  }
}
