// A client's security contexts: one for each endpoint, opened on first use and renewed before its key ends.
import { isSoapFault } from '../../base/index.js'
import type { Envelope, MessageSecurity, SecuredExchange } from '../../soap/index.js'
import { ElementHandle, XmlReader } from '../../xml/index.js'
import { TRUST_VERSIONS } from '../names.js'
import { plainFaultIn } from '../read/open.js'
import type { Pair, Profile } from '../rules/rules.js'
import { type HeldToken, TokenCache } from '../tokens/held.js'
import { newEntropy, type RequestType, requestXml, tokenIn, trustElement } from '../trust/messages.js'
import { actionOf, contextNameOf, contextReferenceXml } from './names.js'

type Handshakes = NonNullable<Profile['conversation']>

interface OpenContext extends HeldToken {
  cancel(): Promise<unknown>
}

function targetXml(type: RequestType, { xml, unattached }: HeldToken): string {
  const token = new ElementHandle(XmlReader.open(xml))
  return trustElement(`${type}Target`, unattached ?? contextReferenceXml(contextNameOf(token), token.namespace))
}

/** A server that has restarted knows no context. It has then not run the call. */
export const refusesContext = (reply: Envelope): boolean =>
  /\b(BadContextToken|RenewNeeded)/.test(plainFaultIn(reply)?.text ?? '')

export class ClientContexts {
  private readonly cache: TokenCache<OpenContext>

  constructor(
    private readonly now: () => number,
    /** Makes the security of a message about a context. */
    private readonly securityFor: (pair: Pair, context?: HeldToken) => MessageSecurity,
  ) {
    this.cache = new TokenCache(now)
  }

  contextFor(exchange: SecuredExchange, handshakes: Handshakes): Promise<HeldToken> {
    return this.cache.get(exchange.endpoint, async (earlier) => {
      try {
        if (earlier) return await this.request('Renew', exchange, handshakes, earlier)
      } catch (error) {
        // Not every server renews, and a new context serves as well.
        if (!isSoapFault(error)) throw error
      }
      return this.request('Issue', exchange, handshakes)
    })
  }

  forget(context: HeldToken): void {
    this.cache.forget(context)
  }

  /** A server that has forgotten a context needs no telling. */
  async cancelAll(): Promise<void> {
    const cancel = (context: OpenContext): Promise<unknown> =>
      context.cancel().catch((error) => (isSoapFault(error) ? undefined : Promise.reject(error)))
    await Promise.all((await this.cache.takeAll()).map(cancel))
  }

  private async request(
    type: 'Issue' | 'Renew',
    exchange: SecuredExchange,
    handshakes: Handshakes,
    earlier?: HeldToken,
  ): Promise<OpenContext> {
    const { version } = handshakes.Issue.sending
    const send = async (kind: RequestType, content: string, context?: HeldToken): Promise<ElementHandle | undefined> =>
      exchange.send?.({
        action: actionOf(version, 'RST', kind),
        xml: requestXml(version, kind, content + (context ? targetXml(kind, context) : '')),
        security: this.securityFor(handshakes[kind], context),
      })
    const { entropy, xml } = newEntropy(version)
    const now = this.now()
    const body = await send(type, trustElement('TokenType', `${TRUST_VERSIONS[version].wsc}/sct`) + xml, earlier)
    const token = tokenIn(body, now, entropy)
    return { ...token, cancel: () => send('Cancel', '', token) }
  }
}
