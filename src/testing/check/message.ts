import { ContractError, type Limits, unlessContractError, ValidationError } from '../../base/index.js'
import type { BoundPort } from '../../client/index.js'
import { asPublicError, codecOptionsFor } from '../../codec/index.js'
import { Envelope, isFault, readFault, readHeaders, type SoapOperation, unpack } from '../../soap/index.js'
import { lineAt, XmlError } from '../../xml/index.js'
import { type Finding, finding } from './finding.js'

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

/** Reads a captured message without tolerance, and gives the first place where it departs from the contract. */
export function checkMessage(
  boundPort: BoundPort,
  direction: Direction,
  content: string | Uint8Array,
  { operation: name, limits }: { operation?: string; limits: Limits },
): Finding[] {
  const all = name === undefined ? [...boundPort.operations.values()].flat() : boundPort.overloadsOf(name)
  let envelope: Envelope | undefined
  const open = (): Envelope => {
    const payload = unpack(typeof content === 'string' ? content : Buffer.from(content), undefined)
    const side = direction === 'request' ? 'server' : 'client'
    const options = codecOptionsFor(side, { limits, strict: true }, false)
    envelope = new Envelope(payload, boundPort.codec, options)
    return envelope
  }
  function attempt(read: () => void): Finding[] {
    try {
      read()
      return []
    } catch (thrown) {
      const error = asPublicError(thrown)
      if (!(error instanceof XmlError || error instanceof ValidationError || error instanceof ContractError))
        throw error
      const reached = envelope && lineAt(envelope.reader.source, envelope.reader.tagStart)
      const line = (error instanceof XmlError ? error.line : undefined) ?? reached
      return [
        finding(
          direction,
          error.message,
          { line },
          `Change the ${direction} to fit the contract, or correct the contract.`,
        ),
      ]
    }
  }
  function readAs(operation: SoapOperation): void {
    const opened = open()
    const message = messageIn(operation, direction)
    if (!message) throw new ValidationError(`${operation.name} is one-way, and has no reply`)
    message.read(opened)
    readHeaders(opened, message.headers)
    opened.finish()
  }

  let candidates: SoapOperation[] = []
  const early = attempt(() => {
    const opened = open()
    const { version } = boundPort.dialect
    if (opened.dialect.version !== version)
      throw new ValidationError(`the message is SOAP ${opened.dialect.version}, and the port is SOAP ${version}`)
    const first = opened.peekBody()
    if (direction === 'reply' && isFault(opened, first)) {
      readFault(
        opened,
        first,
        all.flatMap(({ definition }) => definition.faults()),
        500,
      )
      return opened.finish()
    }
    candidates = name === undefined ? fitting(all, direction, first?.local) : all
    if (candidates.length === 0)
      throw new ValidationError(
        `no operation has a ${direction} ${first ? `that starts with <${first.local}>` : 'with an empty Body'}`,
      )
  })
  const outcomes = candidates.map((operation) => attempt(() => readAs(operation)))
  return outcomes.find((found) => found.length === 0) ?? outcomes[0] ?? early
}
