import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import Koa from 'koa'
import type { Core } from './core.js'
import { koaMiddleware } from './hosts.js'
import type { ListenOptions } from './listeners/options.js'
import { loggable } from './log.js'

export type { ListenOptions }

export interface Listening {
  /** Without a trailing slash. */
  url: string
  /** Stops listening, and resolves once running calls have finished. */
  close(): Promise<void>
}

export async function listen(core: Core, { port = 8080, host = '127.0.0.1' }: ListenOptions = {}): Promise<Listening> {
  const koa = new Koa().use(koaMiddleware(core))
  koa.on('error', (error: unknown) => core.log.warn({ error: loggable(error) }, 'request failed'))
  const server = createServer(koa.callback())
  await once(server.listen(port, host), 'listening')
  const bound = server.address() as AddressInfo
  const shownHost = { '0.0.0.0': '127.0.0.1', '::': 'localhost' }[host] ?? (host.includes(':') ? `[${host}]` : host)
  return {
    url: `http://${shownHost}:${bound.port}`,
    close: () =>
      new Promise((resolve) => {
        // A kept-alive connection would hold the server open after its last call.
        const sweep = setInterval(() => server.closeIdleConnections(), 20)
        server.close(() => resolve(clearInterval(sweep)))
      }),
  }
}
