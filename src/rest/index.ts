// JSON: routes, the gateway and OpenAPI.
export type { RoutedService } from './bridge.js'
export { gatewayService } from './gateway/service.js'
export { withDeclaredRoutes } from './method-bridge.js'
export { documentFor, type OpenApiDocument, withServer } from './openapi/document.js'
export { RestRouter } from './router.js'
