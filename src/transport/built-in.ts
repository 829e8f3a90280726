// The built-in transport, and the options that it can honour. The portable build has another file in its place.
import { sendWithFetch, socketOptionIn } from './fetch.js'
import { sendWithAxios } from './node/axios.js'
import type { HttpOptions } from './options.js'
import type { OpenResponse, OutgoingRequest } from './send.js'

/** Cloudflare Workers have most of Node's modules, but send only with `fetch`. */
const IS_WORKER = 'WebSocketPair' in globalThis

export const sendBuiltIn: (request: OutgoingRequest, options: HttpOptions) => Promise<OpenResponse> = IS_WORKER
  ? sendWithFetch
  : sendWithAxios

/** Throws for an option that would have no effect on this host. */
export function checkPlatform(options: HttpOptions): void {
  const option = IS_WORKER && socketOptionIn(options)
  if (option) throw new TypeError(`The option ${option} needs Node; a Worker sends with fetch`)
}
