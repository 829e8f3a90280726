import { simpleBuiltin } from '../schema/builtins.js'
import type { SimpleType } from '../schema/model.js'
import { SWA_REF_NS } from './namespaces.js'

/** WS-I's reference to an attachment. Its text is a `cid:` URL, but its value is the attachment's bytes. */
export const SWA_REF: SimpleType = {
  ...simpleBuiltin('base64Binary'),
  name: { namespace: SWA_REF_NS, local: 'swaRef' },
}
