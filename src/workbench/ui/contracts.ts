import { shownUrl } from '../../base/index.js'
import type { ChosenPort, ContractModel } from '../../contract/index.js'
import { type ConfigChoice, isUrl, loadModel, resolveSource } from '../../load/index.js'
import type { ClientOptions } from '../../options/index.js'
import { loginOf, withSession } from '../../transport/index.js'
import { Bench } from '../bench.js'
import type { ContractOrigin } from '../protocol.js'

/** The ports of every service, and the bindings that have none. The one that the options choose comes first. */
function portsOf(contract: ContractModel, options: ClientOptions): ChosenPort[] {
  const chosen = contract.choose(options)
  const ports = contract.services.flatMap((service) =>
    service.ports.map((port) => ({ service, port, binding: port.binding })),
  )
  const unused = contract.bindings.filter((binding) => !ports.some((port) => port.binding === binding))
  const all: ChosenPort[] = [...ports, ...unused.map((binding) => ({ binding }))]
  return [chosen, ...all.filter(({ port, binding }) => port !== chosen.port || binding !== chosen.binding)]
}

function configuredIn(options: ClientOptions): string[] {
  const { auth, tls, security, headers = {}, soapHeaders = {}, cookies, proxy } = options
  const login = loginOf(options)
  const names = (what: string, given: object) =>
    Object.keys(given).length > 0 && `${what}: ${Object.keys(given).join(', ')}`
  return [
    auth?.type === 'bearer' ? 'A bearer token' : login && `HTTP ${auth?.type ?? 'basic'} as ${login.username}`,
    tls && (tls.cert || tls.pfx ? 'TLS with a client certificate' : 'TLS options'),
    security && `WS-Security: ${security.features.join(', ') || 'as the policy demands'}`,
    names('HTTP headers', headers),
    names('SOAP headers', soapHeaders),
    cookies && 'A session of cookies',
    proxy && 'A proxy',
  ].filter((one) => typeof one === 'string')
}

function nameOf(source: string): string {
  const path = isUrl(source) && URL.canParse(source) ? new URL(source).pathname : source
  const last = path.split(/[\\/]/).findLast(Boolean) ?? ''
  return last.replace(/\.\w+$/, '').replace(/[^\p{L}\p{N}_-]+/gu, '-') || 'contract'
}

/** A contract that `castile ui` offers. It loads on first use, so one partner that is down holds up no other. */
export class OfferedContract {
  readonly name: string
  readonly shownSource: string
  private loading?: Promise<Bench>

  constructor(
    private readonly source: string,
    private readonly given: ClientOptions & ConfigChoice,
    others: readonly OfferedContract[],
  ) {
    const wanted = nameOf(source)
    let name = wanted
    for (let count = 2; others.some((other) => other.name === name); count++) name = `${wanted}-${count}`
    this.name = name
    this.shownSource = shownUrl(source)
  }

  /** After a failure, the next use tries again. */
  bench(): Promise<Bench> {
    this.loading ??= this.load().catch((error: unknown) => {
      this.loading = undefined
      throw error
    })
    return this.loading
  }

  private async load(): Promise<Bench> {
    const { source, options: resolved } = await resolveSource(this.source, this.given)
    const options = withSession(resolved)
    const contract = await loadModel(source, options)
    const { config, username, headers = {}, rewriteUrl, endpoint } = this.given
    const origin: ContractOrigin = {
      source: this.shownSource,
      config,
      configured: configuredIn(options),
      hasSecurity: options.security !== undefined,
      flags: {
        username,
        headerNames: Object.keys(headers),
        rewriteUrl: typeof rewriteUrl === 'object' ? rewriteUrl : {},
        endpoint: endpoint ? shownUrl(String(endpoint)) : undefined,
      },
    }
    return new Bench(this.name, contract, portsOf(contract, options), options, origin)
  }
}
