import type { App } from '../app/index.js'
import { lazy } from '../base/index.js'
import type { ServerSettings } from '../config/index.js'
import { findConfig } from '../load/index.js'
import type { AppOptions } from '../options/index.js'
import type { Listening } from '../server/index.js'
import { outliveReader, reportError } from './output.js'

export interface ServeFlags {
  paths: string[]
  /** The module that answers the one contract in `paths`. */
  handlers?: string
  config?: string
  port?: number
  host?: string
  profile?: AppOptions['profile']
}

/** The config file's settings, under the flags. */
export async function settingsFor({ paths, handlers, config, ...flags }: ServeFlags): Promise<ServerSettings> {
  const file = findConfig(config)
  const named = handlers === undefined ? paths : paths.map((wsdl) => ({ wsdl, module: handlers }))
  const given = { ...flags, services: named.length > 0 ? named : undefined }
  if (file) return (await import('../config/index.js')).serverSettings(file, given)
  const { services = ['services'], port, host, ...options } = given
  return { services, listeners: [{ port, host }], options }
}

interface Started extends Pick<Listening, 'close'>, Pick<App, 'ready'> {
  /** It starts with the server's own URL. */
  banner: string
}

export const listeningOn = ({ url, urls }: Omit<Listening, 'close'>): string =>
  `Listening on ${[...new Set([url, ...urls])].join(' and ')}`

export const openApiLine = (url: string, { openApiPath }: Pick<App, 'openApiPath'>): string[] =>
  openApiPath === undefined ? [] : [`  OpenAPI  ${url}${encodeURI(openApiPath)}`]

/** A child process is one of several workers, or one version of watched sources. */
export type Role = 'worker' | 'version'

/** A child shares its port with others, so it takes no call until it is warm. A watched version closes with no delay. */
export async function startServer(flags: ServeFlags, role?: Role): Promise<Started> {
  const { services, listeners, options } = await settingsFor(flags)
  const { publish } = await import('../app/index.js')
  const app = await publish(services, options)
  if (role) await app.ready
  const { url, urls, close } = await app.listen(
    listeners.map((one) => (role === 'version' ? { ...one, closeDelay: 0 } : one)),
  )
  const banner = [
    listeningOn({ url, urls }),
    ...app.services.map(({ name, path }) => `  ${name}  ${url}${encodeURI(path)}?wsdl`),
    ...openApiLine(url, app),
  ].join('\n')
  return { banner, close, ready: app.ready }
}

/** Ends the process once `close` is done, whatever timers and pools the services hold. */
export async function exitAfter(close: () => Promise<unknown>): Promise<never> {
  await close().catch(reportError)
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write('', flushed))
  process.exit()
}

/**
 * From here on, only a signal ends the process. Gives the function that the signals call. It acts once: a terminal and
 * a launcher such as npm each pass Ctrl-C on.
 */
export function stopOnSignals(close: () => Promise<unknown>): () => void {
  outliveReader()
  const stop = lazy(() => exitAfter(close))
  process.on('SIGTERM', stop).on('SIGINT', stop)
  return stop
}
