import type { CallOptions } from '../options/index.js'
import type { MessageSecurity, OwnRequest, SoapOperation } from '../soap/index.js'
import { publicOptions } from '../transport/index.js'
import type { BoundPort } from './bound-port.js'

/** Throws a `ContractError` if the option follows a policy that it cannot meet. */
export const securityOfCall = (
  { contract, chosen }: BoundPort,
  { security }: CallOptions,
  { definition }: SoapOperation,
): MessageSecurity | undefined => security?.follower?.securitiesOf(contract, chosen, 'client')(definition) ?? security

/**
 * The options for a message of security's own. Several calls may wait for it, so it is no part of any one of them.
 * Another origin gets none of the client's credentials.
 */
export function optionsOfOwnRequest(
  { security, elsewhere }: OwnRequest,
  options: CallOptions,
  call: Pick<CallOptions, 'endpoint' | 'soapVersion' | 'addressing'>,
): CallOptions {
  const own = {
    ...options,
    ...call,
    security,
    signal: undefined,
    interceptors: undefined,
    soapHeaders: undefined,
    mtom: false,
  }
  if (!elsewhere) return own
  const { endpoint, soapVersion, tls } = elsewhere
  const isSameOrigin = new URL(endpoint).origin === new URL(call.endpoint ?? '').origin
  const allowed = isSameOrigin ? own : { ...own, ...publicOptions(own) }
  const addressing = { version: '1.0', mustUnderstand: true } as const
  return {
    ...allowed,
    endpoint,
    soapVersion,
    addressing,
    tls: (tls ?? allowed.tls) as CallOptions['tls'],
    editIncoming: undefined,
    editOutgoing: undefined,
  }
}
