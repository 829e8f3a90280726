import { pino } from 'pino'

type LogMethod = (fields: object, message: string) => void

/** The part of pino's logger that a server uses. */
export interface Logger {
  isLevelEnabled?(level: string): boolean
  debug: LogMethod
  info: LogMethod
  warn: LogMethod
  error: LogMethod
}

export const createLogger = (level: 'debug' | 'info'): Logger => pino({ level, base: undefined }, process.stderr)

/** Only these parts of an error are logged: others may hold a request, and its credentials. */
export function loggable(error: unknown, depth = 0): object {
  if (!(error instanceof Error)) return { message: String(error) }
  const cause = error.cause !== undefined && depth < 3 ? loggable(error.cause, depth + 1) : undefined
  return { type: error.name, message: error.message, stack: error.stack, cause }
}
