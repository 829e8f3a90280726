// All of `castile/client`, and what a service's class needs.
export {
  type ContextRequest,
  type Converter,
  converter,
  type DateOnly,
  type Decimal,
  type Float,
  type Header,
  type Identity,
  type InOutHeader,
  type Int,
  type OutHeader,
  type RemoteOptions,
  remote,
  type ServiceOptions,
  service,
  type Uuid,
  type XmlOptions,
  xml,
} from '../base/index.js'
export type { Logger } from '../options/index.js'
export * from './client.js'
