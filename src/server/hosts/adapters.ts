import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { TLSSocket } from 'node:tls'
import Router from '@koa/router'
import type { Middleware } from 'koa'
import { asBuffer, type Fields, headerOf, LONG_TEXT, lowerCaseKeys, spelt } from '../../base/index.js'
import { wholeOf } from '../../codec/index.js'
import type { Core } from '../core.js'
import { loggable } from '../log.js'
import {
  type HostedRequest,
  type HostedResponse,
  type PlainRequest,
  type PlainResponse,
  textResponse,
} from '../messages.js'

export type NodeHandler = (request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void) => void

const notFound = (): HostedResponse => textResponse(404, 'There is no service at this path')

function splitUrl(url: string): { path: string; query: string } {
  const mark = url.indexOf('?')
  return mark < 0 ? { path: url, query: '' } : { path: url.slice(0, mark), query: url.slice(mark + 1) }
}

/** A failure midway destroys the response, so that no caller takes a part for the whole. */
async function sendStream(body: Readable, response: ServerResponse, { log }: Core): Promise<void> {
  await pipeline(body, response).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') log.error({ error: loggable(error) }, 'reply broken off')
  })
}

/** HTTP/2 forbids a `connection` header. */
function setHeaders({ headers, spellings }: HostedResponse, response: ServerResponse): void {
  for (const [name, value] of Object.entries(headers)) {
    if (value !== undefined && (name !== 'connection' || response.req.httpVersionMajor < 2))
      response.setHeader(spelt(name, spellings), value)
  }
}

function hangUpSignal(response: ServerResponse): AbortSignal {
  const controller = new AbortController()
  const abortIfUnanswered = (): unknown => response.headersSent || controller.abort()
  if (response.destroyed || response.req.aborted) abortIfUnanswered()
  else response.once('close', abortIfUnanswered)
  return controller.signal
}

/** `url` is what is left of `originalUrl` below the mount; `readBodies` are where a body parser may have put its work. */
function fromNode(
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
    signal: () => hangUpSignal(response),
  }
}

function consumedBody(): AsyncIterable<Uint8Array> {
  const problem =
    'a body parser has consumed it and kept neither its text nor its bytes; mount the app before that parser'
  return { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new Error(problem)) }) }
}

/** Under `koa-mount`, or a router's `use`, the prefix is found by itself. */
export function koaMiddleware(core: Core, prefix = ''): Middleware {
  const router = new Router({ prefix, sensitive: !core.options.caseInsensitivePaths })
  router.all('{/*path}', async (ctx, next) => {
    const { body, rawBody } = ctx.request as { body?: unknown; rawBody?: unknown }
    const below = `/${ctx.captures?.at(-1) ?? ''}${ctx.search}`
    const answer = core.handle(fromNode(ctx.req, ctx.res, below, ctx.originalUrl, [rawBody, body], ctx.state), true)
    if (!answer) return next()
    const response = await answer
    ctx.status = response.status
    setHeaders(response, ctx.res)
    if (response.body instanceof Readable) {
      ctx.respond = false
      await sendStream(response.body, ctx.res, core)
    } else ctx.body = response.body
  })
  return router.routes() as unknown as Middleware
}

async function send(reply: HostedResponse, response: ServerResponse, core: Core): Promise<void> {
  response.statusCode = reply.status
  setHeaders(reply, response)
  if (reply.body instanceof Readable) await sendStream(reply.body, response, core)
  else response.end(typeof reply.body === 'string' && reply.body.length > LONG_TEXT ? asBuffer(reply.body) : reply.body)
}

/** For a Koa app of our own. With no prefix and no other middleware, it skips the router and Koa's handling of bodies. */
export function soleMiddleware(
  core: Core,
  beforeReply: (request: IncomingMessage, response: ServerResponse) => void,
): Middleware {
  return async (ctx) => {
    const { req, res } = ctx
    const url = req.url?.startsWith('/') ? req.url : ctx.path + ctx.search
    const reply = (await core.handle(fromNode(req, res, url, url, []))) ?? notFound()
    ctx.respond = false
    beforeReply(req, res)
    return send(reply, res, core)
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
      const answer = core.handle(
        fromNode(request, response, url, originalUrl, [rawBody, body], locals),
        next !== undefined,
      )
      if (!answer && next) return next()
      await send((await answer) ?? notFound(), response, core)
    } catch (error) {
      core.log.error({ error: loggable(error) }, 'request failed')
      response.destroy()
    }
  }
}

export function fromPlain(
  { method, url, headers, body = '', remoteAddress, state }: PlainRequest,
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
    signal: () => signal ?? new AbortController().signal,
  }
}

export async function handlePlain(core: Core, request: PlainRequest): Promise<PlainResponse> {
  const { status, headers, body } = (await core.handle(fromPlain(request))) ?? notFound()
  if (request.method.toUpperCase() === 'HEAD') return { status, headers, body: '' }
  return { status, headers, body: body instanceof Readable ? await wholeOf(body) : body }
}

export async function handleFetch(core: Core, request: Request): Promise<Response> {
  const { method, url, signal } = request
  const plain = { method, url, headers: Object.fromEntries(request.headers), body: request.body ?? undefined }
  const { status, headers, body } = (await core.handle(fromPlain(plain, signal))) ?? notFound()
  const pairs = Object.entries(headers).flatMap(([name, value = []]) =>
    [value].flat().map((one): [string, string] => [name, one]),
  )
  const content = body instanceof Readable ? (Readable.toWeb(body) as ReadableStream) : body.length > 0 ? body : null
  return new Response(method === 'HEAD' ? null : content, { status, headers: pairs })
}
