import { ContractError, suggestion } from '../../base/index.js'
import { CASTILE_NS } from '../../schema/index.js'
import type { Binding, Operation } from '../model.js'
import { PathTemplate } from './path-template.js'

export const VERBS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']
const VERBS_WITHOUT_BODY = ['GET', 'HEAD']

export type Source = 'path' | 'query' | 'header' | 'cookie' | 'form' | 'body'

/** Where in a request a parameter stands, and under which name. */
export interface Origin {
  readonly source: Source
  readonly name: string
}

/** A route as a class or a WSDL writes it. */
export interface RouteText {
  /** Such as `GET /users/{id}`. */
  http: string
  /** By parameter, such as `header X-Token`. */
  from?: Record<string, string>
}

export interface DeclaredRoute {
  readonly verb: string
  readonly path: PathTemplate
  /** Of the parameters whose place is stated. */
  readonly origins: ReadonlyMap<string, Origin>
}

function parseOrigin(key: string, text: string): Origin {
  const [, source, name = key] = /^(query|header|cookie|form|body(?=$))(?: ([\w.$[\]-]+))?$/.exec(text) ?? []
  if (!source)
    throw new SyntaxError(`from.${key} must be 'body', or 'query', 'header', 'cookie' or 'form' with or without a name`)
  return { source: source as Source, name }
}

function checkOrigins(verb: string, origins: ReadonlyMap<string, Origin>, parameters: readonly string[]): void {
  const seen = new Set<string>()
  for (const [key, { source, name }] of origins) {
    if (!parameters.includes(key)) throw new SyntaxError(`there is no parameter ${key}${suggestion(key, parameters)}`)
    if ((source === 'body' || source === 'form') && VERBS_WITHOUT_BODY.includes(verb))
      throw new SyntaxError(`a ${verb} has no body for ${key} to come from`)
    const place = `the ${source} ${source === 'header' ? name.toLowerCase() : name}`
    const isTaken = name !== key && parameters.includes(name) && !origins.has(name) && source === 'query'
    if (seen.has(place) || isTaken) throw new SyntaxError(`two parameters come from ${place}`)
    seen.add(place)
  }
  const sources = new Set([...origins.values()].map(({ source }) => source))
  if (sources.has('body') && sources.has('form')) throw new SyntaxError("from cannot name both 'body' and 'form'")
}

/** Throws a `SyntaxError` that names the route. */
export function parseRoute(
  { http, from = {} }: RouteText,
  basePath: string,
  parameters: readonly string[],
): DeclaredRoute {
  try {
    const [, verb, path] = /^(\S+)\s+(\/.*)$/s.exec(http.trim()) ?? []
    if (!verb) throw new SyntaxError("it must be a verb and a path, such as 'GET /users/{id}'")
    if (!VERBS.includes(verb)) throw new SyntaxError(`the verb must be one of ${VERBS.join(', ')}`)
    const template = new PathTemplate(basePath.replace(/\/$/, '') + path)
    const origins = new Map<string, Origin>()
    const stated = Object.entries(from).map(([key, text]) => [key, parseOrigin(key, text)] as const)
    const inPath = template.parameters.map(({ name }) => [name, { source: 'path', name }] as const)
    for (const [key, origin] of [...inPath, ...stated]) {
      if (origins.has(key)) throw new SyntaxError(`${key} is given two places`)
      origins.set(key, origin)
    }
    checkOrigins(verb, origins, parameters)
    return { verb, path: template, origins }
  } catch (error) {
    throw error instanceof SyntaxError ? new SyntaxError(`the route '${http}': ${error.message}`) : error
  }
}

/** `from` as the WSDL holds it, such as `token: header X-Token, page: query`. */
export const formatOrigins = (from: Record<string, string>): string =>
  Object.entries(from)
    .map((entry) => entry.join(': '))
    .join(', ')

const trimmedParts = (text: string, separator: string): string[] => text.split(separator).map((part) => part.trim())

const parseOrigins = (text = ''): Record<string, string> =>
  Object.fromEntries(text.split(',').flatMap((entry) => (entry.trim() ? [trimmedParts(entry, ':')] : [])))

export const basePathOf = ({ portTypeNode }: Binding): string => portTypeNode?.attribute('basePath', CASTILE_NS) ?? ''

const attributeOf = ({ abstractNode }: Operation, local: string): string | undefined =>
  abstractNode?.child('input')?.attribute(local, CASTILE_NS)

/** All that a WSDL says of an operation's route, in one line. */
export function routeText(binding: Binding, operation: Operation): string | undefined {
  const http = attributeOf(operation, 'http')?.replace(
    /(?<!\s)\s+\//,
    () => ` ${basePathOf(binding).replace(/\/$/, '')}/`,
  )
  const from = trimmedParts(attributeOf(operation, 'from') ?? '', ',')
    .sort()
    .join(', ')
  return http && from ? `${http} (${from})` : http
}

/** The route that a WSDL gives an operation, if any. */
export function routeOf(
  operation: Operation,
  basePath: string,
  parameters: () => readonly string[],
): DeclaredRoute | undefined {
  const http = attributeOf(operation, 'http')
  if (http === undefined) return undefined
  try {
    return parseRoute({ http, from: parseOrigins(attributeOf(operation, 'from')) }, basePath, parameters())
  } catch (error) {
    throw error instanceof SyntaxError ? new ContractError(error.message, operation.abstractNode?.place) : error
  }
}
