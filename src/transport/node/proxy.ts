import { lazy } from '../../base/index.js'
import { type HttpOptions, isHttpUrl } from '../options.js'

const LOOPBACK = /^https?:\/\/([^/?#]*@)?(localhost|127\.[\d.]+|\[::1\])(:\d*)?([/?#]|$)/i

const loadEnvironment = lazy(() => import('proxy-from-env'))

/** Whether `proxyFor` need be asked. */
export const mayUseProxy = (url: string, { proxy }: HttpOptions): boolean =>
  proxy === undefined ? !LOOPBACK.test(url) : proxy !== false

export async function proxyFor(url: string, { proxy }: HttpOptions): Promise<URL | undefined> {
  const address = proxy || (await loadEnvironment()).getProxyForUrl(url)
  // The error leaves the address out, since it may hold a password.
  if (address && !isHttpUrl(address))
    throw new TypeError('the proxy that the environment names must be an http or https URL')
  return address ? new URL(address) : undefined
}
