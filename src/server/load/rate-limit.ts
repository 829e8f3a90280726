import { type Context, messageOf, type SettingsOf, withDefaults } from '../../base/index.js'
import { type Logger, RATE_LIMIT_OPTIONS, type RateLimitOptions } from '../../options/index.js'
import { type HostedRequest, HttpError } from '../messages.js'
import { networkOf } from './network.js'
import { MemoryWindows, RedisWindows, type Tally } from './windows.js'

/** Milliseconds for which Redis is left alone after a failure, so that not every call waits for its time-out. */
const REDIS_PAUSE = 5000

/** The option `rateLimit`. */
export class RateLimit {
  /** An address is known before authentication, so requests with wrong credentials can count too. */
  readonly precedesLogin: boolean
  private readonly settings: SettingsOf<typeof RATE_LIMIT_OPTIONS>
  private readonly own: MemoryWindows
  private readonly shared?: RedisWindows
  private pausedUntil = 0

  /** `scope` tells this app from others that use the same Redis. */
  constructor(
    options: RateLimitOptions,
    scope: string,
    private readonly log: Logger,
  ) {
    this.settings = withDefaults(RATE_LIMIT_OPTIONS, options)
    const { by, per, redis } = this.settings
    this.precedesLogin = by === 'address'
    this.own = new MemoryWindows(per)
    this.shared = redis ? new RedisWindows(redis, per, scope) : undefined
  }

  /** Counts one call. Throws an `HttpError` for one too many. */
  async count(context: Context, { remoteAddress }: HostedRequest): Promise<void> {
    const { calls, per, by } = this.settings
    const user = context.identity && `user ${context.identity.name}`
    const key = typeof by === 'function' ? await by(context) : (user ?? `address ${networkOf(remoteAddress)}`)
    if (key === undefined) return
    const tally = await this.tally(String(key))
    if (tally.calls <= calls) return
    throw new HttpError(429, `The number of calls exceeds the limit of ${calls} in ${per} ms (option rateLimit)`, {
      'retry-after': String(Math.max(1, Math.ceil(tally.remaining / 1000))),
    })
  }

  /** While Redis is away, each server counts for itself: the service stays up, and stays limited. */
  private async tally(key: string): Promise<Tally> {
    const own = this.own.count(key)
    if (!this.shared || performance.now() < this.pausedUntil) return own
    try {
      return await this.shared.count(key)
    } catch (error) {
      if (performance.now() >= this.pausedUntil)
        this.log.warn({ error: { message: messageOf(error) } }, 'rate limit is counted by this server alone')
      this.pausedUntil = performance.now() + REDIS_PAUSE
      return own
    }
  }
}
