// What every folder shares: errors, limits, markers, the kinds of options, and the hiding of secrets.
export { asBuffer, decodeUtf8, isAscii, isBytes, LONG_TEXT } from './bytes.js'
export type { Context, Identity } from './context.js'
export {
  ContractError,
  isSoapFault,
  messageOf,
  type Place,
  SoapFault,
  type SoapFaultOptions,
  TransportError,
  unlessContractError,
  unlessThrown,
  ValidationError,
  withExchange,
} from './errors.js'
export {
  type Exchange,
  type HttpHeaders,
  type HttpRequest,
  type HttpResponse,
  headerOf,
  lowerCaseKeys,
  varying,
} from './http.js'
export { axios, forge, multipartParser, randExp, xmlParser } from './libraries.cjs'
export { DEFAULT_LIMITS, type Limits, overLimit, resolveLimits, TooLarge, tooManyValues } from './limits.js'
export {
  type DateOnly,
  type Decimal,
  type Float,
  type Int,
  type RemoteOptions,
  remote,
  type ServiceOptions,
  service,
  type Uuid,
} from './markers.js'
export { NamedQueue } from './named-queue.js'
export {
  append,
  type Fields,
  getOwn,
  isDate,
  isFields,
  isPlainObject,
  isSameValue,
  lazy,
  memoize,
  setOwn,
} from './objects.js'
export { refuseUnknownOptions, suggestion } from './suggest.js'
