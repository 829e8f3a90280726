// JSON: routes, the gateway and OpenAPI.
export type { RoutedService } from './bridge.js'
export type { CorsOptions } from './cors.js'
export { gatewayService } from './gateway/service.js'
export { withDeclaredRoutes } from './method-bridge.js'
export { checkOpenApiOptions, type OpenApiDocument, type OpenApiOptions, withServer } from './openapi/document.js'
export { documentFor } from './openapi/services.js'
export { RestRouter } from './router.js'
