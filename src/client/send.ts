import {
  checkOptions,
  either,
  type Fields,
  group,
  isBytes,
  kindOf,
  type OptionsOf,
  recordOf,
  TEXT,
  TEXT_OR_URL,
  withDefaults,
} from '../base/index.js'
import { CALL_OPTIONS } from '../options/index.js'
import { type ElementHandle, gatherUntyped, innerXml, readUntyped } from '../xml/index.js'
import { Caller, type Invocation } from './caller.js'
import { portWithoutContract } from './no-contract.js'

const BYTES = kindOf<Uint8Array>('bytes', isBytes)

const ATTACHMENT = either(
  BYTES,
  group({
    /** Its bytes. */
    content: BYTES.required(),
    /** By default, `application/octet-stream`. */
    contentType: TEXT,
  }),
)

const SEND_OPTIONS = {
  ...CALL_OPTIONS,
  /** The address to call. */
  endpoint: TEXT_OR_URL.required(),
  /** The content of the Body, or a whole envelope. */
  body: either(TEXT, BYTES).required(),
  /** The SOAP action. */
  action: TEXT.or(''),
  /** MIME parts to send beside the envelope, by content id. */
  attachments: recordOf(ATTACHMENT).where(
    (attachments) => Object.keys(attachments).every((id) => /^[!-;=?-~]+$/.test(id)),
    'has a content id with white space, an angle bracket or a character that is not ASCII',
  ),
}

/** The message for `send`, and the options of a call. */
export interface SendOptions extends OptionsOf<typeof SEND_OPTIONS> {}

/** The reply to a message that was sent without a contract. */
export interface Sent extends Omit<Invocation, 'result' | 'body'> {
  /** The content of the reply's Body. Each element in it declares the namespaces that it needs. */
  xml: string
  /** The same, as `parseXml` reads it. */
  body: Record<string, unknown>
}

/**
 * Calls a service that has no WSDL. A fault throws a `SoapFault`, as in any call.
 *
 * @example
 * const { body } = await send({ endpoint, action: 'urn:add', body: '<add xmlns="urn:calc"><a>1</a><b>2</b></add>' })
 */
export async function send(sendOptions: SendOptions): Promise<Sent> {
  checkOptions(SEND_OPTIONS, sendOptions)
  const { body: xml, action, attachments = {}, ...options } = withDefaults(SEND_OPTIONS, sendOptions)
  let reply: ElementHandle | undefined
  const { result: _, ...invocation } = await new Caller(await portWithoutContract(), options).sendReady('send', {
    xml,
    action,
    attachments: Object.entries(attachments).map(([id, one]) => (isBytes(one) ? { id, content: one } : { id, ...one })),
    onReply: ({ body }) => {
      reply = body
    },
  })
  const body: Fields = {}
  for (const element of reply?.elements() ?? [])
    gatherUntyped(body, element.local, readUntyped(element.open()), element.budget)
  return { ...invocation, xml: reply ? innerXml(reply.open(), reply.mark).trim() : '', body }
}
