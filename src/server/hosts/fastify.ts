// An app as a Fastify plugin. It is one wildcard route, so the host's hooks run, and the host's own routes come first.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { asBuffer, type Fields, type HttpHeaders } from '../../base/index.js'
import type { Core } from '../core.js'
import { ReplyStream } from '../reply-stream.js'
import { fromNode } from './adapters.js'
import { send } from './node-response.js'
import { belowPrefix, normalPrefix } from './prefix.js'

/** For `fastify.register`. It names none of Fastify's types, so that Castile compiles without them. */
export type FastifyPlugin = (instance: object) => Promise<void>

interface Reply {
  readonly raw: ServerResponse
  code(status: number): Reply
  header(name: string, value: unknown): Reply
  getHeaders(): HttpHeaders
  send(body?: Buffer): Reply
  hijack(): void
  callNotFound(): void
}

interface Instance {
  readonly prefix: string
  removeAllContentTypeParsers(): void
  addContentTypeParser(type: string, parse: (request: unknown, payload: unknown) => Promise<unknown>): void
  all(
    path: string,
    options: object,
    handler: (request: Fields & { raw: IncomingMessage }, reply: Reply) => unknown,
  ): void
}

/** `prefix` follows any that the plugin is registered under. */
export const fastifyPlugin =
  (core: Core, prefix = ''): FastifyPlugin =>
  async (instance) => {
    const fastify = instance as Instance
    // The core reads a body itself, within its own limits. Parsers are a plugin's own, so other routes keep theirs.
    fastify.removeAllContentTypeParsers()
    fastify.addContentTypeParser('*', async (_request, payload) => payload)
    const own = normalPrefix(prefix)
    const isAtPrefix = fastify.prefix + own !== '' && core.services.some(({ path }) => path === '/')
    for (const path of isAtPrefix ? [`${own}/*`, own] : [`${own}/*`])
      fastify.all(path, { schema: { hide: true } }, async (request, reply) => {
        const { url = '/' } = request.raw
        const hosted = fromNode(request.raw, reply.raw, url, url, [], request)
        // A `preParsing` hook may have put another stream in the request's place. One that inflates says so.
        const given = request.body as AsyncIterable<Uint8Array> | undefined
        const replaced = given && { body: given, isBodyDecoded: 'receivedEncodedLength' in given }
        const response = await core.handle(belowPrefix({ ...hosted, ...replaced }, fastify.prefix + own), true)
        if (!response) {
          reply.callNotFound()
          return reply
        }
        for (const [name, value] of Object.entries(response.headers)) if (value !== undefined) reply.header(name, value)
        const { status, body } = response
        if (!(body instanceof ReplyStream)) return reply.code(status).send(body.length > 0 ? asBuffer(body) : undefined)
        // A stream that fails must break the connection, wherever it fails.
        reply.hijack()
        return send({ ...response, headers: reply.getHeaders() }, reply.raw, core.log)
      })
  }
