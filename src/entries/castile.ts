export {
  CastileError,
  type Context,
  type ContextRequest,
  ContractError,
  type Converter,
  converter,
  type DateOnly,
  type Decimal,
  type Exchange,
  type Float,
  type GivenLimits as Limits,
  type Header,
  type Identity,
  type InOutHeader,
  type Int,
  type OutHeader,
  type RemoteOptions,
  remote,
  type ServiceOptions,
  SoapFault,
  type SoapFaultOptions,
  service,
  TransportError,
  type TransportErrorCode,
  type Uuid,
  ValidationError,
  type Warning,
  type XmlOptions,
  xml,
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
export type { CallOptions, ClientOptions, LoadOptions, Logger } from '../options/index.js'
export type { AddressingOptions, Call, IncomingInfo, Interceptor, OutgoingInfo } from '../soap/index.js'
export type { RetryOptions, Transport, TransportRequest, TransportResponse } from '../transport/index.js'
export { parseXml } from '../xml/index.js'
