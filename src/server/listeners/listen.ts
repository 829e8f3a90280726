import type Koa from 'koa'
import type { ListenOptions } from '../../options/index.js'
import type { Core } from '../core.js'
import { soleMiddleware } from '../hosts/adapters.js'
import { koaApplication } from '../libraries.cjs'
import { loggable } from '../log.js'
import { type BeforeReply, Listener } from './listener.js'
import { redirectToHttps } from './redirect.js'
import { type ListenerSettings, resolveListeners } from './settings.js'

/** The running listeners of `app.listen`. */
export interface Listening {
  /** Of the first listener that does not redirect. Without a trailing slash. */
  url: string
  /** Of every listener, in the order given. */
  urls: string[]
  /** Stops listening, and resolves once running calls have finished or `closeTimeout` has passed. */
  close(): Promise<void>
}

export async function listen(core: Core, options: ListenOptions | readonly ListenOptions[] = {}): Promise<Listening> {
  const all = resolveListeners(options)
  const listeners: Listener[] = all.map((settings) => {
    const koa = new (koaApplication())()
    // Koa hears only of broken connections here, which any caller can cause; a failed reply is logged where it is sent.
    koa.on('error', (error: NodeJS.ErrnoException) =>
      core.log[error.code ? 'debug' : 'warn']({ error: loggable(error) }, 'request failed'),
    )
    const answer = (beforeReply: BeforeReply): Koa.Middleware =>
      settings.redirectToHttps
        ? redirectToHttps(() => httpsPort(settings), beforeReply)
        : soleMiddleware(core, beforeReply, settings.sendTimeout)
    return new Listener(settings, koa, answer, core.log)
  })
  const secure = listeners.filter(({ settings }) => settings.tls)
  const httpsPort = ({ redirectToHttps: port }: ListenerSettings): number =>
    typeof port === 'number' ? port : (secure[0] as Listener).port

  try {
    // A redirect needs the port that its target was given.
    for (const listener of new Set([...secure, ...listeners])) await listener.start()
  } catch (error) {
    await Promise.all(listeners.map((listener) => listener.stop()))
    throw error
  }

  // An app that was closed can listen again.
  core.readiness.isDraining = false
  const signals = new Set(all.flatMap(({ closeOn }) => closeOn))
  let closed: Promise<void> | undefined
  async function closeAll(): Promise<void> {
    // A second signal then ends the process at once.
    for (const signal of signals) process.off(signal, close)
    core.readiness.isDraining = true
    await Promise.all(listeners.map((listener) => listener.close()))
  }
  const close = (): Promise<void> => (closed ??= closeAll())
  for (const signal of signals) process.on(signal, close)

  const urls = listeners.map(({ url }) => url)
  return { url: urls[all.findIndex((one) => !one.redirectToHttps)] ?? (urls[0] as string), urls, close }
}
