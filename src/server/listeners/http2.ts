import {
  createServer,
  type Http2ServerRequest,
  type Http2ServerResponse,
  type ServerHttp2Session,
  type ServerHttp2Stream,
} from 'node:http2'
import type { Server } from 'node:https'
import type { TLSSocket } from 'node:tls'
import { discardRest, LINGER, unlessClosed } from './linger.js'
import type { ListenerSettings } from './settings.js'

type Handler = (request: Http2ServerRequest, response: Http2ServerResponse) => Promise<void>

const STREAMS_PER_SESSION = 100

const isArriving = (stream: ServerHttp2Stream): boolean => !stream.destroyed && !stream.state.remoteClose

/**
 * Takes the connections that chose HTTP/2 from an HTTPS server, which keeps its own time-outs for the others.
 * Gives a function that ends every session after its running calls.
 */
export function serveHttp2(server: Server, settings: ListenerSettings, handler: Handler): () => void {
  const sessions = new Set<ServerHttp2Session>()
  const http2 = createServer({ settings: { maxConcurrentStreams: STREAMS_PER_SESSION } }, async (request, response) => {
    makeLikeHttp1(request)
    limitArrival(request, response, settings.receiveTimeout)
    await handler(request, response)
    if (isArriving(request.stream)) discardRest(request.stream)
  })
  const serveHttp1 = server.listeners('secureConnection')
  server.removeAllListeners('secureConnection').on('secureConnection', (socket: TLSSocket) => {
    if (socket.alpnProtocol !== 'h2') {
      for (const listener of serveHttp1) listener.call(server, socket)
      return
    }
    http2.once('session', (session) => {
      sessions.add(session.once('close', () => sessions.delete(session)))
      limitIdleness(session, socket, settings)
    })
    http2.emit('connection', socket)
  })
  return () => {
    for (const session of sessions) session.close()
  }
}

function makeLikeHttp1(request: Http2ServerRequest): void {
  request.headers.host ??= request.authority
  // Node would end a cancelled body as if it were whole.
  request.on('error', () => {}).once('aborted', () => request.destroy(new Error('aborted')))
}

function limitArrival(request: Http2ServerRequest, response: Http2ServerResponse, timeout: number): void {
  const { stream } = request
  if (stream.endAfterHeaders) return
  unlessClosed(stream, timeout, () => {
    if (!isArriving(stream) || response.headersSent) return
    response.writeHead(408).end()
    request.destroy(new Error(`it took more than ${timeout} ms to arrive (option receiveTimeout)`))
  })
}

/** Unfinished headers make no stream, so this also cuts off a sender that is slow with them. */
function limitIdleness(session: ServerHttp2Session, socket: TLSSocket, settings: ListenerSettings): void {
  const end = (): void => {
    session.close()
    unlessClosed(socket, LINGER, () => socket.destroy())
  }
  let timer = setTimeout(end, settings.receiveTimeout).unref()
  let open = 0
  session.once('close', () => clearTimeout(timer))
  session.on('stream', (stream) => {
    open++
    clearTimeout(timer)
    stream.once('close', () => {
      if (--open === 0 && !session.destroyed) timer = setTimeout(end, settings.keepAliveTimeout).unref()
    })
  })
}
