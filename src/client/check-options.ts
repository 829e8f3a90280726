import { checkAuth } from './credentials.js'
import type { HttpOptions } from './options.js'
import { parseProxy } from './proxy.js'
import { checkRetry } from './retry.js'

export function checkHttpOptions(options: HttpOptions): void {
  const { retry, proxy } = options
  checkAuth(options)
  if (retry !== undefined) checkRetry(retry)
  if (proxy !== undefined && proxy !== false) parseProxy(proxy)
}
