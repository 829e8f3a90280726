import { constants } from 'node:os'
import type { TlsOptions } from 'node:tls'
import { checkOptions, isFields, type OptionPath, pathText, type SettingsOf, withDefaults } from '../../base/index.js'
import { LISTEN_OPTIONS, type ListenOptions } from '../../options/index.js'
import { resolveTls } from './tls.js'

export type ListenerSettings = Omit<SettingsOf<typeof LISTEN_OPTIONS>, 'tls'> & { port: number; tls?: TlsOptions }

const [HTTP_PORT, HTTPS_PORT] = [8080, 8443]

const canBeHandled = (signal: string): boolean =>
  Object.hasOwn(constants.signals, signal) && signal !== 'SIGKILL' && signal !== 'SIGSTOP'

/** Checks every option and reads every file, before any port is opened. */
export function resolveListeners(options: ListenOptions | readonly ListenOptions[]): ListenerSettings[] {
  const isList = Array.isArray(options)
  const given: readonly ListenOptions[] = isList ? options : [options]
  if (given.length === 0) throw new TypeError('listen needs at least one listener')
  if (!given.every(isFields)) throw new TypeError('listen takes options, such as { port: 8080 }')
  const hasTls = given.some(({ tls }) => tls)
  return given.map((one, index) => resolveListener(one, isList ? ['listen', index] : [], hasTls))
}

function resolveListener(given: ListenOptions, path: OptionPath, hasTls: boolean): ListenerSettings {
  checkOptions(LISTEN_OPTIONS, given, ...path)
  const settings = withDefaults(LISTEN_OPTIONS, given)
  const { tls, http2, redirectToHttps, closeOn, port = tls ? HTTPS_PORT : HTTP_PORT } = settings
  const demand = (holds: unknown, option: string, problem: string): void => {
    if (!holds) throw new TypeError(`${pathText([...path, option])} ${problem}`)
  }
  demand(!http2 || tls, 'http2', 'needs tls')
  demand(!redirectToHttps || !tls, 'redirectToHttps', 'is for a listener without tls')
  demand(redirectToHttps !== true || hasTls, 'redirectToHttps', 'needs another listener with tls, or a port')
  demand(closeOn.every(canBeHandled), 'closeOn', "must list signals, such as ['SIGTERM']")
  return { ...settings, port, tls: tls && resolveTls(tls, pathText([...path, 'tls'])) }
}
