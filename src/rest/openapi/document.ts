import { unlessContractError, withDefaults } from '../../base/index.js'
import { type Codec, type CodecOptions, type Json, toJson } from '../../codec/index.js'
import { operationDocumentation } from '../../contract/index.js'
import { OPEN_API_OPTIONS, type OpenApiOptions } from '../../options/index.js'
import type { Route, RouteSignature } from '../routes.js'
import { Components, UniqueNames } from './components.js'
import { parameterObjects, requestBodyObject } from './request.js'
import { Responses } from './responses.js'
import type { JsonSchema } from './scalar-schema.js'
import { ValueSchemas } from './value-schemas.js'

export type OpenApiDocument = { [key: string]: Json }

/** A service, as far as its OpenAPI goes. */
export interface Described {
  readonly name: string
  readonly documentation?: string
  readonly codec: Codec
  readonly routes: readonly Route[]
  /** How its results are read. */
  readonly resultOptions: CodecOptions
  readonly isGateway: boolean
  /** Whether an operation needs no credentials. */
  isOpen(operation: string): boolean
}

export interface DocumentSettings extends OpenApiOptions {
  readonly takesRawXml: boolean
  /** The HTTP schemes that a caller may use, if it needs one. */
  readonly schemes: readonly string[]
  /** The header of an API key, where one is taken. */
  readonly keyHeader?: string
}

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
export function openApiOf(services: readonly Described[], settings: DocumentSettings): OpenApiDocument {
  const { takesRawXml, schemes, keyHeader, title, version } = withDefaults(OPEN_API_OPTIONS, settings)
  const components = new Components()
  const ids = new UniqueNames()
  const items = new Map<string, PathItem[]>()
  for (const service of services) {
    const { codec, resultOptions: options, isGateway } = service
    const schemas = new ValueSchemas(codec, components, { options, takesRawXml, hasPlainDates: !isGateway })
    const responses = new Responses(components, schemas, isGateway)
    for (const route of service.routes) {
      const signatures = soundSignatures(route)
      if (signatures.length === 0) continue
      const { name, definition } = signatures[0].operation
      const isShared = services.some(
        (other) => other !== service && other.routes.some(({ overloads }) => overloads[0].name === name),
      )
      const item = itemFor(items, route)
      const parameters = parameterObjects(signatures[0], route.path, item.parameterNames, schemas)
      item.operations[route.verb.toLowerCase()] = {
        operationId: ids.claim(isShared ? `${service.name}_${name}` : name),
        tags: [service.name],
        description: operationDocumentation(definition),
        parameters: parameters.length > 0 ? parameters : undefined,
        requestBody: requestBodyObject(signatures, schemas),
        security: service.isOpen(name) ? [] : undefined,
        responses: responses.of(signatures.map(({ operation }) => operation)),
      }
    }
  }
  const isGuarded = schemes.length > 0
  return toJson({
    openapi: '3.1.0',
    info: {
      title: title ?? services.map(({ name }) => name).join(', '),
      version,
      description: services.length === 1 ? services[0].documentation : undefined,
    },
    tags: [
      ...new Map(services.map(({ name, documentation }) => [name, { name, description: documentation }])).values(),
    ],
    security: isGuarded ? schemes.map((scheme) => ({ [scheme]: [] })) : undefined,
    paths: Object.fromEntries([...items.values()].flat().map(({ path, operations }) => [path, operations])),
    components: {
      schemas: components.schemas(),
      securitySchemes: isGuarded
        ? Object.fromEntries(schemes.map((scheme) => [scheme, securityScheme(scheme, keyHeader)]))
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
