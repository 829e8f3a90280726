import { pino } from 'pino'
import { type Context, messageOf } from '../base/index.js'
import type { AppOptions, Logger } from '../options/index.js'

/** An app's log, and the options that say how much it tells. */
export interface Reporter {
  readonly log: Logger
  readonly options: AppOptions
}

export const levelOf = ({ logLevel, profile }: AppOptions): string =>
  logLevel ?? (profile === 'development' ? 'debug' : 'info')

export const createLogger = (level: string): Logger => pino({ level, base: undefined }, process.stderr)

/** Logs an error that nobody expected, and gives the words that the caller may see. */
export function reportUnexpected(error: unknown, context: Context, { log, options }: Reporter): string {
  const { requestId, service, operation } = context
  log.error({ requestId, service, operation, error: loggable(error) }, 'call failed')
  return `${options.profile === 'development' ? messageOf(error) : 'Internal error'} (request id ${requestId})`
}

/** Only these parts of an error are logged: others may hold a request, and its credentials. */
export function loggable(error: unknown, depth = 0): object {
  if (!(error instanceof Error)) return { message: String(error) }
  const cause = error.cause !== undefined && depth < 3 ? loggable(error.cause, depth + 1) : undefined
  return { type: error.name, message: error.message, stack: error.stack, cause }
}
