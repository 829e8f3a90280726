// What every folder shares: errors, limits, markers, the kinds of options, and the hiding of secrets.

export { Budget } from './budget.js'
export { asBuffer, asUsersBytes, decodeUtf8, isAscii, isBytes, LONG_TEXT } from './bytes.js'
export { isClass, withoutArguments } from './classes.js'
export type { Context, ContextRequest, Identity, Proof, SamlAssertion } from './context.js'
export { type Converter, converter } from './converter.js'
export {
  asError,
  CastileError,
  ContractError,
  isSendersFault,
  isSoapFault,
  messageOf,
  notify,
  type Place,
  SoapFault,
  type SoapFaultOptions,
  TransportError,
  type TransportErrorCode,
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
  isHeaderName,
  isHeaderValue,
  lowerCaseKeys,
  mergeHeaders,
  type Spellings,
  spellingsOf,
  spelt,
  varying,
  withGivenSpellings,
} from './http.js'
export { checkedIdentity, ROLES } from './identity.js'
export { defineLazily } from './lazy-properties.js'
export {
  DEFAULT_LIMITS,
  type GivenLimits,
  LIMITS,
  type Limits,
  NO_LIMITS,
  overLimit,
  resolveLimits,
  TooLarge,
  tooManyValues,
} from './limits.js'
export {
  type DateOnly,
  type Decimal,
  type Float,
  type Header,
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
export {
  alternativesIn,
  checkChanges,
  checkOptions,
  type OptionPath,
  type OptionSource,
  readOption,
  UNCHECKED,
} from './options/check.js'
export {
  type AnyKind,
  callback,
  choice,
  either,
  FIELDS,
  FLAG,
  group,
  Kind,
  kindOf,
  listOf,
  NAMES,
  numberFrom,
  type OptionsOf,
  type OptionTable,
  oneOrMore,
  POSITIVE,
  recordOf,
  type SettingsOf,
  TEXT,
  TEXT_OR_URL,
  URL_PATH,
  wholeNumberFrom,
  withMethods,
} from './options/kinds.js'
export { byKey, type Changes, mergeOptions, withDefaults } from './options/merge.js'
export { ownCodeFolder } from './own-code.js'
export { pathText } from './path.js'
export {
  HIDDEN,
  hideInJson,
  hideInXml,
  hideTexts,
  isSecretInHttp,
  isSecretName,
  SHORTEST_SECRET,
  secretsIn,
  shownUrl,
  withoutUserInfo,
} from './secrets.js'
export {
  type ClassSignatures,
  type Construction,
  type HeaderDirection,
  KIND_OF_FAMILY,
  type MethodSignature,
  type SignatureType,
  type ValueKind,
} from './signature.js'
export { bufferToFill, neverRecycle, recycle } from './spare-bytes.js'
export { suggestion } from './suggest.js'
export { asSpaces, replaceEach, replaceInSlices, TextBuilder } from './text.js'
export { type Warning, type WarningCode, Warnings } from './warnings.js'
