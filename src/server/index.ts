export type { CorsOptions } from '../rest/cors.js'
export type { OpenApiOptions } from '../rest/openapi.js'
export type { App } from './app.js'
export type { ServerEvent } from './events.js'
export { type Gateway, type GatewayAppOptions, type GatewayOptions, gateway } from './gateway.js'
export type { Listening, ListenOptions } from './listen.js'
export type { PlainRequest, PlainResponse } from './messages.js'
export type {
  AppOptions,
  AuthOptions,
  Credentials,
  ServerCall,
  ServiceDefinition,
  User,
  WarmUpOptions,
} from './options.js'
export { publish } from './publish.js'
