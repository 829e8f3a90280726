// The option tables of clients, servers and listeners, which the config file shares.
export {
  CALL_OPTIONS,
  type CallOptions,
  CLIENT_NAME,
  CLIENT_OPTIONS,
  type ClientOptions,
  type LoadOptions,
  mergeOptions,
} from './client.js'
export { checkOptionKinds } from './kinds.js'
export type { ListenerTls, ListenOptions, TlsIdentity, TlsSource } from './listeners.js'
export {
  APP_OPTIONS,
  type AppOptions,
  type AuthOptions,
  type Credentials,
  DEFINITION_KEYS,
  GATEWAY_APP_OPTIONS,
  type Publishable,
  type ServerCall,
  type ServiceDefinition,
  type UntypedHandlers,
  type User,
  type WarmUpOptions,
} from './server.js'
