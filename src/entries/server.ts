export { type App, type Gateway, type GatewayAppOptions, type GatewayOptions, gateway, publish } from '../app/index.js'
export type {
  AppOptions,
  AuthOptions,
  Credentials,
  ListenOptions,
  ServerCall,
  ServiceDefinition,
  User,
  WarmUpOptions,
} from '../options/index.js'
export type { CorsOptions, OpenApiOptions } from '../rest/index.js'
export type { Listening, PlainRequest, PlainResponse, ServerEvent } from '../server/index.js'
