import { ContractError, resolveLimits } from '../../base/index.js'
import { BoundPort } from '../../client/index.js'
import type { PortChoice } from '../../contract/index.js'
import { type ConfigChoice, type ContractSource, loadModel, resolveSource } from '../../load/index.js'
import type { LoadOptions } from '../../options/index.js'
import { contractErrorsOf } from './contract-errors.js'
import { type Finding, findingOf } from './finding.js'
import { checkMessage } from './message.js'
import { departuresOf } from './profile.js'

export interface CheckOptions extends LoadOptions, PortChoice, ConfigChoice {
  /** The XML of a captured message. With either, the messages are checked and the contract is not. */
  request?: string | Uint8Array
  reply?: string | Uint8Array
  /** The messages' operation. Default: the one that the Body's first element belongs to. */
  operation?: string
}

/** Gives a contract's errors and departures from WS-I Basic Profile 1.1, or a captured message's from the contract. */
export async function check(
  wsdl: ContractSource,
  { request, reply, operation, ...given }: CheckOptions = {},
): Promise<Finding[]> {
  const hasMessage = request !== undefined || reply !== undefined
  if (operation !== undefined && !hasMessage) throw new TypeError('operation needs a request or a reply')
  const { source, options } = await resolveSource(wsdl, given)
  try {
    const contract = await loadModel(source, options)
    if (!hasMessage) return inOrder([...contractErrorsOf(contract), ...departuresOf(contract)])
    const boundPort = new BoundPort(contract, options)
    const settings = { operation, limits: resolveLimits(options.limits) }
    return [
      ...(request === undefined ? [] : await checkMessage(boundPort, 'request', request, settings)),
      ...(reply === undefined ? [] : await checkMessage(boundPort, 'reply', reply, settings)),
    ]
  } catch (error) {
    // Without a line, the trouble lies in reaching the contract or in the options.
    if (!(error instanceof ContractError) || error.line === undefined) throw error
    return [findingOf('load', error, 'Correct this first; nothing else can be checked until the contract loads.')]
  }
}

/** Bindings share messages, so one error can be reached several times. */
function inOrder(findings: Finding[]): Finding[] {
  const distinct = new Map(findings.map((one) => [JSON.stringify(one), one]))
  return [...distinct.values()].sort(
    (a, b) => (a.file ?? '').localeCompare(b.file ?? '') || (a.line ?? 0) - (b.line ?? 0),
  )
}
