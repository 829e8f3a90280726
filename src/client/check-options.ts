import type { HttpOptions } from '../options/client.js'
import { checkAuth } from '../transport/auth/credentials.js'
import { parseProxy } from '../transport/node/proxy.js'
import { checkRetry } from '../transport/retry.js'

export function checkHttpOptions(options: HttpOptions): void {
  const { retry, proxy } = options
  checkAuth(options)
  if (retry !== undefined) checkRetry(retry)
  if (proxy !== undefined && proxy !== false) parseProxy(proxy)
}
