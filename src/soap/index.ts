// The road that every message takes: writeMessage and readMessage.
export { type Actions, actionsIn, defaultAction } from './addressing/actions.js'
export {
  ADDRESSING_OPTION,
  type AddressingHeaders,
  type AddressingOptions,
  CLIENT_ADDRESSING,
  NO_ADDRESS,
  readAddressing,
  requestAddressing,
  wrongRelation,
} from './addressing/headers.js'
export {
  actionNotSupported,
  checkAddressing,
  type Echoes,
  echoesFor,
  replyAddressing,
  requireAddressing,
} from './addressing/reply.js'
export { BodyCodec } from './body.js'
export { Envelope, EnvelopeError, type EnvelopeOptions, leniencyFor } from './envelope/envelope.js'
export { HeaderBlock, isOwnRole } from './envelope/header-block.js'
export { type EnvelopeParts, joinParts, OWN_MESSAGE, withHeaderBlocks } from './envelope/parts.js'
export { MessageWriting, xmlDeclaration } from './envelope/writing.js'
export { findFault, isFault } from './fault/find.js'
export { faultHeadersXml } from './fault/headers.js'
export { faultStatus, faultXml } from './fault/write.js'
export { WSU } from './headers.js'
export { type Call, type Interceptor, intercept, interceptorsOf } from './interceptor.js'
export { EDIT_ADVICE, withReadingAdvice } from './message/advice.js'
export {
  editCannotStream,
  editedIncoming,
  type IncomingInfo,
  MESSAGE_OPTIONS,
  type OutgoingInfo,
} from './message/edits.js'
export {
  envelopeOptionsOf,
  type MessageValues,
  type OpenMessage,
  openMessage,
  type Receiver,
  readMessage,
  repairsOf,
  throwFault,
} from './message/read.js'
export { requireKnownEncodings } from './message/understanding.js'
export { type OutgoingMessage, writeMessage } from './message/write.js'
export { type MediaType, parseMediaType, parseParameters } from './mime/media-type.js'
export { withOwnHeaders } from './mime/pack.js'
export { MimeError, splitMime } from './mime/split.js'
export { type Payload, unpack } from './mime/unpack.js'
export { methodNotFound, SoapOperation, soapOperationOf } from './operation.js'
export {
  type MessageSecurity,
  type Opening,
  type OwnRequest,
  openingStepOf,
  type PolicyFollower,
  type Proof,
  type Protecting,
  SECURITY,
  type SecuredCall,
  type SecuredExchange,
  securityOf,
} from './security.js'
export { DIALECTS, type Dialect, dialectOf } from './version.js'
