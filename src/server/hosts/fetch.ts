// For hosts that speak the web's Request and Response, such as Hono, Next.js, Bun and Deno.
import type { Core } from '../core.js'
import type { HostedRequest, HostedResponse, PlainRequest } from '../messages.js'
import { ReplyStream } from '../reply-stream.js'
import { answerOrRefuse, fromPlain, notFound } from './adapters.js'
import { belowPrefix, normalPrefix } from './prefix.js'

/** What a host knows of a request, and its `Request` does not say. */
export interface FetchOptions extends Pick<PlainRequest, 'remoteAddress' | 'state'> {
  /** The start of the request's path under which the app is mounted, such as `/soap`. */
  prefix?: string
}

/** Node 20's `Readable.toWeb` reads thousands of chunks ahead of a slow reader. */
function asWebStream(body: ReplyStream): ReadableStream<Buffer> {
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]()
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) controller.close()
      else controller.enqueue(value)
    },
    cancel: () => void body.destroy(),
  })
}

function answerBelow(core: Core, request: HostedRequest, prefix: string): Promise<HostedResponse> | HostedResponse {
  const below = belowPrefix(request, prefix)
  const isUnder = core.pathKey(below.prefix) === core.pathKey(normalPrefix(prefix))
  return isUnder ? answerOrRefuse(core, below) : notFound(core, request)
}

/** A host that is given `app.fetch` itself passes a second argument of its own, so `options` may be anything. */
export async function handleFetch(core: Core, request: Request, options?: FetchOptions): Promise<Response> {
  const { method, url, signal } = request
  const { prefix, remoteAddress, state } = options ?? {}
  const content = { headers: Object.fromEntries(request.headers), body: request.body ?? undefined }
  const hosted = fromPlain({ method, url, ...content, remoteAddress, state }, signal)
  const { status, headers, body } = await (typeof prefix === 'string'
    ? answerBelow(core, hosted, prefix)
    : answerOrRefuse(core, hosted))
  const pairs = Object.entries(headers).flatMap(([name, value = []]) =>
    [value].flat().map((one): [string, string] => [name, one]),
  )
  const init = { status, headers: pairs }
  if (!(body instanceof ReplyStream)) return new Response(method === 'HEAD' || body.length === 0 ? null : body, init)
  try {
    const response = new Response(asWebStream(body), init)
    hosted.onHangUp(() => body.destroy())
    return response
  } catch (error) {
    body.destroy()
    throw error
  }
}
