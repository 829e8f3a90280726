import { createHash } from 'node:crypto'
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
    // The sender chooses the id, and so its length.
    const key = createHash('sha256').update(id).digest('base64')
    const expiry = this.expiries.get(key)
    if (expiry !== undefined && expiry >= now) return false
    // To forget a live entry would let its message be replayed.
    if (expiry === undefined && this.expiries.size >= this.capacity)
      throw new Error(`The replay cache is full with ${this.capacity} live entries; give the option replay: { redis }`)
    this.expiries.set(key, now + ttlMs)
    return true
  }

  private sweep(now: number): void {
    this.sweptAt = now
    for (const [key, expiry] of this.expiries) if (expiry < now) this.expiries.delete(key)
  }
}

export function resolveReplayCache(option?: ReplayCache | { redis: string }): ReplayCache {
  if (option === undefined) return new MemoryReplayCache()
  return 'claim' in option ? option : new RedisReplayCache(option.redis)
}
