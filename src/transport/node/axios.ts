import { Readable } from 'node:stream'
import type { AxiosProxyConfig, AxiosRequestHeaders } from 'axios'
import {
  DEFAULT_LIMITS,
  type HttpHeaders,
  lazy,
  neverRecycle,
  overLimit,
  resolveLimits,
  shownUrl,
  spelt,
  TransportError,
} from '../../base/index.js'
import { axios } from '../../base/libraries.cjs'
import type { HttpOptions } from '../options.js'
import type { OpenResponse, OutgoingRequest } from '../send.js'
import { mayUseProxy, proxyFor } from './proxy.js'
import { nodeRequests } from './request.js'

// The adapter alone: nothing that a program sets on axios's defaults reaches our calls, and merging them costs no time.
const loadAdapter = lazy(() => axios().getAdapter('http'))

const loadAgents = lazy(() => import('./pools.js'))

function forwardingBy({ protocol, hostname, port, username, password }: URL): AxiosProxyConfig {
  return {
    protocol,
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port) || (protocol === 'https:' ? 443 : 80),
    ...(username && { auth: { username: decodeURIComponent(username), password: decodeURIComponent(password) } }),
  }
}

/** One request and its response as a stream. Redirects, inflation and time-outs are left to the caller. */
export async function sendWithAxios(request: OutgoingRequest, options: HttpOptions): Promise<OpenResponse> {
  const { method, url, spellings, deadline, agents } = request
  const headers: HttpHeaders = {}
  for (const name in request.headers) headers[spelt(name, spellings)] = request.headers[name]
  const headerBytes = options.limits?.replyHeaderBytes ?? DEFAULT_LIMITS.replyHeaderBytes
  const body = request.stream?.() ?? request.body
  const proxy = mayUseProxy(url, options) ? await proxyFor(url, options) : undefined
  const isSecure = /^https:/i.test(url)
  // Otherwise Node's global agents serve, which keep connections alive.
  const needsAgent = agents || proxy || options.tls || options.keepAlive === false
  const agent = needsAgent
    ? await (agents ?? (await loadAgents()).agentsOf(options, proxy !== undefined && !isSecure)).agentFor(
        isSecure,
        proxy,
      )
    : undefined
  try {
    const {
      status,
      data,
      request: sent,
    } = await loadAdapter()({
      method,
      url,
      headers: headers as AxiosRequestHeaders,
      data: method === 'GET' ? undefined : Buffer.isBuffer(body) ? body : Readable.from(body, { objectMode: false }),
      signal: deadline,
      proxy: proxy && !isSecure ? forwardingBy(proxy) : false,
      httpAgent: agent,
      httpsAgent: agent,
      transport: nodeRequests(Math.min(Math.ceil(headerBytes), 2 ** 31 - 1)),
      responseType: 'stream',
      decompress: false,
      maxRedirects: 0,
      maxContentLength: -1,
      maxBodyLength: -1,
    })
    // A service may answer before it has read all of the request.
    if (!sent.writableFinished) neverRecycle(request.body)
    return { status, headers: data.headers, body: data }
  } catch (error) {
    // axios's own error holds the request's credentials and body, and the HTTP parser's the reply's cookies.
    const { cause, message, code } = error as NodeJS.ErrnoException
    if (cause instanceof Error) Reflect.deleteProperty(cause, 'rawPacket')
    if (code === 'HPE_HEADER_OVERFLOW') {
      const what = `The size of the headers from ${shownUrl(url)}`
      throw new TransportError(overLimit(what, 'replyHeaderBytes', resolveLimits(options.limits)), { code: 'limit' })
    }
    // With a proxy, that is the only host that we connect to.
    if (
      proxy &&
      cause instanceof Error &&
      /^(connect|getaddrinfo)$/.test((cause as NodeJS.ErrnoException).syscall ?? '')
    )
      cause.message = `the proxy ${proxy.host} cannot be reached: ${cause.message}`
    throw cause ?? Object.assign(new Error(message), { code })
  }
}
