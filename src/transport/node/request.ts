// What axios hands its requests to, in place of Node's `request`. axios has no option for any of this.
import http, { type Agent, type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http'
import https from 'node:https'
import type { Socket } from 'node:net'
import { headerOf } from '../../base/index.js'

/** As in Node's own agent: below the time after which most servers close an idle connection. */
export const IDLE_MILLISECONDS = 5000
/** The last request must reach the server before the time that it has announced. */
const MARGIN_MILLISECONDS = 1000

const usableUntil = new WeakMap<Socket, number>()

function noteLifetime({ socket, headers }: IncomingMessage): void {
  const seconds = /\btimeout=(\d+)/i.exec(headerOf(headers, 'keep-alive') ?? '')?.[1]
  const announced = seconds ? Number(seconds) * 1000 - MARGIN_MILLISECONDS : Infinity
  if (socket) usableUntil.set(socket, Date.now() + Math.min(announced, IDLE_MILLISECONDS))
}

/** Node closes an idle connection by a timer, which does not run while the process is busy or frozen. */
function closeExpired({ freeSockets }: Agent): void {
  const now = Date.now()
  for (const name in freeSockets)
    for (const socket of freeSockets[name] ?? []) if ((usableUntil.get(socket) ?? now) < now) socket.destroy()
}

export const nodeRequests = (maxHeaderSize: number) => ({
  request(options: RequestOptions, onResponse: (response: IncomingMessage) => void): ClientRequest {
    const { protocol, hostname, port, path, method, headers, auth, agent } = options
    const module = protocol === 'https:' ? https : http
    closeExpired((agent || module.globalAgent) as Agent)
    // Node copies its options four times, so it gets none that are only axios's own. Without `insecureHTTPParser`
    // among them, it goes by its flag --insecure-http-parser.
    const request = module.request(
      { protocol, hostname, port, path, method, headers, auth, agent, maxHeaderSize },
      (response) => {
        noteLifetime(response)
        onResponse(response)
      },
    )
    // axios leaves a streamed body waiting if its request closes first.
    return request.on('pipe', (body) => request.once('close', () => body.destroy()))
  },
})
