import { Agent, type AgentOptions } from 'node:http'
import { Agent as SecureAgent } from 'node:https'
import { createSecureContext } from 'node:tls'
import { messageOf } from '../../base/index.js'
import type { ClientTls } from '../options.js'
import { IDLE_MILLISECONDS } from './request.js'

export const DEFAULT_TLS: ClientTls = {}

const unusable = (message: string, cause?: unknown): Error =>
  Object.assign(new TypeError(message, { cause }), { code: 'ERR_TLS_OPTIONS' })

/** Node passes over a `ca` that is no PEM, and its words for a bad key do not say which side is at fault. */
function checkTls(tls: ClientTls): void {
  if ([tls.ca ?? []].flat().some((ca) => !Buffer.from(ca).includes('-----BEGIN')))
    throw unusable('tls.ca must be certificates as PEM text, not a path')
  try {
    createSecureContext({ ...tls, ca: tls.ca ?? [] })
  } catch (cause) {
    const hint = 'it takes the content of files, with their passphrase; readPfx opens a pfx that is too old for Node'
    throw unusable(`the option tls cannot be used (${messageOf(cause)}): ${hint}`, cause)
  }
}

const withChain = ({ chain = [], ...tls }: ClientTls): ClientTls =>
  chain.length > 0 && tls.cert ? { ...tls, cert: [tls.cert, chain].flat().join('\n') } : tls

/** The connections that are made with one set of TLS options. */
export class Agents {
  private readonly byRoute = new Map<string, Agent>()

  private readonly tls?: ClientTls

  constructor(
    tls: ClientTls | undefined,
    private readonly pooling: AgentOptions,
  ) {
    this.tls = tls?.chain ? withChain(tls) : tls
  }

  async agentFor(isSecure: boolean, proxy?: URL): Promise<Agent> {
    const tunnel = isSecure && proxy ? await import('./tunnel.js') : undefined
    const route = `${isSecure} ${proxy}`
    const agent = this.byRoute.get(route) ?? this.create(isSecure, proxy, tunnel)
    this.byRoute.set(route, agent)
    return agent
  }

  destroy(): void {
    for (const agent of this.byRoute.values()) agent.destroy()
  }

  private create(isSecure: boolean, proxy?: URL, tunnel?: typeof import('./tunnel.js')): Agent {
    if (isSecure && this.tls) checkTls(this.tls)
    const pooling = { ...this.pooling, timeout: IDLE_MILLISECONDS }
    if (tunnel && proxy) return new tunnel.TunnelAgent(proxy, this.tls ?? DEFAULT_TLS, pooling)
    if (isSecure) return new SecureAgent({ ...this.tls, ...pooling })
    return proxy?.protocol === 'https:' ? new SecureAgent({ ca: this.tls?.ca, ...pooling }) : new Agent(pooling)
  }
}
