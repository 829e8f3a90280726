// The road that every message takes: writeMessage and readMessage.
export { type Actions, actionsIn, defaultAction } from './addressing/actions.js'
export {
  ADDRESSING_OPTION,
  type AddressingHeaders,
  addressingVersionOf,
  addressRequest,
  NO_ADDRESS,
  readAddressing,
  wrongRelation,
} from './addressing/headers.js'
export { actionNotSupported, addressReply, checkAddressing, requireAddressing } from './addressing/reply.js'
export { BodyCodec } from './body.js'
export { Envelope, EnvelopeError, envelopeXml, type HeaderBlock } from './envelope.js'
export { isFault, readFault } from './fault/read.js'
export { faultStatus, faultXml } from './fault/write.js'
export { partFor, readHeaders, writeHeaders, writeUndeclaredHeaders } from './headers.js'
export { type Call, type Interceptor, intercept, interceptorsOf } from './interceptor.js'
export { type MediaType, parseMediaType } from './mime/media-type.js'
export { isStreamed, pack, secure, wholeOf } from './mime/pack.js'
export { type Payload, unpack } from './mime/unpack.js'
export { methodNotFound, SoapOperation, soapOperationOf } from './operation.js'
export { type MessageSecurity, type Proof, SECURITY, type SecuredCall } from './security.js'
export { actionHeaders, DIALECTS, type Dialect, dialectOf } from './version.js'
