import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { createServer as createSecureServer, type Server as SecureServer } from 'node:https'
import { type AddressInfo, Server as NetServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type Koa from 'koa'
import { messageOf } from '../../base/index.js'
import type { Logger } from '../../options/index.js'
import { loggable } from '../log.js'
import { serveHttp2 } from './http2.js'
import { lingerOnClose } from './linger.js'
import type { ListenerSettings } from './settings.js'

const SWEEP_INTERVAL = 20
/** Milliseconds that closing gives a new connection to begin its request. */
const FIRST_BYTE_GRACE = 1000
const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not open the port',
  EADDRNOTAVAIL: 'the address does not belong to this machine',
}

export type BeforeReply = (request: IncomingMessage, response: ServerResponse) => void

/** One port, from its start to its last connection. */
export class Listener {
  port: number
  private readonly server: Server
  private readonly sockets = new Set<Socket>()
  private readonly endSessions?: () => void
  private isClosing = false

  constructor(
    readonly settings: ListenerSettings,
    koa: Koa,
    answer: (beforeReply: BeforeReply) => Koa.Middleware,
    private readonly log: Logger,
  ) {
    const { port, tls, http2, receiveTimeout, keepAliveTimeout } = settings
    this.port = port
    const callback = koa.use(answer(this.manageConnection)).callback()
    const handler = ((request: IncomingMessage, response: ServerResponse) => {
      // No answer could reach a request that follows the connection's last one.
      if (request.httpVersionMajor < 2 && request.socket.writableEnded) return void request.socket.destroy()
      return callback(request, response)
    }) as typeof callback
    const timeouts = {
      keepAliveTimeout,
      headersTimeout: receiveTimeout,
      requestTimeout: receiveTimeout,
      connectionsCheckingInterval: Math.min(1000, Math.ceil(receiveTimeout / 4)),
    }
    const ALPNProtocols = http2 ? ['h2', 'http/1.1'] : ['http/1.1']
    this.server = tls
      ? createSecureServer({ ...tls, ...timeouts, ALPNProtocols, handshakeTimeout: receiveTimeout }, handler)
      : createServer(timeouts, handler)
    if (http2) this.endSessions = serveHttp2(this.server as SecureServer, settings, handler)
    const track = (socket: Socket): unknown => this.sockets.add(socket.once('close', () => this.sockets.delete(socket)))
    this.server.on('connection', track).on('secureConnection', track)
  }

  get url(): string {
    const { host, tls } = this.settings
    const shownHost = { '0.0.0.0': '127.0.0.1', '::': 'localhost' }[host] ?? (host.includes(':') ? `[${host}]` : host)
    return `${tls ? 'https' : 'http'}://${shownHost}:${this.port}`
  }

  async start(): Promise<void> {
    const { port, host } = this.settings
    try {
      await once(this.server.listen(port, host), 'listening')
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException
      const message = `Cannot listen on port ${port} of ${host}: ${CAUSES[code] ?? messageOf(error)} (${code})`
      throw Object.assign(new Error(message, { cause: error }), { code })
    }
    this.port = (this.server.address() as AddressInfo).port
    this.server.on('error', (error) => this.log.error({ error: loggable(error) }, 'cannot accept a connection'))
  }

  /** Goes on serving for `closeDelay`, and stops. */
  async close(): Promise<void> {
    this.isClosing = true
    if (this.settings.closeDelay > 0) await sleep(this.settings.closeDelay)
    await this.stop()
  }

  /** Takes no new connection, and ends each of the others after its running calls. */
  async stop(): Promise<void> {
    const { server, sockets, settings } = this
    if (!server.listening) return
    this.isClosing = true
    const timers = [
      setInterval(() => this.endIdle(), SWEEP_INTERVAL),
      setTimeout(() => {
        for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
      }, FIRST_BYTE_GRACE),
      setTimeout(() => {
        this.log.warn({ closeTimeout: settings.closeTimeout }, 'cut off the connections that outlasted closeTimeout')
        for (const socket of sockets) socket.destroy()
      }, settings.closeTimeout),
    ]
    // The HTTP server's own `close` would end its watch for slow senders, and cut off replies still being sent.
    // Bun's HTTP server is no `net.Server`.
    const owner: NetServer = server instanceof NetServer ? NetServer.prototype : server
    await new Promise((resolve) => owner.close.call(server, resolve))
    server.close()
    for (const timer of timers) clearTimeout(timer)
  }

  private endIdle(): void {
    this.endSessions?.()
    // Node counts a connection as idle once its reply is queued, though not yet sent.
    for (const socket of this.sockets) if (socket.writableLength > 0) return
    this.server.closeIdleConnections()
  }

  private readonly manageConnection: BeforeReply = (request, response) => {
    if (request.httpVersionMajor > 1) return
    if (this.isClosing) response.setHeader('connection', 'close')
    // The response's socket, since a request whose reading is given up forgets its own.
    if (!request.complete && response.socket) lingerOnClose(request, response.socket)
  }
}
