import { SoapFault } from '../../base/index.js'
import { isEnvelopeNamespace, shorten } from '../../codec/index.js'
import { ADDRESSING_NAMESPACES, type AddressingVersion, type Part } from '../../contract/index.js'
import type { QName } from '../../xml/index.js'
import type { Actions } from './actions.js'
import { ADDRESSING, type Addressing, type AddressingHeaders, NO_ADDRESS, newMessageId } from './headers.js'
import { referenceParametersOf } from './reference-parameters.js'

function addressingFault(version: AddressingVersion, message: string, ...codes: string[]): SoapFault {
  // Only the W3C's version has a second level of codes.
  const subcodes = codes.slice(0, version === '1.0' ? 2 : 1).map((code) => `{${ADDRESSING[version].namespace}}${code}`)
  return new SoapFault(message, { code: 'Client', subcodes })
}

export const actionNotSupported = ({ version, values }: AddressingHeaders): SoapFault =>
  addressingFault(version, `The action ${shorten(values.Action ?? '')} is not supported`, 'ActionNotSupported')

/** Throws the standard fault for headers that a server cannot follow. */
export function checkAddressing(
  { version, values, repeated }: AddressingHeaders,
  httpAction: string | undefined,
): void {
  const invalid = (message: string, code: string): SoapFault =>
    addressingFault(version, message, ADDRESSING[version].invalid, code)
  if (repeated) throw invalid(`The header ${repeated} is given twice`, 'InvalidCardinality')
  for (const name of ['ReplyTo', 'FaultTo'] as const) {
    if (values[name] === '') throw invalid(`The header ${name} has no Address`, 'MissingAddressInEPR')
  }
  const { Action: action } = values
  // HTTP carries percent-encoded what XML carries as it is.
  if (httpAction && action && httpAction !== action && httpAction !== encodeURI(action.toWellFormed()))
    throw invalid(`The header Action is ${shorten(action)}, but HTTP names ${shorten(httpAction)}`, 'ActionMismatch')
}

/** The header blocks that answers must echo: a reply, and a fault. */
export interface Echoes {
  readonly reply: string
  readonly fault: string
}

/** A caller must not make us say, and perhaps sign, what only we may say. */
const isReserved = ({ namespace }: QName): boolean =>
  isEnvelopeNamespace(namespace) ||
  Object.values(ADDRESSING_NAMESPACES).includes(namespace) ||
  /^http:\/\/docs\.oasis-open\.org\/wss\//.test(namespace)

/** Checks where the answers are to go. A one-way call has none, so it may name any address. */
export function echoesFor(
  { version, values, endpoints }: AddressingHeaders,
  replyHeaders: readonly Part[] | undefined,
): Echoes {
  const invalid = (message: string, code: string): SoapFault =>
    addressingFault(version, message, ADDRESSING[version].invalid, code)
  const [reply, fault] = (['ReplyTo', 'FaultTo'] as const).map((name) => {
    const [address, reference] = [values[name], endpoints[name]]
    if (!reference) return undefined
    if (address !== ADDRESSING[version].anonymous) {
      if (address === NO_ADDRESS || !replyHeaders) return ''
      throw invalid(
        `${name} must be anonymous: the service answers only on the request's connection`,
        'OnlyAnonymousAddressSupported',
      )
    }
    const blocks = referenceParametersOf(reference)
    const own = blocks.find(
      (block) => isReserved(block) || replyHeaders?.some(({ element }) => element.name.local === block.local),
    )
    if (own)
      throw invalid(
        `${name} has the reference parameter ${shorten(own.local)}, which is a header of the service's own`,
        'InvalidEPR',
      )
    return blocks.map(({ xml }) => xml).join('')
  })
  return { reply: reply ?? '', fault: fault ?? reply ?? '' }
}

/** For an operation whose policy requires addressing. */
export function requireAddressing(request: AddressingHeaders, isOneWay: boolean): void {
  const { version, values } = request
  const missing = !values.Action ? 'Action' : !isOneWay && !values.MessageID ? 'MessageID' : undefined
  if (missing)
    throw addressingFault(version, `The WS-Addressing header ${missing} is required`, ADDRESSING[version].required)
}

function replyAction(version: AddressingVersion, actions?: Actions, fault?: SoapFault): string | undefined {
  if (!fault) return actions?.output
  const { namespace, soapFaultAction } = ADDRESSING[version]
  if (fault.subcodes[0]?.startsWith(`{${namespace}}`)) return `${namespace}/fault`
  return actions?.faults.get(fault.type ?? '') ?? soapFaultAction
}

/** The headers that answer the request's. */
export const replyAddressing = (
  request: AddressingHeaders,
  actions?: Actions,
  echoes?: Echoes,
  fault?: SoapFault,
): Addressing => ({
  version: request.version,
  referenceParameters: fault ? echoes?.fault : echoes?.reply,
  valuesFor: (version) => ({
    Action: replyAction(version, actions, fault),
    MessageID: newMessageId(),
    RelatesTo: request.values.MessageID || undefined,
    To: version === '2004' ? ADDRESSING[version].anonymous : undefined,
  }),
})
