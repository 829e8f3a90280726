import { CastileError, type Exchange } from '../../base/index.js'
import { isHttpUrl } from '../../transport/index.js'
import { connected, connectionOf } from '../connection.js'
import { DraftCall, DraftError, problemOf } from '../draft.js'
import { verdictOfError, verdictOfReply, viewOfExchange } from '../outcome.js'
import type { OrProblem, Outcome } from '../protocol.js'
import type { PageRequest } from '../steps.js'

/** Sends a draft, once. The call ends when the page cancels its own request. */
export async function call(request: PageRequest): Promise<OrProblem<Outcome>> {
  const { operation, port, context, limits } = request
  const draft = await request.draft()
  const connection = connectionOf(request.http)
  const start = performance.now()
  let exchange: Exchange | undefined
  let milliseconds: number | undefined
  try {
    const caller = (await connected(port.caller(), connection)).with({
      retry: null,
      signal: context.signal,
      onExchange: (seen) => {
        exchange = seen
        milliseconds = performance.now() - start
      },
    })
    if (!isHttpUrl(String(caller.endpoint)))
      throw new DraftError({ part: 'endpoint', message: 'The endpoint must be an http or https URL' })
    const reply = await new DraftCall(caller, operation, draft, limits).run()
    return { ...verdictOfReply(reply), ...viewOfExchange(reply.exchange), milliseconds }
  } catch (error) {
    exchange ??= error instanceof CastileError ? error.exchange : undefined
    if (exchange) return { ...verdictOfError(error), ...viewOfExchange(exchange), milliseconds }
    // An option that cannot work with this message, such as a part to sign that it lacks.
    if (error instanceof TypeError) return { problem: { part: 'connection', message: error.message } }
    return { problem: problemOf(error, draft) }
  }
}
