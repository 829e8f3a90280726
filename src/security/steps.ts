// Joins the writer and the reader to what outlives a message: issued tokens and security contexts.
import { lazy, memoize, withDefaults } from '../base/index.js'
import {
  Envelope,
  type EnvelopeParts,
  type MessageSecurity,
  type Opening,
  type Protecting,
  type SecuredCall,
  type SecuredExchange,
  securityOf,
} from '../soap/index.js'
import { ClientContexts, refusesContext } from './conversation/client.js'
import { ServerContexts } from './conversation/server.js'
import { MemoryContextStore, RedisContextStore } from './conversation/store.js'
import { CONVERSATION_OPTIONS, type WsSecurityOptions } from './options.js'
import { type Opened, openReply, openRequest } from './read/open.js'
import { coversBody, type Pair, type Profile, type Side } from './rules/rules.js'
import type { Settings } from './settings.js'
import type { HeldToken, RequestState } from './tokens/held.js'
import type { IssuedTokens } from './trust/issued-tokens.js'
import { protect } from './write/protect.js'
import { checkConnection } from './write/sendable.js'

type Profiles = (side: Side) => Profile

const stateOfExchange = memoize((_: SecuredExchange): RequestState => ({ signatures: [] }))
const stateOf = (exchange?: SecuredExchange): RequestState =>
  exchange ? stateOfExchange(exchange) : { signatures: [] }

function requireExchange(exchange: SecuredExchange | undefined, option: string): SecuredExchange {
  if (!exchange) throw new TypeError(`${option} works only as the option security of a client or a server`)
  return exchange
}

export class Steps {
  readonly clientContexts: ClientContexts

  constructor(
    private readonly settings: Settings,
    private readonly options: WsSecurityOptions,
    private readonly issuedTokens?: IssuedTokens,
  ) {
    this.clientContexts = new ClientContexts(settings.now, (pair, context) => this.handshakeSecurity(pair, context))
  }

  private readonly serverContexts = lazy(() => {
    const { secureConversation, replay } = this.options
    const given = typeof secureConversation === 'object' ? secureConversation : {}
    const shared = replay && 'redis' in replay ? replay.redis : undefined
    const { ttl, contextsPerCaller, redis = shared } = withDefaults(CONVERSATION_OPTIONS, given)
    const store = redis ? new RedisContextStore(redis, contextsPerCaller) : new MemoryContextStore(contextsPerCaller)
    return new ServerContexts(store, ttl, this.settings)
  })

  /** `context` is given for a message about that context. */
  protecting(profiles: Profiles, context?: HeldToken): Protecting {
    const { sending, direct } = profiles('client')
    return {
      needsBody:
        coversBody(sending) || coversBody(profiles('server').sending) || Boolean(direct && coversBody(direct.sending)),
      protect: async (parts, call) =>
        call.side === 'client'
          ? this.protectRequest(parts, call, profiles('client'), context)
          : this.protectReply(parts, call, profiles('server')),
    }
  }

  opening(profiles: Profiles): Opening {
    const { signatures, encryption } = profiles('client').receiving
    return {
      needsBody: signatures.length > 0 || encryption !== undefined,
      open: async (payload, options, exchange) => {
        const received = new Envelope(payload, options)
        return options.side === 'client'
          ? this.openReply(received, profiles('client'), exchange)
          : this.openRequest(received, profiles('server'), exchange)
      },
    }
  }

  private handshakeSecurity(pair: Pair, context?: HeldToken): MessageSecurity {
    const features = pair.receiving.signatures.length > 0 ? ['verify'] : []
    return securityOf(
      this.protecting(() => pair, context),
      this.opening(() => pair),
      { coversBody: true, features },
    )
  }

  private async protectRequest(
    parts: EnvelopeParts,
    call: SecuredCall,
    { sending: rules, conversation }: Profile,
    given?: HeldToken,
  ): Promise<EnvelopeParts> {
    const { exchange } = call
    const state = stateOf(exchange)
    checkConnection(call, rules)
    state.context =
      conversation &&
      (await this.clientContexts.contextFor(requireExchange(exchange, 'secureConversation'), conversation))
    const issued =
      rules.assertion && (await this.issuedTokens?.tokenFor(requireExchange(exchange, 'issuedToken'), rules.assertion))
    return protect(parts, call, rules, this.settings, { context: given ?? state.context, issued }, state)
  }

  private protectReply(
    parts: EnvelopeParts,
    call: SecuredCall,
    { sending }: Profile,
  ): Promise<EnvelopeParts> | EnvelopeParts {
    // Whoever has proven nothing gets nothing signed with our key, and can read why.
    if (!call.proof) return parts
    const state = stateOf(call.exchange)
    return protect(parts, call, state.replyRules ?? sending, this.settings, {}, state)
  }

  private openReply(received: Envelope, { receiving: rules }: Profile, exchange?: SecuredExchange): Opened {
    const state = stateOf(exchange)
    if (exchange && state.context && refusesContext(received)) {
      this.clientContexts.forget(state.context)
      // Without TLS the fault may be forged, for a call that has run.
      exchange.mayRepeat = exchange.isSecure
    }
    return openReply(received, { rules, settings: this.settings, exchange, known: state.sharedKey }, state)
  }

  private openRequest(received: Envelope, profile: Profile, exchange?: SecuredExchange): Promise<Opened> {
    const state = stateOf(exchange)
    if (!profile.conversation)
      return openRequest(received, { rules: profile.receiving, settings: this.settings, exchange }, state)
    return this.serverContexts().open(received, profile, requireExchange(exchange, 'secureConversation'), state)
  }
}
