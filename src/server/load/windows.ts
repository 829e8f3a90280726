// Counts calls in fixed windows: a key's window opens with its first call, and its count is forgotten when it ends.
import { createHash } from 'node:crypto'
import { RedisConnection, redisKey } from '../../transport/index.js'

export interface Tally {
  /** The calls in the window, this one included. */
  readonly calls: number
  /** Milliseconds until the window ends. */
  readonly remaining: number
}

interface Window {
  calls: number
  readonly endsAt: number
}

/** Keeps two generations of windows and drops the older as a whole, so no timer and no sweep is needed. */
export class MemoryWindows {
  private newer = new Map<string, Window>()
  private older = new Map<string, Window>()
  private turnedAt = performance.now()

  /** With more than `generation` keys in one period, the oldest may start afresh. */
  constructor(
    private readonly length: number,
    private readonly generation = 100_000,
  ) {}

  count(given: string): Tally {
    const now = performance.now()
    // A caller may choose the key, and so its length.
    const key = createHash('sha256').update(given).digest('base64')
    let window = this.newer.get(key) ?? this.older.get(key)
    if (!window || window.endsAt <= now) {
      if (this.newer.size >= this.generation || now - this.turnedAt >= this.length) {
        this.older = this.newer
        this.newer = new Map()
        this.turnedAt = now
      }
      window = { calls: 0, endsAt: now + this.length }
      this.newer.set(key, window)
    }
    return { calls: ++window.calls, remaining: window.endsAt - now }
  }
}

/** One script, so that no key is ever left without its expiry. */
const COUNT = `local calls = redis.call('INCR', KEYS[1])
if calls == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
return { calls, redis.call('PTTL', KEYS[1]) }`

export class RedisWindows {
  private readonly redis: RedisConnection

  /** Servers with the same `scope` and `length` count together. */
  constructor(
    url: string,
    private readonly length: number,
    private readonly scope: string,
  ) {
    this.redis = new RedisConnection(url, 'The rate limit')
  }

  async count(key: string): Promise<Tally> {
    const { redis, length, scope } = this
    const shared = redisKey('rate', JSON.stringify([scope, length, key]))
    const [calls, remaining] = (await redis.send('eval', COUNT, 1, shared, length)) as number[]
    return { calls, remaining }
  }
}
