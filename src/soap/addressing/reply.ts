import { SoapFault } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import type { AddressingVersion } from '../../contract/index.js'
import type { Actions } from './actions.js'
import { ADDRESSING, type Addressing, type AddressingHeaders, NO_ADDRESS, newMessageId } from './headers.js'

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
    const address = values[name]
    if (address === '') throw invalid(`The header ${name} has no Address`, 'MissingAddressInEPR')
    if (address && address !== ADDRESSING[version].anonymous && address !== NO_ADDRESS)
      throw invalid(
        `${name} must be anonymous: the service answers only on the request's connection`,
        'OnlyAnonymousAddressSupported',
      )
  }
  const { Action: action } = values
  // HTTP carries percent-encoded what XML carries as it is.
  if (httpAction && action && httpAction !== action && httpAction !== encodeURI(action.toWellFormed()))
    throw invalid(`The header Action is ${shorten(action)}, but HTTP names ${shorten(httpAction)}`, 'ActionMismatch')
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
export const replyAddressing = (request: AddressingHeaders, actions?: Actions, fault?: SoapFault): Addressing => ({
  version: request.version,
  valuesFor: (version) => ({
    Action: replyAction(version, actions, fault),
    MessageID: newMessageId(),
    RelatesTo: request.values.MessageID || undefined,
    To: version === '2004' ? ADDRESSING[version].anonymous : undefined,
  }),
})
