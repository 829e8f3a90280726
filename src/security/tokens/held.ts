// What a side holds beyond its own credentials: tokens that it was issued, and what it must remember of a request.
import type { Rules } from '../rules/rules.js'

/** A secret, with the SecurityTokenReference that names it in a message that does not hold its token. */
export interface SharedKey {
  readonly secret: Buffer
  readonly reference: string
}

/** A token that a client was issued. */
export interface HeldToken {
  readonly xml: string
  /** The key that proves its holder, where that is a secret. */
  readonly secret?: Buffer
  /** The references that its issuer gave: for a message that holds it, and for one that does not. */
  readonly attached?: string
  readonly unattached?: string
  readonly renewAt: number
  readonly expires: number
}

export interface HeldTokens {
  readonly context?: HeldToken
  readonly issued?: HeldToken
}

/** What a reply's security takes over from its request's. */
export interface RequestState {
  sharedKey?: SharedKey
  /** The value of each signature. */
  signatures: Buffer[]
  /** On a server, where the request and not its operation decides. */
  replyRules?: Rules
  /** On a client: the context that the request used. */
  context?: HeldToken
}

/** Keeps each token until it is due, and lets calls that start together share one request for the next. */
export class TokenCache<Token extends HeldToken> {
  private readonly held = new Map<string, Token>()
  private readonly pending = new Map<string, Promise<Token>>()

  constructor(private readonly now: () => number) {}

  /** `fetch` gets the earlier token while that is still valid. */
  async get(key: string, fetch: (earlier?: Token) => Promise<Token>): Promise<Token> {
    const earlier = this.held.get(key)
    const time = this.now()
    if (earlier && time < earlier.renewAt) return earlier
    const next =
      this.pending.get(key) ?? this.store(key, fetch(earlier && time < earlier.expires ? earlier : undefined))
    this.pending.set(key, next)
    return next
  }

  private async store(key: string, fetching: Promise<Token>): Promise<Token> {
    try {
      const token = await fetching
      this.held.set(key, token)
      return token
    } finally {
      this.pending.delete(key)
    }
  }

  forget(token: HeldToken): void {
    for (const [key, one] of this.held) if (one === token) this.held.delete(key)
  }

  /** Forgets all, and gives those that are still valid. */
  async takeAll(): Promise<Token[]> {
    await Promise.allSettled(this.pending.values())
    const tokens = [...this.held.values()].filter(({ expires }) => this.now() < expires)
    this.held.clear()
    return tokens
  }
}
