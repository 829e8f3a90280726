import type { AgentOptions, ClientRequest } from 'node:http'
import type { Socket } from 'node:net'
import { checkServerIdentity, type PeerCertificate } from 'node:tls'
import { httpsProxyAgent } from '../../base/libraries.cjs'
import type { ClientTls } from '../options.js'

const { HttpsProxyAgent } = httpsProxyAgent()

type Target = Parameters<InstanceType<typeof HttpsProxyAgent<string>>['connect']>[1]

const WATCH_MILLISECONDS = 100

/** HTTPS through a proxy's CONNECT. The TLS options are the service's; of them, only `ca` applies to the proxy too. */
export class TunnelAgent extends HttpsProxyAgent<string> {
  constructor(
    proxy: URL,
    private readonly tls: ClientTls,
    pooling: AgentOptions,
  ) {
    super(proxy, pooling)
  }

  override async connect(request: ClientRequest, target: Target): Promise<Socket> {
    const { tls, proxy, keepAlive } = this
    // A request that has no socket yet emits nothing when it is ended, and a silent proxy would hold the process.
    const opening = new AbortController()
    const watch = setInterval(() => request.destroyed && opening.abort(), WATCH_MILLISECONDS)
    let status: number | undefined
    request.once('proxyConnect', ({ statusCode }) => {
      status = statusCode
    })
    // Left alone, Node would check an IP address's certificate against the proxy's name.
    const check = (_: string, certificate: PeerCertificate): Error | undefined =>
      (tls.checkServerIdentity ?? checkServerIdentity)(tls.servername || (target.host as string), certificate)
    try {
      const opener = new HttpsProxyAgent<string>(proxy, { ca: tls.ca, keepAlive, signal: opening.signal })
      const socket = await opener.connect(request, { ...target, ...tls, checkServerIdentity: check } as Target)
      if (status === 200) return socket
      // The library would pass the proxy's error off as the service's reply.
      throw Object.assign(new Error(`the proxy ${proxy.host} refuses the tunnel with HTTP ${status}`), { status })
    } finally {
      clearInterval(watch)
    }
  }
}
