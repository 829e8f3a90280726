import { WSU } from '../../soap/index.js'
import type { ElementHandle } from '../../xml/index.js'
import { childOf, requiredChild } from '../elements.js'
import { securityFault } from '../names.js'
import type { Settings } from '../settings.js'

/** How far a sender's clock may be ahead of ours. */
export const CLOCK_SKEW = 60_000
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/

export const timeText = (time: number): string => new Date(time).toISOString()

export const lifetimeXml = (created: number, expires: number): string =>
  `<wsu:Created>${timeText(created)}</wsu:Created><wsu:Expires>${timeText(expires)}</wsu:Expires>`

export function timestampXml({ now, ttl }: Settings): string {
  const time = now()
  return `<wsu:Timestamp>${lifetimeXml(time, time + ttl)}</wsu:Timestamp>`
}

/** `name` is that of the element or attribute that holds the text. */
export function parseTime(text: string, name: string): number {
  const match = DATE_TIME.exec(text.trim())
  const time = match ? Date.parse(match[1] ? match[0] : `${match[0]}Z`) : Number.NaN
  if (Number.isNaN(time)) throw securityFault('InvalidSecurity', `The ${name} is no date and time`)
  return time
}

export const timeIn = ({ text, local }: ElementHandle): number => parseTime(text, local)

/** Refuses a Timestamp or UsernameToken that is stale, or from the future. */
export function checkFreshness(element: ElementHandle, { now, ttl }: Settings): void {
  const created = timeIn(requiredChild(element, WSU, 'Created'))
  const expires = childOf(element, WSU, 'Expires')
  const end = Math.min(created + ttl, expires ? timeIn(expires) : Infinity)
  const time = now()
  const problem = time >= end ? 'has expired' : created > time + CLOCK_SKEW && 'is from the future'
  if (problem)
    throw securityFault('MessageExpired', `The ${element.local} ${problem}: the receiver's time is ${timeText(time)}`)
}

/** The longest that a message which is fresh now can stay so, on any server that shares the replay cache. */
export const longestLife = ({ ttl }: Settings): number => ttl + 2 * CLOCK_SKEW
