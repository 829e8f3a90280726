import { constants } from 'node:os'
import type { TlsOptions } from 'node:tls'
import { inspect } from 'node:util'
import { refuseUnknownOptions } from '../../base/index.js'
import type { ListenOptions } from '../../options/index.js'
import { resolveTls } from './tls.js'

export type ListenerSettings = Required<Omit<ListenOptions, 'tls'>> & { tls?: TlsOptions }

const DEFAULTS: ListenerSettings = {
  port: 8080,
  host: '127.0.0.1',
  tls: undefined,
  http2: false,
  redirectToHttps: false,
  receiveTimeout: 60_000,
  keepAliveTimeout: 65_000,
  closeTimeout: 30_000,
  closeDelay: 0,
  closeOn: [],
}
const HTTPS_PORT = 8443
const LAST_PORT = 65_535
const LONGEST_TIMER = 2 ** 31 - 1
const RANGES = [
  ['port', 0, LAST_PORT],
  ['receiveTimeout', 1, LONGEST_TIMER],
  ['keepAliveTimeout', 1, LONGEST_TIMER],
  ['closeTimeout', 0, LONGEST_TIMER],
  ['closeDelay', 0, LONGEST_TIMER],
] as const

const isBetween = (value: unknown, least: number, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most

const canBeHandled = (signal: string): boolean =>
  Object.hasOwn(constants.signals, signal) && signal !== 'SIGKILL' && signal !== 'SIGSTOP'

/** Checks every option and reads every file, before any port is opened. */
export function resolveListeners(options: ListenOptions | readonly ListenOptions[]): ListenerSettings[] {
  const isList = Array.isArray(options)
  const given: readonly ListenOptions[] = isList ? options : [options]
  if (given.length === 0) throw new TypeError('listen needs at least one listener')
  const hasTls = given.some((one) => one?.tls)
  return given.map((one, index) => resolveListener(one, isList ? `listen[${index}].` : '', hasTls))
}

function resolveListener(given: ListenOptions, place: string, hasTls: boolean): ListenerSettings {
  if (typeof given !== 'object' || !given) throw new TypeError('listen takes options, such as { port: 8080 }')
  refuseUnknownOptions(given, Object.keys(DEFAULTS), place)
  const settings: ListenerSettings = {
    ...DEFAULTS,
    ...(given.tls && { port: HTTPS_PORT }),
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    tls: given.tls === undefined ? undefined : resolveTls(given.tls, `${place}tls`),
  }
  const demand = (holds: unknown, words: string): void => {
    if (!holds) throw new TypeError(place + words)
  }
  for (const [name, least, most] of RANGES) {
    const value = settings[name]
    demand(
      isBetween(value, least, most),
      `${name} must be a whole number from ${least} to ${most}, not ${inspect(value)}`,
    )
  }
  const { host, tls, http2, redirectToHttps, closeOn } = settings
  // To Node, an empty host means every interface.
  demand(typeof host === 'string' && host !== '', 'host must be a name or an address')
  demand(typeof http2 === 'boolean', 'http2 must be true or false')
  demand(!http2 || tls, 'http2 needs tls')
  demand(
    typeof redirectToHttps === 'boolean' || isBetween(redirectToHttps, 1, LAST_PORT),
    'redirectToHttps must be true, false or a port',
  )
  demand(!redirectToHttps || !tls, 'redirectToHttps is for a listener without tls')
  demand(redirectToHttps !== true || hasTls, 'redirectToHttps needs another listener with tls, or a port')
  demand(Array.isArray(closeOn) && closeOn.every(canBeHandled), "closeOn must list signals, such as ['SIGTERM']")
  return settings
}
