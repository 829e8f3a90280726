import type { ContractError, Place } from '../../base/index.js'

export interface Finding {
  /** A number of WS-I Basic Profile 1.1, such as `R2706`, or a word, such as `unresolved`. */
  rule: string
  message: string
  file?: string
  line?: number
  remedy: string
}

export const finding = (rule: string, message: string, { file, line }: Place, remedy: string): Finding => ({
  rule,
  message,
  file,
  line,
  remedy,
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
