import { createHash } from 'node:crypto'
import type { Redis } from 'ioredis'
import { messageOf, TEXT } from '../base/index.js'
import { ioredis } from '../base/libraries.cjs'

const TIMEOUT = 3000

export const REDIS_URL = TEXT.where(
  (url) => /^rediss?:\/\/./.test(url) && URL.canParse(url),
  'must be a URL that starts with redis:// or rediss://',
)

/** A caller may choose the id, and so its length. */
export const redisKey = (kind: string, id: string): string =>
  `castile:${kind}:${createHash('sha256').update(id).digest('base64url')}`

/** A connection for what several servers share. It is opened on first use, and again after it has been lost. */
export class RedisConnection {
  // Truly private, so that printing the options shows no password.
  readonly #url: URL
  #connection?: Promise<Redis>

  /** `purpose` starts the message of an error, as in "The replay cache". */
  constructor(
    url: string,
    private readonly purpose: string,
  ) {
    this.#url = new URL(url)
  }

  async send(command: string, ...args: (string | number)[]): Promise<unknown> {
    this.#connection ??= this.connect()
    try {
      return await (await this.#connection).call(command, ...args)
    } catch (error) {
      // The error is not kept as the cause: it holds the command that failed, which may be AUTH.
      throw new Error(`${this.purpose} in Redis at ${this.#url.host} cannot be used: ${messageOf(error)}`)
    }
  }

  private async connect(): Promise<Redis> {
    const { Redis } = ioredis()
    const client = new Redis(this.#url.href, {
      lazyConnect: true,
      // The next command connects anew. A timer for that would keep the process alive.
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
