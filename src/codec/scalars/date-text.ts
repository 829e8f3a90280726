import type { CodecOptions } from '../options.js'
import { offsetAt } from './zone.js'

export function isoText(instant: number): string | undefined {
  // Outside the years 0 to 9999, JavaScript writes a sign and six digits, which XML Schema does not allow.
  return Number.isNaN(instant) ? undefined : new Date(instant).toISOString().replace(/^(?:\+|(-))0{0,2}/, '$1')
}

const MINUTE = 60_000
const LARGEST_OFFSET = 14 * 60

/** A moment as the options `wire.zone`, `wire.zoneOffset` and `wire.milliseconds` spell it. */
export function dateTimeText(instant: number, { wire, values }: CodecOptions): string | undefined {
  const zone = wire.zone ?? (wire.zoneOffset ? 'UTC' : values.zone)
  if (Number.isNaN(instant) || (zone === 'UTC' && wire.zoneOffset && wire.milliseconds)) return isoText(instant)
  const offset = offsetAt(instant, zone)
  const clockAt = (ahead: number): string | undefined =>
    isoText(new Date(instant + ahead).getTime())?.slice(0, wire.milliseconds ? -'Z'.length : -'.000Z'.length)
  if (!wire.zoneOffset) return clockAt(offset)
  // Before standard time, offsets had seconds or went beyond what XML Schema allows. The instant must stay the same.
  const minutes = Math.abs(offset) > LARGEST_OFFSET * MINUTE ? 0 : Math.round(offset / MINUTE)
  const suffix = zone === 'UTC' ? 'Z' : (minutes < 0 ? '-' : '+') + isoText(Math.abs(minutes) * MINUTE)?.slice(11, 16)
  return clockAt(minutes * MINUTE)?.concat(suffix)
}
