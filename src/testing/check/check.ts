import { ContractError, resolveLimits } from '../../base/index.js'
import { BoundPort } from '../../client/index.js'
import type { PortChoice } from '../../contract/index.js'
import { schemaOf } from '../../document/index.js'
import { type ConfigChoice, loadSchemas, type SchemaSources } from '../../load/index.js'
import type { LoadOptions } from '../../options/index.js'
import { contractErrorsOf } from './contract-errors.js'
import { type Finding, findingOf, schemaFinding } from './finding.js'
import { javaWarningsOf } from './java.js'
import { checkMessage } from './message.js'
import { departuresOf } from './profile.js'

/** The options of `check`. With a message or a document, that is checked in place of the contract. */
export interface CheckOptions extends LoadOptions, PortChoice, ConfigChoice {
  /** The XML of a captured message. With either, the messages are checked and the contract is not. */
  request?: string | Uint8Array
  reply?: string | Uint8Array
  /** The messages' operation. Default: the one that the Body's first element belongs to. */
  operation?: string
  /** The XML of a document without an envelope, which is then checked in place of the contract or the schema. */
  document?: string | Uint8Array
  /** The document is not signed yet, so a required `Signature` may be absent. */
  unsigned?: boolean
}

/**
 * Gives a contract's errors and departures from WS-I Basic Profile 1.1, a schema's errors, or what does not fit in a
 * message or a document.
 *
 * @example
 * for (const { line, message, remedy } of await check('vendor.wsdl')) console.log(line, message, remedy)
 */
export async function check(
  sources: SchemaSources,
  { request, reply, operation, document, unsigned, ...given }: CheckOptions = {},
): Promise<Finding[]> {
  const hasMessage = request !== undefined || reply !== undefined
  if (operation !== undefined && !hasMessage) throw new TypeError('operation needs a request or a reply')
  try {
    const { model: contract, options } = await loadSchemas(sources, given)
    if (!hasMessage && document === undefined)
      return inOrder([
        ...contractErrorsOf(contract),
        ...(contract.isWsdl ? [...departuresOf(contract), ...javaWarningsOf(contract)] : []),
      ])
    const inDocument = document === undefined ? [] : schemaOf(contract, options).validate(document, { unsigned })
    const findings = inDocument.map((one) => schemaFinding('document', one))
    if (!hasMessage) return findings
    if (!contract.isWsdl)
      throw new ContractError('an XML Schema has no requests or replies; check a document against it', {
        file: contract.location,
      })
    const boundPort = new BoundPort(contract, options)
    const settings = { operation, limits: resolveLimits(options.limits) }
    return [
      ...findings,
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
