import { findConfig } from '../config/find.js'
import type { ServerSettings } from '../config/read.js'
import { lazy } from '../objects.js'
import type { Listening } from '../server/listen.js'
import type { AppOptions } from '../server/options.js'
import { reportError } from './output.js'

export interface ServeFlags {
  paths: string[]
  config?: string
  port?: number
  host?: string
  profile?: AppOptions['profile']
}

/** The config file's settings, under the flags. */
export async function settingsFor({ paths, config, ...flags }: ServeFlags): Promise<ServerSettings> {
  const file = findConfig(config)
  const given = { ...flags, services: paths.length > 0 ? paths : undefined }
  if (file) return (await import('../config/read.js')).serverSettings(file, given)
  const { services = ['services'], port, host, ...options } = given
  return { services, listeners: [{ port, host }], options }
}

/** Publishes and listens. The banner starts with the server's own URL. */
export async function startServer(flags: ServeFlags): Promise<{ banner: string; close: Listening['close'] }> {
  const { services, listeners, options } = await settingsFor(flags)
  const { publish } = await import('../server/index.js')
  const app = await publish(services, options)
  const { url, close } = await app.listen(listeners.length > 1 ? listeners : listeners[0])
  const lines = app.services.map(({ name, path }) => `  ${name}  ${url}${encodeURI(path)}?wsdl`)
  return { banner: [`Listening on ${url}`, ...lines].join('\n'), close }
}

/** Ends the process once `close` is done, whatever timers and pools the services hold. */
export async function exitAfter(close: () => Promise<unknown>): Promise<never> {
  await close().catch(reportError)
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write('', flushed))
  process.exit()
}

/** Gives the function that the signals call. It acts once: a terminal and a launcher such as npm each pass Ctrl-C on. */
export function stopOnSignals(close: () => Promise<unknown>): () => void {
  const stop = lazy(() => exitAfter(close))
  process.on('SIGTERM', stop).on('SIGINT', stop)
  return stop
}
