import type { PageSettings } from '../protocol.js'

const settingsTag = document.getElementById('settings') as HTMLScriptElement

/** What the server has written into the page. */
export const settings: PageSettings = JSON.parse(settingsTag.text)
/** Lets the editor's own styles pass the content security policy. */
export const nonce = settingsTag.nonce

/** Not a relative address: fetch refuses one on a page whose own address holds credentials. */
export const pageAddress = location.origin + location.pathname

const segments = location.pathname.replace(/\/$/, '').split('/')
/** Found from the page's own address, since a proxy may have put the server below a path that it does not know. */
export const rootAddress = location.origin + segments.slice(0, Math.max(segments.length - settings.depth, 1)).join('/')

const token = settings.host === 'ui' ? new URLSearchParams(location.search).get('token') : null

/** An address with a query, and with the token that `castile ui` needs. */
export function withQuery(address: string, pairs: [string, string][] = []): string {
  const query = String(new URLSearchParams(token ? [...pairs, ['token', token]] : pairs))
  return query ? `${address}?${query}` : address
}
