import { lazy } from '../../base/index.js'
import { type HttpOptions, isHttpUrl } from '../options.js'

const LOOPBACK = /^https?:\/\/([^/?#]*@)?(localhost|127\.[\d.]+|\[::1\])(:\d*)?([/?#]|$)/i

const loadEnvironment = lazy(() => import('proxy-from-env'))

/** Whether `proxyFor` need be asked. */
export const mayUseProxy = (url: string, { proxy }: HttpOptions): boolean =>
  proxy === undefined ? !LOOPBACK.test(url) : proxy !== false

/** To curl, a variable such as `https_proxy=host:port` names a plain proxy. The library gives it the request's scheme. */
function asWritten(address: string): string {
  const bare = address.replace(/^https:\/\//, '')
  if (bare === address) return address
  const isWrittenSo = Object.keys(process.env).some(
    (name) => /(https|all)_proxy$|config_proxy$/i.test(name) && process.env[name] === address,
  )
  return isWrittenSo ? address : `http://${bare}`
}

export async function proxyFor(url: string, { proxy }: HttpOptions): Promise<URL | undefined> {
  const address = proxy || asWritten((await loadEnvironment()).getProxyForUrl(url))
  // The error leaves the address out, since it may hold a password.
  if (address && !isHttpUrl(address))
    throw new TypeError('the proxy that the environment names must be an http or https URL')
  return address ? new URL(address) : undefined
}
