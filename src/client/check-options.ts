import { isFields } from '../objects.js'
import { checkAuth } from './credentials.js'
import type { HttpOptions } from './options.js'
import { parseProxy } from './proxy.js'
import { checkRetry } from './retry.js'

export function checkHttpOptions(options: HttpOptions): void {
  const { retry, proxy, tls } = options
  checkAuth(options)
  if (retry !== undefined) checkRetry(retry)
  if (proxy !== undefined && proxy !== false) parseProxy(proxy)
  if (tls !== undefined && !isFields(tls)) throw new TypeError("tls must be an object of Node's TLS options")
  for (const name of ['cookies', 'keepAlive'] as const) {
    if (typeof (options[name] ?? false) !== 'boolean') throw new TypeError(`${name} must be true or false`)
  }
}
