import { CallSpan } from '../telemetry/index.js'
import type { CallKind } from './auth/forgery.js'
import type { CallContext } from './call-context.js'
import { type HostedResponse, HttpError } from './messages.js'
import type { PublishedService } from './published-service.js'
import { ReplyStream } from './reply-stream.js'

/** Answers a call within a span, which ends when its reply does. */
export async function traced(
  kind: CallKind,
  service: PublishedService | undefined,
  context: CallContext,
  answer: () => Promise<HostedResponse>,
): Promise<HostedResponse> {
  const span = new CallSpan('server', { system: kind === 'soap' ? 'soap' : 'rest', headers: context.headers })
  const response = await span.run(answer)
  const { operation, failure } = context
  const { status, body } = response
  if (service && operation) span.name(`${service.chosenName}/${operation}`)
  if (failure instanceof HttpError || (!failure && status >= 500)) span.fail(failure, String(status))
  else if (failure) span.fail(failure)
  if (!(body instanceof ReplyStream)) span.end()
  else
    body.once('close', () => {
      if (!body.readableEnded) span.fail(body.errored, body.errored?.name ?? 'aborted')
      span.end()
    })
  return response
}
