import type { ServerHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import type { Duplex, Readable } from 'node:stream'

/** Milliseconds for which a sender may go on after its answer. */
export const LINGER = 5000

/** Does `action` after a delay, unless `stream` has closed by then. */
export function unlessClosed(stream: Duplex, delay: number, action: () => void): void {
  const timer = setTimeout(action, delay).unref()
  stream.once('close', () => clearTimeout(timer))
}

/**
 * Closing a socket with unread input resets it, and the sender loses an early answer such as a 413.
 * So when Node ends this socket, its input is first discarded for a while.
 */
export function lingerOnClose(request: Readable, socket: Socket): void {
  socket.destroySoon = () => {
    // A request that was read in part would fill up, and pause the socket.
    request.push = () => true
    socket.end().resume()
    unlessClosed(socket, LINGER, () => socket.destroy())
  }
}

/** The same for a stream of HTTP/2, which Node would leave open. */
export function discardRest(stream: ServerHttp2Stream): void {
  stream.removeAllListeners('data').resume()
  unlessClosed(stream, LINGER, () => stream.close())
}
