import { append, unlessContractError, withDefaults } from '../../base/index.js'
import { type Json, toJson } from '../../codec/index.js'
import { operationDocumentation, serviceDocumentation } from '../../contract/index.js'
import { type AppOptions, OPEN_API_OPTIONS } from '../../options/index.js'
import { schemesOf } from '../../server/index.js'
import type { RoutedService } from '../bridge.js'
import type { Route, RouteSignature } from '../routes.js'
import { Components, UniqueNames } from './components.js'
import { parameterObjects, requestBodyObject } from './request.js'
import { Responses } from './responses.js'
import type { JsonSchema } from './scalar-schema.js'
import { ValueSchemas } from './value-schemas.js'

export type OpenApiDocument = { [key: string]: Json }

interface PathItem {
  readonly path: string
  readonly parameterNames: readonly string[]
  readonly operations: JsonSchema
}

/** OpenAPI wants templates that differ only in their names listed as one. Routes of one verb, told apart by patterns, cannot be. */
function itemFor(items: Map<string, PathItem[]>, { verb, path }: Route): PathItem {
  const outline = path.format(() => '')
  const alike = items.get(outline) ?? []
  const free = alike.find(({ operations }) => !operations[verb.toLowerCase()])
  if (free) return free
  const suffix = alike.some((item) => item.path === path.format()) ? String(alike.length + 1) : ''
  const parameterNames = path.parameters.map(({ name }) => name + suffix)
  const item = { path: path.format(({ name }) => name + suffix), parameterNames, operations: {} }
  items.set(outline, [...alike, item])
  return item
}

/** Leaves out the overloads that an error in the contract keeps from being called. */
const soundSignatures = ({ signatures }: Route): RouteSignature[] =>
  signatures.flatMap((make) => {
    const signature = unlessContractError(make)
    return signature && unlessContractError(() => [signature.operation.output?.()]) ? signature : []
  })

/** An OpenAPI 3.1 document for the routes of some services. It names no server. */
export function documentFor(
  services: readonly RoutedService[],
  { openApi, rawXml, auth }: AppOptions,
): OpenApiDocument {
  const { title, version } = withDefaults(OPEN_API_OPTIONS, openApi || {})
  const components = new Components()
  const ids = new UniqueNames()
  const items = new Map<string, PathItem[]>()
  const owners = new Map<string, RoutedService[]>()
  for (const routed of services) for (const { overloads } of routed.routes) append(owners, overloads[0].name, routed)
  for (const routed of services) {
    const { service, routes, bridge } = routed
    const { resultOptions: options, isGateway } = bridge
    const schemas = new ValueSchemas(service.codec, components, {
      options,
      takesRawXml: rawXml ?? false,
      hasPlainDates: !isGateway,
    })
    const responses = new Responses(components, schemas, isGateway)
    for (const route of routes) {
      const signatures = soundSignatures(route)
      if (signatures.length === 0) continue
      const { name, definition } = signatures[0].operation
      const isShared = owners.get(name)?.some((other) => other !== routed)
      const item = itemFor(items, route)
      const parameters = parameterObjects(signatures[0], route.path, item.parameterNames, schemas)
      item.operations[route.verb.toLowerCase()] = {
        operationId: ids.claim(isShared ? `${service.name}_${name}` : name),
        tags: [service.name],
        description: operationDocumentation(definition),
        parameters: parameters.length > 0 ? parameters : undefined,
        requestBody: requestBodyObject(signatures, schemas),
        security: service.names.some((one) => auth?.open?.includes(`${one}.${name}`)) ? [] : undefined,
        responses: responses.of(signatures.map(({ operation }) => operation)),
      }
    }
  }
  const tags = services.map(({ service: { name, chosen } }) => ({
    name,
    description: serviceDocumentation(chosen.service, chosen.binding),
  }))
  const schemes = auth ? schemesOf(auth) : []
  const isGuarded = schemes.length > 0
  return toJson({
    openapi: '3.1.0',
    info: {
      title: title ?? tags.map(({ name }) => name).join(', '),
      version,
      description: tags.length === 1 ? tags[0].description : undefined,
    },
    tags: [...new Map(tags.map((tag) => [tag.name, tag])).values()],
    security: isGuarded ? schemes.map((scheme) => ({ [scheme]: [] })) : undefined,
    paths: Object.fromEntries([...items.values()].flat().map(({ path, operations }) => [path, operations])),
    components: {
      schemas: components.schemas(),
      securitySchemes: isGuarded
        ? Object.fromEntries(schemes.map((scheme) => [scheme, securityScheme(scheme, auth?.apiKey?.header)]))
        : undefined,
    },
  }) as OpenApiDocument
}

function securityScheme(scheme: string, keyHeader?: string): JsonSchema {
  if (scheme === 'apiKey') return { type: scheme, in: 'header', name: keyHeader }
  return scheme === 'mutualTLS' ? { type: scheme } : { type: 'http', scheme }
}

/** The document, with the address that its paths start from. */
export function withServer({ openapi, info, ...rest }: OpenApiDocument, url: string | undefined): OpenApiDocument {
  return { openapi, info, ...(url !== undefined && { servers: [{ url }] }), ...rest }
}
