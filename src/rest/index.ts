// JSON: routes, the gateway and OpenAPI.
export type { RoutedService } from './bridge.js'
export { gatewayService } from './gateway/service.js'
export { withDeclaredRoutes } from './method-bridge.js'
export { type OpenApiDocument, withServer } from './openapi/document.js'
export { documentFor } from './openapi/services.js'
export { RestRouter } from './router.js'
