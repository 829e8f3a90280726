// The road that every message takes: writeMessage and readMessage.
export { type Actions, actionsIn, defaultAction } from './addressing/actions.js'
export {
  ADDRESSING_OPTION,
  type AddressingHeaders,
  NO_ADDRESS,
  readAddressing,
  requestAddressing,
  wrongRelation,
} from './addressing/headers.js'
export { actionNotSupported, checkAddressing, replyAddressing, requireAddressing } from './addressing/reply.js'
export { BodyCodec } from './body.js'
export {
  Envelope,
  EnvelopeError,
  type EnvelopeOptions,
  type EnvelopeParts,
  HeaderBlock,
  joinParts,
  leniencyFor,
  XML_DECLARATION,
} from './envelope.js'
export { isFault } from './fault/read.js'
export { faultStatus, faultXml } from './fault/write.js'
export { WSU } from './headers.js'
export { type Call, type Interceptor, intercept, interceptorsOf } from './interceptor.js'
export {
  type MessageValues,
  type OpenMessage,
  openMessage,
  type Receiver,
  readMessage,
  throwIfFault,
} from './message/read.js'
export { writeMessage } from './message/write.js'
export { type MediaType, parseMediaType } from './mime/media-type.js'
export { type Payload, unpack } from './mime/unpack.js'
export { methodNotFound, SoapOperation, soapOperationOf } from './operation.js'
export { type MessageSecurity, openingStepOf, type Proof, SECURITY, type SecuredCall, securityOf } from './security.js'
export { DIALECTS, type Dialect } from './version.js'
