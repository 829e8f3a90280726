import { memoize } from '../../base/index.js'
import type { ClientTls, HttpOptions } from '../options.js'
import { perSession } from '../session.js'
import { Agents, DEFAULT_TLS } from './agents.js'

const poolsOf = perSession(() =>
  memoize((tls: ClientTls) => ({
    kept: new Agents(tls, { keepAlive: true }),
    closed: new Agents(tls, { keepAlive: false }),
  })),
)

/** Some forwarding proxies close after each reply without saying so, and the next call would meet a dying connection. */
export function agentsOf(options: HttpOptions, isForwarded = false): Agents {
  return poolsOf(options)(options.tls ?? DEFAULT_TLS)[options.keepAlive === false || isForwarded ? 'closed' : 'kept']
}
