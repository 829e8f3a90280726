export type { App } from './app.js'
export type { ServerEvent } from './events.js'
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
