import { RedisReplayCache } from './redis.js'

/** Remembers the messages that were accepted, so that none is accepted twice. */
export interface ReplayCache {
  /** True if the id is new; it is then taken for `ttlMs`. Rejects if it cannot tell. */
  claim(id: string, ttlMs: number): Promise<boolean>
}

const SWEEP_INTERVAL = 1000

export class MemoryReplayCache implements ReplayCache {
  private readonly expiries = new Map<string, number>()
  private sweptAt = 0

  constructor(private readonly capacity = 1_000_000) {}

  async claim(id: string, ttlMs: number): Promise<boolean> {
    const now = Date.now()
    if (Math.abs(now - this.sweptAt) >= SWEEP_INTERVAL) this.sweep(now)
    const expiry = this.expiries.get(id)
    if (expiry !== undefined && expiry >= now) return false
    // To forget a live entry would let its message be replayed.
    if (expiry === undefined && this.expiries.size >= this.capacity)
      throw new Error(`The replay cache is full with ${this.capacity} live entries; give the option replay: { redis }`)
    this.expiries.set(id, now + ttlMs)
    return true
  }

  private sweep(now: number): void {
    this.sweptAt = now
    for (const [id, expiry] of this.expiries) if (expiry < now) this.expiries.delete(id)
  }
}

export function resolveReplayCache(option?: ReplayCache | { redis: string }): ReplayCache {
  if (option === undefined) return new MemoryReplayCache()
  return 'claim' in option ? option : new RedisReplayCache(option.redis)
}
