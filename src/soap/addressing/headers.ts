import { choice, either, FLAG, withoutUserInfo } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { ADDRESSING_NAMESPACES, type AddressingVersion } from '../../contract/index.js'
import { declaration, escapeLossily, XmlReader } from '../../xml/index.js'
import type { Envelope } from '../envelope.js'

const { '1.0': W3C, '2004': SUBMISSION } = ADDRESSING_NAMESPACES

/** What differs between the two versions. */
export const ADDRESSING = {
  '1.0': {
    namespace: W3C,
    anonymous: `${W3C}/anonymous`,
    soapFaultAction: `${W3C}/soap/fault`,
    invalid: 'InvalidAddressingHeader',
    required: 'MessageAddressingHeaderRequired',
  },
  '2004': {
    namespace: SUBMISSION,
    anonymous: `${SUBMISSION}/role/anonymous`,
    soapFaultAction: `${SUBMISSION}/fault`,
    invalid: 'InvalidMessageInformationHeader',
    required: 'MessageInformationHeaderRequired',
  },
} as const

/** The address of a sender that wants no answer. */
export const NO_ADDRESS = `${W3C}/none`

export const ADDRESSING_OPTION = either(FLAG, choice('1.0', '2004'))

const HEADER_NAMES = ['Action', 'To', 'MessageID', 'ReplyTo', 'FaultTo', 'From', 'RelatesTo'] as const
export type HeaderName = (typeof HEADER_NAMES)[number]
const ENDPOINTS: readonly string[] = ['ReplyTo', 'FaultTo', 'From']

/** The version that a header belongs to, if it is an addressing header. */
export function addressingVersionOf({
  namespace,
  local,
}: {
  namespace: string
  local: string
}): AddressingVersion | undefined {
  const version = namespace === W3C ? '1.0' : namespace === SUBMISSION ? '2004' : undefined
  return version && HEADER_NAMES.includes(local as HeaderName) ? version : undefined
}

export interface AddressingHeaders {
  readonly version: AddressingVersion
  /** Of an endpoint reference, its address. */
  readonly values: Partial<Record<HeaderName, string>>
  /** A header that is given twice. */
  repeated?: HeaderName
}

function textOf(reader: XmlReader): string {
  let text = ''
  for (; reader.nextChild(); reader.skip()) text += reader.text
  return (text + reader.text).trim()
}

function addressOf(reader: XmlReader): string {
  let address = ''
  while (reader.nextChild()) {
    if (reader.local === 'Address') address = textOf(reader)
    else reader.skip()
  }
  return address
}

function gather(
  found: AddressingHeaders | undefined,
  version: AddressingVersion,
  header: XmlReader,
): AddressingHeaders {
  const headers = found ?? { version, values: {} }
  const name = header.local as HeaderName
  const isOtherRelation = !/(^|[/:])reply$/i.test(header.attribute('', 'RelationshipType')?.trim() ?? 'reply')
  if (version !== headers.version || isOtherRelation) return headers
  if (name in headers.values) headers.repeated ??= name
  else headers.values[name] = ENDPOINTS.includes(name) ? addressOf(header) : textOf(header)
  return headers
}

/** The addressing headers that are meant for us, in the version of the first; `undefined` if there are none. */
export function readAddressing({ headers }: Envelope): AddressingHeaders | undefined {
  let found: AddressingHeaders | undefined
  for (const block of headers) {
    const version = addressingVersionOf(block)
    if (version && block.isOurs) found = gather(found, version, block.open())
  }
  return found
}

/** The addressing headers among those that we have written. */
function writtenAddressing(xml: string): AddressingHeaders | undefined {
  if (!xml.includes('/addressing')) return undefined
  let found: AddressingHeaders | undefined
  const reader = XmlReader.open(`<soap:Header xmlns:soap="urn:envelope">${xml}</soap:Header>`)
  for (; reader.nextChild(); reader.skip()) {
    const version = addressingVersionOf(reader)
    if (version) found = gather(found, version, reader.fork(reader.mark()))
  }
  return found
}

/** The addressing headers to send with a message, in the version that it turns out to have. */
export interface Addressing {
  readonly version: AddressingVersion
  valuesFor(version: AddressingVersion): AddressingHeaders['values']
}

/** Puts addressing headers before those in `xml`. One that is there already stays, and sets the version. */
export function withAddressing(xml: string, wanted: Addressing): { xml: string; values: AddressingHeaders['values'] } {
  const { version, values: given } = writtenAddressing(xml) ?? { version: wanted.version, values: {} }
  const values = wanted.valuesFor(version)
  const prefix = declaration('wsa', ADDRESSING[version].namespace)
  let added = ''
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || name in given) continue
    const text = escapeLossily(value)
    added += `<wsa:${name}${prefix}>${ENDPOINTS.includes(name) ? `<wsa:Address>${text}</wsa:Address>` : text}</wsa:${name}>`
  }
  return { xml: added + xml, values: { ...values, ...given } }
}

export const newMessageId = (): string => `urn:uuid:${crypto.randomUUID()}`

export const requestAddressing = (preferred: AddressingVersion, action: string, endpoint: string): Addressing => ({
  version: preferred,
  valuesFor: (version) => ({
    Action: action,
    // A password in the URL is for HTTP alone.
    To: withoutUserInfo(endpoint),
    MessageID: newMessageId(),
    ReplyTo: ADDRESSING[version].anonymous,
  }),
})

/** Says so if a reply belongs to another request. */
export function wrongRelation(reply: Envelope, messageId: string): string | undefined {
  const related = readAddressing(reply)?.values.RelatesTo
  if (!related || related === messageId || /\/addressing\/(id\/)?unspecified$/.test(related)) return undefined
  return `the reply relates to the message ${shorten(related)}, but the request was ${messageId}`
}
