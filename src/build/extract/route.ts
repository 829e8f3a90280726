import { type AnyKind, FIELDS, messageOf, TEXT } from '../../base/index.js'
import { parseRoute, type RouteText } from '../../contract/index.js'
import type { OperationMetadata } from '../metadata.js'
import type ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import { findMarker } from './find-markers.js'
import { readMarkerOptions } from './marker-options.js'

const table: Record<keyof RouteText, AnyKind> = {
  http: TEXT,
  from: FIELDS.where(
    (from) => Object.values(from).every((place) => typeof place === 'string'),
    "must give each parameter a constant string, as { token: 'header X-Token' } does",
  ),
}

/** The options of a method's `@remote`, if they give it a route. */
export function readRoute(checker: ts.TypeChecker, method: ts.MethodDeclaration): RouteText | undefined {
  const marker = findMarker(checker, method, 'remote')
  const kind = { name: '@remote', example: "{ http: 'GET /users/{id}' }", table }
  const { http, from }: Partial<RouteText> = marker ? readMarkerOptions(checker, marker, kind) : {}
  if (http === undefined) return from && failAt(method, 'the option from needs the option http')
  return from ? { http, from } : { http }
}

/** The server would find the same errors in the WSDL, but without their place in the source. */
export function checkRoute({ route, parameters }: OperationMetadata, basePath: string, method: ts.Node): void {
  const names = parameters.map(({ name }) => name)
  try {
    if (route) parseRoute(route, basePath, names)
  } catch (error) {
    failAt(method, messageOf(error))
  }
}
