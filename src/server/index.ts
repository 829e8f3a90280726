// The SOAP server, its access control and its hosts.
export { schemesOf } from './auth/access.js'
export type { CallKind } from './auth/forgery.js'
export { hashPassword, hashToken } from './auth/hashes.js'
export { CallContext, chosenHeaders } from './call-context.js'
export { Core, type RequestHandler } from './core.js'
export { DEFINITION_OPTIONS, type Publishable, type ServiceDefinition, type UntypedHandlers } from './definition.js'
export type { ServerEvent } from './events.js'
export { fromPlain, handlePlain, koaMiddleware, type NodeHandler, nodeHandler } from './hosts/adapters.js'
export { type FastifyPlugin, fastifyPlugin } from './hosts/fastify.js'
export { type FetchOptions, handleFetch } from './hosts/fetch.js'
export { publicRoot } from './hosts/forwarding.js'
export { type Implementation, implementationOf } from './implementation.js'
export { type Listening, listen } from './listeners/listen.js'
export { createLogger, loggable, type Reporter, refusalFor } from './log.js'
export {
  addressOf,
  type HostedRequest,
  type HostedResponse,
  HttpError,
  type PlainRequest,
  type PlainResponse,
  queryParameter,
  textResponse,
} from './messages.js'
export { PublishedService } from './published-service.js'
export { ReplyStream } from './reply-stream.js'
export { OperationRouter } from './routing.js'
export { answerFailure, holdResult, type IncomingCall, RawReply, runOperation } from './run-operation.js'
export { SoapCall } from './soap-call.js'
