export { type App, type Gateway, type GatewayOptions, gateway, publish } from '../app/index.js'
export type {
  AppOptions,
  AuthOptions,
  CorsOptions,
  Credentials,
  GatewayAppOptions,
  ListenOptions,
  OpenApiOptions,
  RateLimitOptions,
  ServerCall,
  User,
  WarmUpOptions,
} from '../options/index.js'
export type {
  FastifyPlugin,
  FetchOptions,
  Listening,
  PlainRequest,
  PlainResponse,
  ServerEvent,
  ServiceDefinition,
} from '../server/index.js'
