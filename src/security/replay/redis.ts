import { createHash } from 'node:crypto'
import type { Redis } from 'ioredis'
import { messageOf } from '../../base/index.js'

const TIMEOUT = 3000

/** A replay cache that several servers share. While Redis is away, every claim rejects. */
export class RedisReplayCache {
  // Truly private, so that printing the options shows no password.
  readonly #url: URL
  #connection?: Promise<Redis>

  constructor(url: string) {
    this.#url = new URL(url)
  }

  async claim(id: string, ttlMs: number): Promise<boolean> {
    const key = `castile:replay:${createHash('sha256').update(id).digest('base64url')}`
    this.#connection ??= this.connect()
    const connection = this.#connection
    try {
      return (await (await connection).set(key, '', 'PX', Math.max(1, Math.ceil(ttlMs)), 'NX')) === 'OK'
    } catch (error) {
      // The error is not kept as the cause: it holds the command that failed, which may be AUTH.
      throw new Error(`The replay cache in Redis at ${this.#url.host} cannot be used: ${messageOf(error)}`)
    }
  }

  private async connect(): Promise<Redis> {
    const { Redis } = await import('ioredis')
    const client = new Redis(this.#url.href, {
      lazyConnect: true,
      // The next claim connects anew. A timer for that would keep the process alive.
      retryStrategy: null,
      connectTimeout: TIMEOUT,
      commandTimeout: TIMEOUT,
      socketTimeout: TIMEOUT,
    })
    let cause: unknown
    client.on('error', (error) => {
      cause ??= error
    })
    client.once('end', () => {
      this.#connection = undefined
    })
    try {
      await client.connect()
    } catch (error) {
      if (client.status !== 'end') client.disconnect()
      throw cause ?? error
    }
    // While a command is under way, its time-out keeps the process alive.
    client.stream.unref()
    return client
  }
}
