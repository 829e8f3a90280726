import {
  choice,
  either,
  FLAG,
  group,
  NO_LIMITS,
  type OptionsOf,
  TEXT,
  TextBuilder,
  withoutUserInfo,
} from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { ADDRESSING_NAMESPACES, type AddressingVersion } from '../../contract/index.js'
import { declaration, ElementHandle, escapeLossily, XmlReader } from '../../xml/index.js'
import type { Envelope } from '../envelope/envelope.js'
import type { MessageWriting } from '../envelope/writing.js'
import { referenceParametersOf } from './reference-parameters.js'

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

const CLIENT_ADDRESSING_OPTIONS = {
  /** By default, that of the contract's policy, or else 1.0. */
  version: choice('1.0', '2004'),
  /** Marks `Action` and `To` as mandatory, as WCF does. */
  mustUnderstand: FLAG.or(false),
  /** The callback address that a one-way call names as `ReplyTo`. */
  replyTo: TEXT,
  /** The address that a one-way call names as `FaultTo`. */
  faultTo: TEXT,
}

/** The long form of a client's `addressing` option, for WS-Addressing. */
export interface AddressingOptions extends OptionsOf<typeof CLIENT_ADDRESSING_OPTIONS> {}

export const CLIENT_ADDRESSING = either(ADDRESSING_OPTION, group(CLIENT_ADDRESSING_OPTIONS).with<AddressingOptions>({}))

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
  /** The endpoint references themselves. */
  readonly endpoints: Partial<Record<HeaderName, ElementHandle>>
  /** A header that is given twice. */
  repeated?: HeaderName
}

function textOf(reader: XmlReader): string {
  const text = new TextBuilder()
  for (; reader.nextChild(); reader.skip()) text.add(reader.text)
  return `${text}${reader.text}`.trim()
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
  const headers = found ?? { version, values: {}, endpoints: {} }
  const name = header.local as HeaderName
  const isOtherRelation = !/(^|[/:])reply$/i.test(header.attribute('', 'RelationshipType')?.trim() ?? 'reply')
  if (version !== headers.version || isOtherRelation) return headers
  if (name in headers.values) headers.repeated ??= name
  else if (ENDPOINTS.includes(name)) {
    headers.endpoints[name] = new ElementHandle(header)
    headers.values[name] = addressOf(header)
  } else headers.values[name] = textOf(header)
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
function writtenAddressing(
  { names, soap, dialect, leniency }: MessageWriting,
  xml: string,
): AddressingHeaders | undefined {
  const whole = `<Header${declaration(soap, dialect.namespace)}><Header${names.pending}>${xml}</Header></Header>`
  if (!whole.includes('/addressing')) return undefined
  let found: AddressingHeaders | undefined
  const reader = XmlReader.open(whole, leniency, NO_LIMITS)
  reader.nextChild()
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
  /** `Action` and `To` must be understood. */
  readonly isMandatory?: boolean
  /** The header blocks that the destination's endpoint reference asks for. */
  readonly referenceParameters?: string
}

/** Puts addressing headers before those in `xml`. One that is there already, or in `ready`, stays and sets the version. */
export function withAddressing(
  writing: MessageWriting,
  xml: string,
  wanted: Addressing,
  ready?: Envelope,
): { xml: string; values: AddressingHeaders['values'] } {
  const found = (ready && readAddressing(ready)) ?? writtenAddressing(writing, xml)
  const { version, values: given } = found ?? { version: wanted.version, values: {} }
  const values = wanted.valuesFor(version)
  const { namespace } = ADDRESSING[version]
  const wsa = writing.codec.prefixes.chosenOr(namespace, 'wsa')
  let added = ''
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || name in given) continue
    const text = escapeLossily(value)
    const flag =
      wanted.isMandatory && (name === 'Action' || name === 'To') ? writing.soapAttribute('mustUnderstand', '1') : ''
    writing.names.bind(wsa, namespace)
    const content = ENDPOINTS.includes(name) ? `<${wsa}:Address>${text}</${wsa}:Address>` : text
    added += `<${wsa}:${name}${writing.declarations()}${flag}>${content}</${wsa}:${name}>`
  }
  const parameters = ready && found ? '' : writing.embed(wanted.referenceParameters ?? '')
  return { xml: added + parameters + xml, values: { ...values, ...given } }
}

export const newMessageId = (): string => `urn:uuid:${crypto.randomUUID()}`

export interface Destination {
  readonly action: string
  readonly endpoint: string
  readonly isOneWay: boolean
  /** The endpoint reference in the contract's port. */
  readonly reference?: ElementHandle
  /** That of an earlier attempt, by which a service can tell that it has seen the call. */
  readonly messageId?: string
}

export const requestAddressing = (
  { version = '1.0', mustUnderstand, replyTo, faultTo }: AddressingOptions,
  { action, endpoint, isOneWay, reference, messageId }: Destination,
): Addressing => ({
  version,
  isMandatory: mustUnderstand,
  referenceParameters:
    reference &&
    referenceParametersOf(reference)
      .map(({ xml }) => xml)
      .join(''),
  valuesFor: (used) => ({
    Action: action,
    // A password in the URL is for HTTP alone.
    To: withoutUserInfo(endpoint),
    MessageID: messageId ?? newMessageId(),
    // Any other call waits for its reply on the same connection.
    ReplyTo: (isOneWay && replyTo) || ADDRESSING[used].anonymous,
    FaultTo: isOneWay ? faultTo : undefined,
  }),
})

/** Says so if a reply belongs to another request. */
export function wrongRelation(reply: Envelope, messageId: string): string | undefined {
  const related = readAddressing(reply)?.values.RelatesTo
  if (!related || related === messageId || /\/addressing\/(id\/)?unspecified$/.test(related)) return undefined
  return `the reply relates to the message ${shorten(related)}, but the request was ${messageId}`
}
