export {
  CastileError,
  type Context,
  ContractError,
  type Exchange,
  type GivenLimits as Limits,
  SoapFault,
  type SoapFaultOptions,
  TransportError,
  type TransportErrorCode,
  ValidationError,
  type Warning,
} from '../base/index.js'
export {
  type Client,
  createClient,
  type Description,
  type Invocation,
  type OperationDescription,
  type PolicyDescription,
  type SendOptions,
  type Sent,
  send,
} from '../client/index.js'
export {
  type Json,
  type Query,
  type RawXml,
  raw,
  toJson,
  toQuery,
  toRows,
  type ValueOptions,
  type WireOptions,
} from '../codec/index.js'
export { type Contract, type ContractSource, loadContract } from '../load/index.js'
export type { CallOptions, ClientOptions, LoadOptions } from '../options/index.js'
export type { AddressingOptions, Call, IncomingInfo, Interceptor, OutgoingInfo } from '../soap/index.js'
export type { RetryOptions, Transport, TransportRequest, TransportResponse } from '../transport/index.js'
export { parseXml } from '../xml/index.js'
