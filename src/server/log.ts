import { type Context, lazy, messageOf, notify, pathText } from '../base/index.js'
import type { Mismatch } from '../codec/index.js'
import type { AppOptions, Logger } from '../options/index.js'
import { pino } from './libraries.cjs'
import type { Refusal } from './messages.js'

/** An app's log, and the options that say how much it tells. */
export interface Reporter {
  readonly log: Logger
  readonly options: AppOptions
}

export const levelOf = ({ logLevel, profile }: AppOptions): string =>
  logLevel ?? (profile === 'development' ? 'debug' : 'info')

const ignore = (): void => undefined

/** Bytes of log that may wait for a reader who has stalled. Further lines are dropped. */
const LONGEST_BACKLOG = 16 * 1024 * 1024

const standardError = lazy(() => {
  // The reader of a pipe may go away, and an error that nothing listens for would end the process.
  const stream = process.stderr.on('error', ignore)
  return { write: (line: string) => void (stream.writableLength < LONGEST_BACKLOG && stream.write(line)) }
})

/** A logger that fails has nowhere to say so, and must not fail the call. */
function neverThrowing(logger: Logger): Logger {
  const at =
    (level: 'debug' | 'info' | 'warn' | 'error') =>
    (fields: object, message: string): void =>
      notify(() => logger[level](fields, message), ignore)
  const isLevelEnabled = logger.isLevelEnabled?.bind(logger)
  return { isLevelEnabled, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
}

export const createLogger = (options: AppOptions): Logger =>
  neverThrowing(options.logger ?? pino()({ level: levelOf(options), base: undefined }, standardError()))

export const refusalFor = ({ problem, path }: Mismatch): Refusal => ({
  reason: problem,
  path: pathText(path) || undefined,
})

const LONGEST_LOGGED = 300
/** The readers quote the text at which they stop. The engine's JSON parser names one character before that. */
const QUOTED = /('.{1,2}', \.*)?".*"|&(?!amp;)[^\s&;]+;/gs

const cut = (text: string): string => (text.length > LONGEST_LOGGED ? `${text.slice(0, LONGEST_LOGGED)}…` : text)

/** `url` is a path without its query. */
export function logRefusal(log: Logger, url: string, status: number, refusal: Refusal, context?: Context): void {
  if (log.isLevelEnabled?.('info') === false) return
  const { requestId, service, operation, identity } = context ?? {}
  const [reason, path] = [cut(refusal.reason.replace(QUOTED, '"…"')), refusal.path && cut(refusal.path)]
  log.info(
    { requestId, service, operation, user: identity?.name, status, url: cut(url), reason, path },
    'request refused',
  )
}

/** Logs an error that nobody expected, and gives the words that the caller may see. */
export function reportUnexpected(error: unknown, context: Context, { log, options }: Reporter): string {
  const { requestId, service, operation } = context
  log.error({ requestId, service, operation, error: loggable(error) }, 'call failed')
  return `${options.profile === 'development' ? messageOf(error) : 'Internal error'} (request id ${requestId})`
}

/** Only these parts of an error are logged: others may hold a request, and its credentials. */
export function loggable(error: unknown, depth = 0): object {
  try {
    if (!(error instanceof Error)) return { message: messageOf(error) }
    const cause = error.cause !== undefined && depth < 3 ? loggable(error.cause, depth + 1) : undefined
    return { type: String(error.name), message: messageOf(error), stack: error.stack && String(error.stack), cause }
  } catch {
    // A getter has thrown.
    return { message: messageOf(error) }
  }
}
