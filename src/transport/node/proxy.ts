import { lazy } from '../../base/index.js'
import type { HttpOptions } from '../options.js'

const LOOPBACK = /^https?:\/\/([^/?#]*@)?(localhost|127\.[\d.]+|\[::1\])(:\d*)?([/?#]|$)/i

const loadEnvironment = lazy(() => import('proxy-from-env'))

/** The error leaves the address out, since it may hold a password. */
export function parseProxy(address: unknown, source = 'proxy'): URL {
  if (typeof address === 'string' && /^https?:\/\//i.test(address) && URL.canParse(address)) return new URL(address)
  throw new TypeError(`${source} must be an http or https URL`)
}

/** Whether `proxyFor` need be asked. */
export const mayUseProxy = (url: string, { proxy }: HttpOptions): boolean =>
  proxy === undefined ? !LOOPBACK.test(url) : proxy !== false

export async function proxyFor(url: string, { proxy }: HttpOptions): Promise<URL | undefined> {
  if (proxy) return parseProxy(proxy)
  const address = (await loadEnvironment()).getProxyForUrl(url)
  return address ? parseProxy(address, 'the proxy that the environment names') : undefined
}
