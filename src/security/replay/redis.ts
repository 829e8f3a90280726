import { RedisConnection, redisKey } from '../../transport/index.js'

/** A replay cache that several servers share. While Redis is away, every claim rejects. */
export class RedisReplayCache {
  private readonly redis: RedisConnection

  constructor(url: string) {
    this.redis = new RedisConnection(url, 'The replay cache')
  }

  async claim(id: string, ttlMs: number): Promise<boolean> {
    const life = Math.max(1, Math.ceil(ttlMs))
    return (await this.redis.send('set', redisKey('replay', id), '', 'PX', life, 'NX')) === 'OK'
  }
}
