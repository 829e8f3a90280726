import { messageOf } from '../../base/index.js'
import { asPublicError } from '../../codec/index.js'
import type { AppOptions } from '../../options/index.js'
import {
  type CallContext,
  Core,
  type HostedRequest,
  type HostedResponse,
  HttpError,
  type PublishedService,
  queryParameter,
  ReplyStream,
  type RequestHandler,
} from '../../server/index.js'
import type { Journal } from './journal.js'
import { requireOwnCaller } from './own-caller.js'

const JOURNAL_PATH = '/__castile/calls'
const LONGEST_MESSAGE = 1000

const JOURNAL_HEADERS = {
  'content-type': 'application/json',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
}

/** Every host breaks the connection of a reply that fails, and this one fails before its first byte. */
function brokenReply(): HostedResponse {
  const next = (): Promise<never> => Promise.reject(new Error('The mock resets the connection, as its answer says'))
  return { status: 502, headers: {}, body: new ReplyStream({ [Symbol.asyncIterator]: () => ({ next }) }) }
}

/** It is copied, since a slice would keep the whole text in memory. */
const shortMessageOf = (error: unknown): string =>
  Buffer.from(messageOf(asPublicError(error)).slice(0, LONGEST_MESSAGE)).toString()

/** A server that notes how each call ends, serves its journal, and can break a connection. */
export class MockCore extends Core {
  /** The explorer shows the journal of a core that says so. */
  readonly hasJournal = true

  constructor(
    services: readonly PublishedService[],
    options: AppOptions,
    private readonly journal: Journal,
  ) {
    super(services, options)
  }

  override mount(handlers: readonly RequestHandler[]): void {
    const journalHandler: RequestHandler = (request) =>
      this.pathKey(request.path) === JOURNAL_PATH ? this.serveJournal(request) : undefined
    super.mount([journalHandler, ...handlers])
  }

  override runGuarded(
    ...[purpose, service, request, answer, ...rest]: Parameters<Core['runGuarded']>
  ): Promise<HostedResponse> {
    // The explorer's own requests are no calls.
    const isCall = service && purpose !== 'contract' && queryParameter(request, 'explorer') === undefined
    if (!isCall) return super.runGuarded(purpose, service, request, answer, ...rest)
    const noted = async (context: CallContext): Promise<HostedResponse> => {
      const start = performance.now()
      let status = 500
      try {
        const response = await answer(context)
        status = response.status
        return this.journal.entryOf(context)?.reset ? brokenReply() : response
      } catch (error) {
        if (error instanceof HttpError) status = error.status
        throw error
      } finally {
        this.noteEnd(service, context, status, Math.round(performance.now() - start))
      }
    }
    return super.runGuarded(purpose, service, request, noted, ...rest)
  }

  private noteEnd(service: PublishedService, context: CallContext, status: number, milliseconds: number): void {
    const { failure, refusal } = context
    const entry = this.journal.entryOf(context) ?? this.journal.add(service, context, {})
    const message = failure === undefined ? undefined : shortMessageOf(failure)
    Object.assign(entry, { status: entry.reset ? undefined : status, milliseconds })
    entry[refusal ? 'refused' : 'fault'] = message ?? refusal?.reason
  }

  private async serveJournal(request: HostedRequest): Promise<HostedResponse> {
    const { access, services, options, journal } = this
    try {
      requireOwnCaller('The journal', request.headers, options.publicUrl)
      const identity = await access?.authenticate(request)
      for (const service of services) access?.authorize(identity, service)
      if (request.method === 'DELETE') {
        journal.clear()
        return { status: 204, headers: {}, body: '' }
      }
      if (request.method !== 'GET' && request.method !== 'HEAD')
        throw new HttpError(405, 'The journal takes GET and DELETE', { allow: 'GET, HEAD, DELETE' })
      const after = queryParameter(request, 'after') ?? '0'
      if (!/^\d+$/.test(after)) throw new HttpError(400, 'after must be the id of a call')
      return { status: 200, headers: JOURNAL_HEADERS, body: JSON.stringify(journal.list(Number(after))) }
    } catch (error) {
      if (error instanceof HttpError) return this.refuse(request, error)
      throw error
    }
  }
}
