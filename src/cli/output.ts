import { toJson } from '../codec/json.js'
import { ContractError, messageOf, SoapFault, TransportError, ValidationError } from '../errors.js'

export const EXIT = { finding: 1, usage: 2 } as const

/** Text from a contract or a reply must not be able to steer the terminal. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`)
export const printJson = (value: unknown): void => print(JSON.stringify(toJson(value), undefined, 2))
export const warn = (text: string): void => void process.stderr.write(`${printable(text)}\n`)

export function reportError(error: unknown): void {
  const isOurs = [ContractError, SoapFault, TransportError, ValidationError].some((kind) => error instanceof kind)
  const isSystem = error instanceof Error && 'syscall' in error
  const label = error instanceof SoapFault ? `SoapFault (${error.code})` : isOurs ? (error as Error).name : 'Error'
  // Anything else comes from a user's own code, where the stack shows the place.
  warn(
    isOurs || isSystem || !(error instanceof Error) ? `${label}: ${messageOf(error)}` : (error.stack ?? error.message),
  )
  process.exitCode = EXIT.finding
}
