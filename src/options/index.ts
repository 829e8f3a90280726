// The option tables of clients, servers and listeners, which the config file shares.
export {
  AUTH_OPTIONS,
  type AuthOptions,
  CORS_OPTIONS,
  type CorsOptions,
  type Credentials,
  RATE_LIMIT_OPTIONS,
  type RateLimitOptions,
  type User,
} from './access.js'
export {
  CALL_OPTIONS,
  type CallOptions,
  CLIENT_NAME,
  CLIENT_OPTIONS,
  type ClientOptions,
  type LoadOptions,
  mergeClientOptions,
  rewrittenUrl,
} from './client.js'
export { LISTEN_OPTIONS, type ListenerTls, type ListenOptions, type TlsIdentity } from './listeners.js'
export {
  APP_OPTIONS,
  type AppOptions,
  CLASS_OPTIONS,
  checkServingOptions,
  GATEWAY_APP_OPTIONS,
  GATEWAY_OPTIONS,
  type GatewayAppOptions,
  HEALTH_OPTIONS,
  type Logger,
  NAMESPACE,
  OPEN_API_OPTIONS,
  type OpenApiOptions,
  type ServerCall,
  type ServiceClass,
  WARM_UP_OPTIONS,
  type WarmUpOptions,
} from './server.js'
export type { OptionsArgument, ValuesChange, ValuesOption } from './typed-values.js'
