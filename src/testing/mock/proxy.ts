import { type HttpHeaders, type HttpRequest, headerOf, messageOf, TransportError, Warnings } from '../../base/index.js'
import { loggable, type PublishedService, RawReply, type Reporter, textResponse } from '../../server/index.js'
import {
  addCredentials,
  BASE_HEADERS,
  checkAuth,
  Deadline,
  type HttpOptions,
  privateHeaders,
  readResponse,
  senderFor,
  withSession,
} from '../../transport/index.js'
import { hungUp, type ScriptedCall } from '../answers/script.js'
import type { Recorder } from '../recording/recorder.js'
import { requireOwnCaller } from './own-caller.js'

/** These speak of one connection, or of a body's packing, which the mock has undone. */
const OF_ONE_HOP =
  /^(:.*|host|connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|expect|content-(length|encoding)|accept-encoding)$/

function endToEnd(headers: HttpHeaders): HttpHeaders {
  const named =
    headerOf(headers, 'connection')
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? []
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !OF_ONE_HOP.test(name) && !named.includes(name)))
}

/** Passes a request on to the real service as it came, and its reply back. */
export class MockProxy {
  private readonly options: HttpOptions
  private readonly send: ReturnType<typeof senderFor>

  constructor(
    /** The real address of the first port. */
    private readonly url: string,
    private readonly first: PublishedService,
    options: HttpOptions,
    private readonly app: Reporter,
    private readonly recorder?: Recorder,
  ) {
    checkAuth(options)
    this.options = withSession(options)
    this.send = senderFor(this.options)
  }

  async forward(service: PublishedService, call: ScriptedCall): Promise<RawReply> {
    const { context, operation, args } = call
    requireOwnCaller('The proxy', context.headers, this.app.options.publicUrl)
    const body = context.request?.body
    if (!body?.length) throw new Error('Only a request that has come over HTTP can be passed on to the proxy')
    const headers = { ...BASE_HEADERS, ...endToEnd(context.headers), ...privateHeaders(this.options) }
    const request: HttpRequest = { method: 'POST', url: this.urlFor(service), headers, body }
    await addCredentials(request, this.options)
    const deadline = new Deadline({ ...this.options, signal: call.signal() })
    try {
      const response = await deadline.race(
        this.send({ ...request, deadline }).then((open) =>
          readResponse(open, request.url, service.codecOptions.limits, new Warnings()),
        ),
      )
      this.record(() => this.recorder?.add(operation.name, args, request, response))
      return new RawReply({ ...response, headers: endToEnd(response.headers) })
    } catch (error) {
      if (!(error instanceof TransportError)) throw error
      if (call.signal().aborted) return hungUp()
      this.app.log.warn({ operation: operation.name, error: { message: error.message } }, 'proxy failed')
      return new RawReply(textResponse(error.code === 'timeout' ? 504 : 502, `The proxy failed: ${messageOf(error)}`))
    } finally {
      deadline.release()
    }
  }

  /** The partner has run the call, so the caller gets its reply whatever happens to the file. */
  private record(add: () => void): void {
    try {
      add()
    } catch (error) {
      this.app.log.error({ error: loggable(error) }, 'call not recorded')
    }
  }

  /** Another port keeps the path that the contract gives it, but never its host: only the user names a host to call. */
  private urlFor({ chosen }: PublishedService): string {
    const address = chosen.port?.address
    if (!address || address === this.first.chosen.port?.address || !URL.canParse(address, this.url)) return this.url
    const { pathname, search } = new URL(address, this.url)
    return Object.assign(new URL(this.url), { pathname, search }).href
  }
}
