import type { IncomingMessage, ServerResponse } from 'node:http'
import type { TLSSocket } from 'node:tls'
import type { Middleware } from 'koa'
import { type Fields, headerOf, isBytes, lowerCaseKeys, recycle } from '../../base/index.js'
import { wholeOf } from '../../codec/index.js'
import type { Core } from '../core.js'
import { koaRouter } from '../libraries.cjs'
import { loggable } from '../log.js'
import {
  type HostedRequest,
  type HostedResponse,
  HttpError,
  type PlainRequest,
  type PlainResponse,
} from '../messages.js'
import { ReplyStream } from '../reply-stream.js'
import { onClose, send, setHeaders } from './node-response.js'

export type NodeHandler = (request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void) => void

/** Logs and answers a request for a path that is not ours. */
export const notFound = (core: Core, request: HostedRequest): HostedResponse =>
  core.refuse(request, new HttpError(404, 'There is no service at this path'))

/** For a host that has no routes of its own. */
export const answerOrRefuse = (core: Core, request: HostedRequest): Promise<HostedResponse> | HostedResponse =>
  core.handle(request) ?? notFound(core, request)

function splitUrl(url: string): { path: string; query: string } {
  const mark = url.indexOf('?')
  return mark < 0 ? { path: url, query: '' } : { path: url.slice(0, mark), query: url.slice(mark + 1) }
}

/** `url` is what is left of `originalUrl` below the mount; `readBodies` are where a body parser may have put its work. */
export function fromNode(
  request: IncomingMessage,
  response: ServerResponse,
  url: string,
  originalUrl: string,
  readBodies: unknown[],
  state?: Fields,
): HostedRequest {
  const { path, query } = splitUrl(url)
  const whole = splitUrl(originalUrl).path
  const wasRead = request.readableEnded || request.readableDidRead
  const read = wasRead ? readBodies.find((body) => typeof body === 'string' || body instanceof Uint8Array) : undefined
  const socket = request.socket as TLSSocket
  return {
    method: request.method ?? 'GET',
    path,
    query,
    prefix: whole.endsWith(path) ? whole.slice(0, whole.length - path.length) : whole,
    isSecure: socket.encrypted === true,
    host: headerOf(request.headers, ':authority') ?? request.headers.host,
    verifiedCertificate: () => (socket.authorized ? socket.getPeerX509Certificate() : undefined),
    remoteAddress: socket.remoteAddress,
    state,
    headers: request.headers,
    body: wasRead ? (read ?? consumedBody()) : request,
    parsedBody: wasRead && read === undefined ? readBodies.at(-1) : undefined,
    isBodyDecoded: wasRead,
    onHangUp: (listener) => onClose(response, () => response.headersSent || listener()),
  }
}

function consumedBody(): AsyncIterable<Uint8Array> {
  const problem =
    'a body parser has consumed it and kept neither its text nor its bytes; mount the app before that parser'
  return { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new Error(problem)) }) }
}

/** Under `koa-mount`, or a router's `use`, the prefix is found by itself. */
export function koaMiddleware(core: Core, prefix = ''): Middleware {
  const router = new (koaRouter())({ prefix, sensitive: !core.options.caseInsensitivePaths })
  router.all('{/*path}', async (ctx, next) => {
    const { body, rawBody } = ctx.request as { body?: unknown; rawBody?: unknown }
    const below = `/${ctx.captures?.at(-1) ?? ''}${ctx.search}`
    const answer = core.handle(fromNode(ctx.req, ctx.res, below, ctx.originalUrl, [rawBody, body], ctx.state), true)
    if (!answer) return next()
    const response = await answer
    if (response.body instanceof ReplyStream) {
      ctx.respond = false
      return send(response, ctx.res, core.log)
    }
    ctx.status = response.status
    setHeaders(response, ctx.res)
    ctx.body = response.body
  })
  return router.routes() as unknown as Middleware
}

/** For a Koa app of our own. With no prefix and no other middleware, it skips the router and Koa's handling of bodies. */
export function soleMiddleware(
  core: Core,
  beforeReply: (request: IncomingMessage, response: ServerResponse) => void,
  sendTimeout: number,
): Middleware {
  return async (ctx) => {
    const { req, res } = ctx
    const url = req.url?.startsWith('/') ? req.url : ctx.path + ctx.search
    const reply = await answerOrRefuse(core, fromNode(req, res, url, url, []))
    ctx.respond = false
    beforeReply(req, res)
    await send(reply, res, core.log, sendTimeout)
    if (reply.isRecyclable && isBytes(reply.body) && res.writableFinished) recycle(reply.body)
  }
}

export function nodeHandler(core: Core): NodeHandler {
  return async (request, response, next) => {
    const {
      url = '/',
      originalUrl = url,
      rawBody,
      body,
    } = request as { url?: string; originalUrl?: string; rawBody?: unknown; body?: unknown }
    try {
      const { locals } = response as { locals?: Fields }
      const hosted = fromNode(request, response, url, originalUrl, [rawBody, body], locals)
      const answer = next ? core.handle(hosted, true) : answerOrRefuse(core, hosted)
      if (!answer) return next?.()
      await send(await answer, response, core.log)
    } catch (error) {
      core.log.error({ error: loggable(error) }, 'request failed')
      response.destroy()
    }
  }
}

export function fromPlain(
  { method, url, headers, body, remoteAddress, state }: PlainRequest,
  signal?: AbortSignal,
): HostedRequest {
  const whole = url.startsWith('/') ? undefined : new URL(url)
  const allHeaders = { host: whole?.host, ...lowerCaseKeys(headers) }
  return {
    method: method.toUpperCase(),
    ...splitUrl(whole ? whole.pathname + whole.search : url),
    prefix: '',
    isSecure: whole?.protocol === 'https:',
    host: headerOf(allHeaders, 'host'),
    remoteAddress,
    state,
    headers: allHeaders,
    body: body ?? '',
    wantsText: true,
    onHangUp(listener) {
      if (signal?.aborted) listener(signal.reason)
      else signal?.addEventListener('abort', () => listener(signal.reason), { once: true })
    },
  }
}

export async function handlePlain(core: Core, request: PlainRequest): Promise<PlainResponse> {
  const { status, headers, body } = await answerOrRefuse(core, fromPlain(request))
  if (request.method.toUpperCase() === 'HEAD') return { status, headers, body: '' }
  return { status, headers, body: body instanceof ReplyStream ? await wholeOf(body) : body }
}
