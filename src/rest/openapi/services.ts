import { serviceDocumentation } from '../../contract/model.js'
import type { AppOptions } from '../../options/server.js'
import { schemesOf } from '../../server/auth/access.js'
import type { PublishedService } from '../../server/published-service.js'
import { type OpenApiDocument, openApiOf } from './document.js'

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
