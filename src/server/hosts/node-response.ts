// Writes an answer to a response of `node:http` or `node:http2`, and notices a caller that leaves or stops reading.
import type { ServerResponse } from 'node:http'
import type { Http2ServerResponse } from 'node:http2'
import type { Socket } from 'node:net'
import { asBuffer, memoize, spelt } from '../../base/index.js'
import type { Logger } from '../../options/index.js'
import { loggable } from '../log.js'
import type { HostedResponse } from '../messages.js'
import { ReplyStream, SLICE_BYTES } from '../reply-stream.js'
import { sendQueueOf } from './send-queue.js'

const CHECKS_PER_TIMEOUT = 4

/** One listener serves all the responses of a connection, however many requests its caller has pipelined. */
const closeListenersOf = memoize((socket: Socket) => {
  const listeners = new Set<() => void>()
  socket.once('close', () => {
    for (const listener of listeners) listener()
  })
  return listeners
})

/** Calls `listener` once, when the response is done or its connection is gone; at once, if that has happened. */
export function onClose(response: ServerResponse, listener: () => void): void {
  const { stream } = response as Partial<Pick<Http2ServerResponse, 'stream'>>
  // A response that waits behind another on its connection has no socket yet, and Node does not tell it of a close.
  const waitsOn = stream || response.socket ? undefined : response.req.socket
  if (stream?.destroyed || response.destroyed || waitsOn?.destroyed) return void listener()
  const listeners = waitsOn ? closeListenersOf(waitsOn) : undefined
  const closed = (): void => {
    listeners?.delete(closed)
    response.off('close', closed)
    listener()
  }
  listeners?.add(closed)
  response.on('close', closed)
}

/** Without an error, HTTP/2 would tell the caller that all is well. With a code, it is not logged a second time. */
function breakConnection(response: ServerResponse): void {
  response.destroy(Object.assign(new Error('The reply was broken off'), { code: 'ECONNABORTED' }))
}

/** Breaks the connection of a reader that takes nothing while data is waiting for it. */
class StallTimer {
  private timer?: NodeJS.Timeout
  private queue?: string
  private idleChecks = 0

  constructor(
    private readonly response: ServerResponse,
    private readonly log: Logger,
    private readonly sendTimeout: number,
  ) {
    onClose(response, () => this.stop())
  }

  start(): void {
    const { response, sendTimeout } = this
    // The wait behind an earlier response on the connection is not the reader's doing.
    if (!response.socket) return void response.once('socket', () => this.start())
    // The socket of an HTTP/2 stream is a proxy, which may throw once its session is gone.
    const check = (): unknown => this.check().catch(() => breakConnection(response))
    this.timer ??= setTimeout(check, sendTimeout / CHECKS_PER_TIMEOUT).unref()
  }

  stop(): void {
    clearTimeout(this.timer)
    this.timer = undefined
    this.idleChecks = 0
  }

  private async check(): Promise<void> {
    const { response, sendTimeout, timer } = this
    const { socket } = response
    if (!socket || response.destroyed || response.writableLength === 0) return this.stop()
    const queue = await sendQueueOf(socket, sendTimeout / CHECKS_PER_TIMEOUT / 2)
    if (this.timer !== timer) return
    this.idleChecks = queue === this.queue ? this.idleChecks + 1 : 0
    this.queue = queue
    if (this.idleChecks < CHECKS_PER_TIMEOUT) return void timer?.refresh()
    this.log.warn({ sendTimeout }, 'cut off a caller that had stopped reading')
    breakConnection(response)
  }
}

/** A failure midway destroys the response, so that no caller takes a part for the whole. */
function sendStream(body: ReplyStream, response: ServerResponse, log: Logger, stall?: StallTimer): Promise<void> {
  const breakOff = (error: Error): void => {
    log.error({ error: loggable(error) }, 'reply broken off')
    breakConnection(response)
  }
  return new Promise((done) => {
    onClose(response, () => {
      body.destroy()
      done()
    })
    response.on('error', () => body.destroy())
    response.on('drain', () => {
      stall?.stop()
      if (body.readableEnded) stall?.start()
      else body.resume()
    })
    body.on('error', breakOff).on('data', (chunk: Buffer) => {
      if (response.write(chunk)) return
      body.pause()
      stall?.start()
    })
    body.on('end', () => {
      response.end()
      stall?.start()
    })
  })
}

/** HTTP/2 forbids a `connection` header. */
export function setHeaders({ headers, spellings }: HostedResponse, response: ServerResponse): void {
  for (const [name, value] of Object.entries(headers)) {
    if (value !== undefined && (name !== 'connection' || response.req.httpVersionMajor < 2))
      response.setHeader(spelt(name, spellings), value)
  }
}

function inSlices(body: Buffer, response: ServerResponse): ReplyStream {
  if (!response.headersSent && !response.hasHeader('transfer-encoding'))
    response.setHeader('Content-Length', body.length)
  return new ReplyStream([body])
}

/** Node is slow to keep headers for `getHeader`, which nobody calls on a server of our own. Most replies have just one. */
function writeUsualHead(
  { status, headers, spellings }: HostedResponse,
  length: number,
  response: ServerResponse,
): boolean {
  const type = headers['content-type']
  if (status !== 200 || spellings || typeof type !== 'string' || Object.keys(headers).length > 1) return false
  response.writeHead(status, { 'Content-Type': type, 'Content-Length': length })
  return true
}

/** `sendTimeout` is absent where the server is the host's own. */
export async function send(
  reply: HostedResponse,
  response: ServerResponse,
  log: Logger,
  sendTimeout?: number,
): Promise<void> {
  let body = typeof reply.body === 'string' ? asBuffer(reply.body) : reply.body
  try {
    if (!sendTimeout || body instanceof ReplyStream || !writeUsualHead(reply, body.length, response)) {
      response.statusCode = reply.status
      setHeaders(reply, response)
    }
    if (sendTimeout && !(body instanceof ReplyStream) && body.length > SLICE_BYTES) body = inSlices(body, response)
    if (body instanceof ReplyStream)
      return await sendStream(body, response, log, sendTimeout ? new StallTimer(response, log, sendTimeout) : undefined)
    response.end(body)
    // The system takes most replies at once, and they need no timer.
    if (sendTimeout && response.writableLength > 0) new StallTimer(response, log, sendTimeout).start()
  } finally {
    if (body instanceof ReplyStream) body.destroy()
  }
}
