// The callable object.
export { positionalKeys } from './arguments.js'
export { BoundPort } from './bound-port.js'
export { Caller, type Invocation } from './caller.js'
export {
  type Client,
  createCaller,
  createClient,
  type NameIn,
  type UntypedOperations,
  type ValuesOf,
} from './client.js'
export {
  type Description,
  describe,
  type OperationDescription,
  type ParameterDescription,
} from './describe/contract.js'
export { describePolicy, type PolicyDescription } from './describe/policy.js'
export { describeSchema, type RootDescription, type SchemaDescription } from './describe/schema.js'
export { prepareJsonCall } from './json-call.js'
export { contentTypeOf, readReply } from './read-reply.js'
export { type SendOptions, type Sent, send } from './send.js'
