import { promisify } from 'node:util'
import { constants, gzip } from 'node:zlib'
import { headerOf, varying } from '../base/index.js'
import type { HostedRequest, HostedResponse } from './messages.js'
import { ReplyStream } from './reply-stream.js'

/** A shorter reply fits one packet anyway. */
const SHORTEST = 1400

function acceptsGzip({ headers }: HostedRequest): boolean {
  const offers = (headerOf(headers, 'accept-encoding') ?? '').toLowerCase().replaceAll(' ', '').split(',')
  const offer = offers.find((one) => /^gzip(;|$)/.test(one)) ?? offers.find((one) => one.startsWith('*'))
  return offer !== undefined && !/;q=0(\.0*)?$/.test(offer)
}

/** Gzips off the main thread, at the fastest level: XML is so repetitive that higher ones gain little. */
export async function compress(request: HostedRequest, response: HostedResponse): Promise<HostedResponse> {
  if (response.body instanceof ReplyStream || response.body.length < SHORTEST || response.headers['content-encoding'])
    return response
  const headers = varying(response.headers, 'accept-encoding')
  if (!acceptsGzip(request)) return { ...response, headers }
  const body = await promisify(gzip)(response.body, { level: constants.Z_BEST_SPEED, chunkSize: 64 * 1024 })
  return { ...response, headers: { ...headers, 'content-encoding': 'gzip' }, body }
}
