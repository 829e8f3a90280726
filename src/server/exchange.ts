import { asBuffer, notify, type WarningCode } from '../base/index.js'
import type { Logger } from '../options/index.js'
import { keepStart, RecordedExchange } from '../transport/index.js'
import type { CallContext } from './call-context.js'
import { loggable, type Reporter } from './log.js'
import { addressOf, type HostedRequest, type HostedResponse } from './messages.js'
import { ReplyStream } from './reply-stream.js'

/** With these, data of the request has not reached the method. */
const LOSSES: readonly WarningCode[] = ['header-for-another-role', 'unknown-attribute']

export function logWarnings(context: CallContext, log: Logger): void {
  const warnings = context.warnings.list()
  const level = warnings.some(({ code }) => LOSSES.includes(code)) ? 'warn' : 'debug'
  if (log.isLevelEnabled?.(level) === false) return
  const { requestId, service, operation } = context
  log[level]({ requestId, service, operation, warnings }, 'request departs from its contract')
}

/** Tells the option `onExchange` of a call. Of an answer that is a stream it gets the start, once that has ended. */
export function showExchange(
  request: HostedRequest,
  response: HostedResponse,
  context: CallContext,
  { options, log }: Reporter,
): void {
  const { method, headers, query } = request
  const url = `${addressOf(request)}${query && '?'}${query}`
  const exchange = new RecordedExchange({ method, url, headers, body: context.request.body }, context.warnings)
  const { status, body } = response
  const shown = { status, headers: response.headers, body: asBuffer(body instanceof ReplyStream ? '' : body) }
  exchange.response = shown
  // The call has been run, so its caller must get the answer whatever happens here.
  const tell = (): void =>
    notify(
      () => options.onExchange?.(exchange),
      (error) => log.error({ requestId: context.requestId, error: loggable(error) }, 'onExchange failed'),
    )
  if (body instanceof ReplyStream) body.once('close', tell).onChunk = (chunk) => keepStart(shown, chunk)
  else tell()
}
