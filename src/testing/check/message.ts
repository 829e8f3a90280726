import {
  asBuffer,
  ContractError,
  type Limits,
  SoapFault,
  unlessContractError,
  ValidationError,
} from '../../base/index.js'
import type { BoundPort } from '../../client/index.js'
import { codecOptionsFor, Findings, Mismatch } from '../../codec/index.js'
import { isFault, type Receiver, readMessage, type SoapOperation, throwFault } from '../../soap/index.js'
import { lineAt, XmlError, type XmlReader } from '../../xml/index.js'
import { type Finding, finding, remedyFor, schemaFinding } from './finding.js'

export type Direction = 'request' | 'reply'

const messageIn = (operation: SoapOperation, direction: Direction) =>
  direction === 'request' ? operation.input() : operation.output?.()

/** The operations whose message starts as the Body does. A broken one has a finding of its own. */
function fitting(operations: SoapOperation[], direction: Direction, first?: string): SoapOperation[] {
  return operations.filter((operation) => {
    const message = unlessContractError(() => messageIn(operation, direction))
    return first ? message?.openers.some(({ local }) => local === first) : message?.openers.length === 0
  })
}

/** Reads a captured message without tolerance, and gives every place where it departs from the contract. */
export async function checkMessage(
  boundPort: BoundPort,
  direction: Direction,
  content: string | Uint8Array,
  { operation: name, limits }: { operation?: string; limits: Limits },
): Promise<Finding[]> {
  const all = name === undefined ? boundPort.allOperations : boundPort.overloadsOf(name)
  const options = codecOptionsFor(direction === 'request' ? 'server' : 'client', { limits, strict: true }, false)
  let candidates: SoapOperation[] = []

  /** Reads the message as that of one of the operations that it may belong to. */
  async function attempt(index: number): Promise<Finding[]> {
    const findings = new Findings()
    let reader: XmlReader | undefined
    const route: Receiver['route'] = (message, first) => {
      const { version } = message.envelope.dialect
      reader = message.envelope.reader
      findings.watch(reader)
      if (version !== boundPort.dialect.version)
        throw new ValidationError(`the message is SOAP ${version}, and the port is SOAP ${boundPort.dialect.version}`)
      if (direction === 'reply' && first && isFault(message.envelope, first))
        throwFault(
          message,
          first,
          all.flatMap(({ definition }) => definition.faults()),
          500,
        )
      candidates = name === undefined ? fitting(all, direction, first?.local) : all
      const start = first ? `that starts with <${first.local}>` : 'with an empty Body'
      if (candidates.length === 0) throw new ValidationError(`no operation has a ${direction} ${start}`)
      const body = messageIn(candidates[index], direction)
      if (!body) throw new ValidationError(`${candidates[index].name} is one-way, and has no reply`)
      return body
    }
    try {
      await readMessage(typeof content === 'string' ? content : asBuffer(content), undefined, {
        codec: boundPort.codec,
        options,
        warnings: findings,
        understands: () => true,
        route,
      })
    } catch (error) {
      if (error instanceof XmlError || error instanceof ValidationError || error instanceof ContractError) {
        const line =
          (error instanceof XmlError ? error.line : undefined) ?? (reader && lineAt(reader.source, reader.tagStart))
        return [finding(direction, error.message, { line }, remedyFor(direction))]
      }
      if (error instanceof Mismatch) findings.report(error)
      else if (!(error instanceof SoapFault)) throw error
    }
    return findings.all().map((one) => schemaFinding(direction, one))
  }

  const findings = await attempt(0)
  for (let index = 1; index < candidates.length && findings.length > 0; index++)
    if ((await attempt(index)).length === 0) return []
  return findings
}
