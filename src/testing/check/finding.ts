import type { ContractError, Place } from '../../base/index.js'
import type { SchemaFinding } from '../../codec/index.js'

/** One problem that `check` has found, with its place and its remedy. */
export interface Finding {
  /** A number of WS-I Basic Profile 1.1, such as `R2706`, or a word, such as `unresolved`. */
  rule: string
  message: string
  file?: string
  line?: number
  /** In a message or a document: the value, such as `lines[2].quantity`. */
  path?: string
  remedy: string
  /** The contract is lawful, but some stack cannot use it. This does not make `castile check` fail. */
  isWarning?: boolean
}

export const finding = (rule: string, message: string, { file, line }: Place, remedy: string): Finding => ({
  rule,
  message,
  file,
  line,
  remedy,
})

export const remedyFor = (subject: 'request' | 'reply' | 'document'): string => {
  const standard = subject === 'document' ? 'schema' : 'contract'
  return `Change the ${subject} to fit the ${standard}, or correct the ${standard}.`
}

export const schemaFinding = (
  subject: Parameters<typeof remedyFor>[0],
  { path, line, message }: SchemaFinding,
): Finding => ({
  ...finding(subject, message, { line }, remedyFor(subject)),
  ...(path && { path }),
})

/** The error's message starts with its place, which a finding holds apart. */
export function findingOf(rule: string, error: ContractError, remedy: string): Finding {
  const place = `${error.file}${error.line ? `:${error.line}` : ''}: `
  return finding(
    rule,
    error.message.startsWith(place) ? error.message.slice(place.length) : error.message,
    error,
    remedy,
  )
}
