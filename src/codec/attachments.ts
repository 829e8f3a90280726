import { type SimpleType, simpleBuiltin } from '../schema/index.js'
import { APACHE_NS, SWA_REF_NS } from './namespaces.js'

/** WS-I's reference to an attachment. Its text is a `cid:` URL, but its value is the attachment's bytes. */
export const SWA_REF: SimpleType = {
  ...simpleBuiltin('base64Binary'),
  name: { namespace: SWA_REF_NS, local: 'swaRef' },
}

/** Axis's attachment: an empty element whose `href` names it. */
export const DATA_HANDLER: SimpleType = {
  ...simpleBuiltin('base64Binary'),
  name: { namespace: APACHE_NS, local: 'DataHandler' },
}

/** Bytes that travel beside the envelope. */
export interface Attachment {
  readonly id: string
  readonly contentType: string
  readonly content: Buffer | AsyncIterable<Buffer>
}
