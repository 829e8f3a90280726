import type { Middleware } from 'koa'
import type { BeforeReply } from './listener.js'

const HOST = /^([\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i

/** With 308, unlike 301, a POST stays a POST. */
export function redirectToHttps(port: () => number, beforeReply: BeforeReply): Middleware {
  return (ctx) => {
    beforeReply(ctx.req, ctx.res)
    const host = HOST.exec(ctx.get('host'))?.[1]
    if (!host || !ctx.path.startsWith('/')) {
      ctx.status = 400
      ctx.body = 'The request needs a Host header and a path\n'
      return
    }
    ctx.status = 308
    ctx.set('location', `https://${host}${port() === 443 ? '' : `:${port()}`}${ctx.path}${ctx.search}`)
  }
}
