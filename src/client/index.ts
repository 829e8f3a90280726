// The callable object.
export { BoundPort } from './bound-port.js'
export { Caller, type Invocation } from './caller.js'
export { type Client, createClient, type NameIn, type UntypedOperations } from './client.js'
export { type Description, describe, type OperationDescription } from './describe/contract.js'
export { type PolicyDescription, warnOfUnsupportedPolicy } from './describe/policy.js'
export { readReply } from './read-reply.js'
