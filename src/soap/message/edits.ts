import { asBuffer, callback, type HttpHeaders, isBytes, NAMES, type OptionsOf } from '../../base/index.js'

/** What `editOutgoing` is told of a message. */
export interface OutgoingInfo {
  /** Absent from the fault for a request that names no operation. */
  readonly operation?: string
}

/** What `editIncoming` is told of a message. */
export interface IncomingInfo {
  /** The HTTP headers, with names in lower case. */
  readonly headers: HttpHeaders
  /** On a client: the operation that was called, and the reply's HTTP status. */
  readonly operation?: string
  readonly status?: number
}

type Edited<Content> = Content | undefined | Promise<Content | undefined>

/** What a client and a server both take for their messages. */
export const MESSAGE_OPTIONS = {
  /** Gives other text for each envelope that is sent, before it is signed. */
  editOutgoing: callback<(xml: string, info: OutgoingInfo) => Edited<string>>(),
  /** Gives other bytes or text for each body that is received, after inflation and before all else. */
  editIncoming: callback<(bytes: Buffer, info: IncomingInfo) => Edited<Uint8Array | string>>(),
  /** The SOAP roles or actors that are ours, beside the standard ones and the endpoint's own address. */
  soapRoles: NAMES,
}

export interface MessageOptions extends OptionsOf<typeof MESSAGE_OPTIONS> {}

export const editCannotStream = (option: string, instead: string): TypeError =>
  new TypeError(`${option} needs the whole message, so streaming cannot work; ${instead}`)

export async function editedOutgoing(
  xml: string,
  edit: NonNullable<MessageOptions['editOutgoing']>,
  info: OutgoingInfo,
): Promise<string> {
  const edited = (await edit(xml, info)) ?? xml
  if (typeof edited !== 'string') throw new TypeError('editOutgoing must give the envelope as a string')
  return edited
}

/** Text is taken as it is, and bytes are decoded as the received ones would be. */
export async function editedIncoming(
  content: Buffer | string,
  edit: NonNullable<MessageOptions['editIncoming']>,
  info: IncomingInfo,
): Promise<Buffer | string> {
  const edited = (await edit(asBuffer(content), info)) ?? content
  if (typeof edited === 'string') return edited
  if (!isBytes(edited)) throw new TypeError('editIncoming must give bytes or a string')
  // A host has decoded the content already, so its label no longer holds for these bytes.
  return typeof content === 'string' ? asBuffer(edited).toString() : asBuffer(edited)
}
