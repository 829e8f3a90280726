import { unlessThrown } from '../../base/index.js'

const DAY = 86_400_000
const formats = new Map<string, Intl.DateTimeFormat>()

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  formats.set(timeZone, format)
  return format
}

export const isZone = (zone: string): boolean =>
  zone === 'UTC' || unlessThrown(RangeError, () => formatFor(zone)) !== undefined

/** Milliseconds that the zone's clocks are ahead of UTC at an instant. */
export function offsetAt(instant: number, zone: string): number {
  if (zone === 'UTC') return 0
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(formatFor(zone).format(instant)) ?? []
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** The instant at which the zone's clocks show `clock`. Round a change of offset, the earlier offset counts. */
export function instantOf(clock: number, zone: string): number {
  const [before, after] = [offsetAt(clock - DAY, zone), offsetAt(clock + DAY, zone)]
  const fits = (offset: number): boolean => offsetAt(clock - offset, zone) === offset
  return clock - (before === after || fits(before) || !fits(after) ? before : after)
}
