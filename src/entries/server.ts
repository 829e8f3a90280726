export type { App } from '../app/app.js'
export { type Gateway, type GatewayAppOptions, type GatewayOptions, gateway } from '../app/gateway.js'
export { publish } from '../app/publish.js'
export type {
  AppOptions,
  AuthOptions,
  Credentials,
  ServerCall,
  ServiceDefinition,
  User,
  WarmUpOptions,
} from '../options/server.js'
export type { CorsOptions } from '../rest/cors.js'
export type { OpenApiOptions } from '../rest/openapi/document.js'
export type { ServerEvent } from '../server/events.js'
export type { Listening, ListenOptions } from '../server/listeners/listen.js'
export type { PlainRequest, PlainResponse } from '../server/messages.js'
