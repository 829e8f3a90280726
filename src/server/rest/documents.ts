import { serviceDocumentation } from '../../contract/model.js'
import { type OpenApiDocument, openApiOf } from '../../rest/openapi.js'
import { schemesOf } from '../access.js'
import type { AppOptions } from '../options.js'
import type { PublishedService } from '../published-service.js'

/** The OpenAPI document for the routes of these services. */
export function documentFor(
  services: readonly PublishedService[],
  { openApi, rawXml, auth }: AppOptions,
): OpenApiDocument {
  const described = services.map(({ name, chosen, codec, routes, bridge }) => ({
    name,
    documentation: serviceDocumentation(chosen.service, chosen.binding),
    codec,
    routes,
    resultOptions: bridge.resultOptions,
    isGateway: bridge.isGateway,
  }))
  return openApiOf(described, { ...openApi, takesRawXml: rawXml ?? false, schemes: auth ? schemesOf(auth) : [] })
}
