// Where a server keeps its security contexts. A caller's oldest context gives way to its newest, so that nobody can take
// up the room of others.
import { RedisConnection, redisKey } from '../../transport/index.js'

export interface ContextStore {
  get(key: string): Promise<string | undefined>
  /** `owner` is the caller, and `life` is in milliseconds. */
  set(key: string, value: string, owner: string, life: number): Promise<void>
  delete(key: string, owner: string): Promise<void>
}

interface Entry {
  readonly value: string
  readonly owner: string
  readonly expires: number
}

export class MemoryContextStore implements ContextStore {
  /** The oldest first, in both. */
  private readonly entries = new Map<string, Entry>()
  private readonly byOwner = new Map<string, Set<string>>()

  constructor(
    private readonly perOwner: number,
    private readonly capacity = 100_000,
  ) {}

  async get(key: string): Promise<string | undefined> {
    return this.entries.get(key)?.value
  }

  async set(key: string, value: string, owner: string, life: number): Promise<void> {
    const now = Date.now()
    this.remove(key)
    const own = this.byOwner.get(owner) ?? new Set<string>()
    this.byOwner.set(owner, own.add(key))
    this.entries.set(key, { value, owner, expires: now + life })
    if (own.size > this.perOwner) this.remove(own.values().next().value as string)
    for (const [oldest, { expires }] of this.entries) {
      if (expires > now && this.entries.size <= this.capacity) break
      this.remove(oldest)
    }
  }

  async delete(key: string): Promise<void> {
    this.remove(key)
  }

  private remove(key: string): void {
    const owner = this.entries.get(key)?.owner ?? ''
    const own = this.byOwner.get(owner)
    this.entries.delete(key)
    if (own?.delete(key) && own.size === 0) this.byOwner.delete(owner)
  }
}

/** KEYS: the context, and its owner's list. ARGV: the value, its life, and how many an owner may have. */
const SET = `
  redis.call('set', KEYS[1], ARGV[1], 'PX', ARGV[2])
  redis.call('lrem', KEYS[2], 0, KEYS[1])
  if redis.call('rpush', KEYS[2], KEYS[1]) > tonumber(ARGV[3]) then redis.call('del', redis.call('lpop', KEYS[2])) end
  if redis.call('pttl', KEYS[2]) < tonumber(ARGV[2]) then redis.call('pexpire', KEYS[2], ARGV[2]) end`

/** While Redis is away, every call in a context fails. */
export class RedisContextStore implements ContextStore {
  private readonly redis: RedisConnection

  constructor(
    url: string,
    private readonly perOwner: number,
  ) {
    this.redis = new RedisConnection(url, 'The store of security contexts')
  }

  async get(key: string): Promise<string | undefined> {
    return ((await this.redis.send('get', redisKey('context', key))) as string | null) ?? undefined
  }

  async set(key: string, value: string, owner: string, life: number): Promise<void> {
    const keys = [redisKey('context', key), redisKey('contexts', owner)]
    await this.redis.send('eval', SET, 2, ...keys, value, Math.max(1, Math.ceil(life)), this.perOwner)
  }

  async delete(key: string, owner: string): Promise<void> {
    await this.redis.send('del', redisKey('context', key))
    await this.redis.send('lrem', redisKey('contexts', owner), 0, redisKey('context', key))
  }
}
