import { serviceDocumentation } from '../../contract/index.js'
import type { AppOptions } from '../../options/index.js'
import { schemesOf } from '../../server/index.js'
import type { RoutedService } from '../bridge.js'
import { type OpenApiDocument, openApiOf } from './document.js'

/** The OpenAPI document for the routes of these services. */
export function documentFor(
  services: readonly RoutedService[],
  { openApi, rawXml, auth }: AppOptions,
): OpenApiDocument {
  const described = services.map(({ service: { name, names, chosen, codec }, routes, bridge }) => ({
    name,
    documentation: serviceDocumentation(chosen.service, chosen.binding),
    codec,
    routes,
    resultOptions: bridge.resultOptions,
    isGateway: bridge.isGateway,
    isOpen: (operation: string) => names.some((one) => auth?.open?.includes(`${one}.${operation}`)),
  }))
  return openApiOf(described, {
    ...openApi,
    takesRawXml: rawXml ?? false,
    schemes: auth ? schemesOf(auth) : [],
    keyHeader: auth?.apiKey?.header,
  })
}
